"""Numbers, units and dates as they are printed: 3,0·10⁻¹¹ г/с, 21.12.2026."""

import math
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Literal

from engine.quantity import Quantity
from engine.units import Unit

Language = Literal["ru", "en"]

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def _rounded(value: float, digits: int) -> Decimal:
    """Halves go up, as on paper; the binary value of 2.675 would go down."""
    return Context(prec=digits, rounding=ROUND_HALF_UP).create_decimal(f"{value:.15g}")


def number(value: float, language: Language, digits: int = 7, *, zeros: bool = False) -> str:
    """`value` to `digits` significant digits; trailing zeros are kept only if `zeros`."""
    if not value or not math.isfinite(value):
        return f"{value + 0:g}".replace("-0", "0")
    exponent = _rounded(value, digits).adjusted()
    if -4 < exponent < 9:
        # Whole digits are never rounded away: 2227, not 2230.
        digits = max(digits, exponent + 1)
        text, power = f"{_rounded(value, digits):.{digits - 1 - exponent}f}", ""
    else:
        text = f"{_rounded(value, digits).scaleb(-exponent):.{digits - 1}f}"
        power = f"·10{str(exponent).translate(_RAISED)}"
    if "." in text and not zeros:
        text = text.rstrip("0")
        text = (text + "0" if power else text[:-1]) if text.endswith(".") else text
    return (text.replace(".", ",") if language == "ru" else text) + power


def against(value: float, limit: float | None, language: Language, digits: int = 3) -> str:
    """A result, with as many digits as it takes to show which side of its limit it is on.

    Under a limit of 2, a failing 2.003 would read as a pass if it were printed as 2,00.
    """

    def side(figure: float, bound: float) -> int:
        if math.isclose(abs(figure), bound, rel_tol=1e-9):
            return 0
        return 1 if abs(figure) > bound else -1

    if limit is not None:
        bound = abs(limit)
        while digits < 15 and side(float(_rounded(value, digits)), bound) != side(value, bound):
            digits += 1
    return number(value, language, digits, zeros=True)


def unit(found: Unit, language: Language) -> str:
    return found.russian if language == "ru" else found.symbol.replace("3", "³").replace("2", "²")


def quantity(found: Quantity, language: Language, digits: int = 7) -> str:
    return f"{number(found.value, language, digits)} {unit(found.unit, language)}"


def day(when: date) -> str:
    return f"{when.day:02}.{when.month:02}.{when.year:04}"


def moment(when: datetime) -> str:
    """The time as the clock on site showed it."""
    return f"{day(when)} {when.hour:02}:{when.minute:02}"
