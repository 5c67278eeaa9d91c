"""Figures as documents print them: a decimal comma, a true minus, and no typed digit lost."""

import re
from collections.abc import Sequence
from decimal import Decimal

from engine.quantity import Quantity
from fieldkit import figures, working
from fieldkit.protocols.model import DASH

_ALL_DIGITS = 15
_MOST_TYPED = 10
"""A figure with more digits than this came from a file or from a change of unit."""


def true_minus(text: str) -> str:
    """For text that holds only figures, symbols and units."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


def number(value: float, digits: int = 7, *, zeros: bool = False) -> str:
    return true_minus(figures.number(value, "ru", digits, zeros=zeros))


def significant(value: float) -> int:
    return len(Decimal(f"{value:.{_ALL_DIGITS}g}").normalize().as_tuple().digits)


def reading(value: float | None) -> str:
    """With every digit that was typed."""
    return DASH if value is None else number(value, _ALL_DIGITS)


def shortened(value: float, digits: int = 7) -> float:
    """A figure that may have been computed, cut to `digits` if nobody could have typed it."""
    return float(f"{value:.{digits}g}") if significant(value) > _MOST_TYPED else value


def readings(values: Sequence[float | None]) -> list[str]:
    """A column of readings. Closing zeros, which a stored number loses, are put back."""
    texts = [reading(value) for value in values]
    places = max((len(text.partition(",")[2]) for text in texts if "·" not in text), default=0)

    def padded(text: str) -> str:
        whole, _, fraction = text.partition(",")
        return f"{whole},{fraction:0<{places}}"

    return [text if not places or text == DASH or "·" in text else padded(text) for text in texts]


def mean_of(mean: float | None, values: Sequence[float | None]) -> str:
    """With a digit more than its readings have, up to the seven of the working."""
    digits = max((significant(value) for value in values if value), default=0) + 1
    return DASH if mean is None else number(mean, min(max(digits, 4), 7), zeros=True)


def unit(symbol: str) -> str:
    return working.unit_text(symbol, "ru")


def with_unit(figure: str, symbol: str) -> str:
    return working.with_unit(figure, symbol, "ru")


def amount(typed: float | Quantity, bare_unit: str = "", *, exact: bool = False) -> str:
    """A figure with its own unit, or else with `bare_unit`. An `exact` one was surely typed."""
    value, symbol = (
        (typed.value, typed.unit.symbol) if isinstance(typed, Quantity) else (typed, bare_unit)
    )
    return with_unit(reading(value if exact else shortened(value)), symbol)
