"""Numbers and quantities as people type them: `1 204,5`, `5·10⁻¹² г/с`, `750 мм рт. ст.`."""

import math
import re
from dataclasses import dataclass

from engine import units
from engine.message import Refusal
from engine.units import Unit

ZERO_CELSIUS = 273.15
# Far outside anything measured, and near enough that no formula overflows.
SMALLEST, LARGEST = 1e-40, 1e40

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans("−–—\u00a0\u202f\u2009", "---   ")
_NUMBER = re.compile(
    r"""
    (?P<mantissa> [+-]? (?: (?: [0-9]{1,3} (?:\ [0-9]{3})+ (?![0-9]) | [0-9]+ ) (?:[.,][0-9]*)?
                          | [.,][0-9]+ ) )
    (?: [eEеЕ] (?P<e> [+-]?[0-9]+ )
      | \s* [·*×xх⋅∙•] \s* 10 (?: \s*(?:\^|\*\*)\s* \(? (?P<caret> [+-]?[0-9]+ ) \)?
                                | (?P<raised> [⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+ )
                                | (?P<flattened> -[0-9]+ ) )
    )?
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Quantity:
    """A value with its unit."""

    value: float
    unit: Unit

    def to(self, target: Unit | str) -> float:
        """The value in another unit of the same dimension."""
        target = units.unit(target)
        shift = {("K", "°C"): -ZERO_CELSIUS, ("°C", "K"): ZERO_CELSIUS}
        scaled = self.value * units.ratio(self.unit, target)
        return scaled + shift.get((self.unit.symbol, target.symbol), 0.0)

    def __str__(self) -> str:
        """A spelling that reads back to the same quantity, bit for bit."""
        return f"{repr(self.value).removesuffix('.0')} {self.unit.symbol}"


def quantity(value: float, unit: Unit | str) -> Quantity:
    return Quantity(float(value), units.unit(unit))


def tidy(value: float) -> float:
    """Without the binary dust that changing units leaves: 150.78, not 150.78000000000003."""
    return float(f"{value:.12g}")


def _finite(value: float, typed: object) -> float:
    if not math.isfinite(value) or (value and not SMALLEST <= abs(value) <= LARGEST):
        raise Refusal.of("value.not_finite", typed=str(typed)[:60])
    return value


def _split(text: str) -> tuple[float, str]:
    """The number that the text starts with, and the rest."""
    clean = text.translate(_SIGNS).strip()
    if clean.startswith("10") and clean[2:3] in ("^", *"⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹"):
        clean = f"1·{clean}"
    match = _NUMBER.match(clean) if len(clean) <= 200 else None
    rest = clean[match.end() :].strip() if match else ""
    if not match or re.match(r"[\d.,+-]", rest):
        raise Refusal.of("value.not_a_number", typed=text[:60])
    exponent = match["e"] or match["caret"] or match["raised"] or match["flattened"] or "0"
    mantissa = match["mantissa"].replace(" ", "").replace(",", ".")
    value = float(f"{mantissa}e{exponent.translate(_SUPERSCRIPTS)}")
    if not value and float(mantissa):
        raise Refusal.of("value.not_finite", typed=text[:60])
    return _finite(value, text), rest


def parse_measured(typed: object, like: tuple[str, ...] = ()) -> float | Quantity:
    """A bare number, or a quantity of the dimension of one of the units in `like` (if any)."""
    if isinstance(typed, int | float) and not isinstance(typed, bool):
        return _finite(
            float(typed) if abs(typed) <= LARGEST else math.inf,
            "…" if isinstance(typed, int) else typed,
        )
    if not isinstance(typed, str | Quantity):
        raise Refusal.of("value.not_a_number", typed=str(typed)[:60])
    value, spelling = _split(str(typed))
    if not spelling:
        return value
    return Quantity(value, parse_unit(spelling, like))


def parse_unit(spelling: str, like: tuple[str, ...] = ()) -> Unit:
    """A unit of the dimension of one of the units in `like` (if any)."""
    expected = [units.unit(one) for one in like]
    try:
        found = units.unit(spelling, like)
    except units.UnknownUnitError:
        if expected:
            raise Refusal.of("value.unknown_unit", typed=spelling[:60], expected=expected) from None
        raise Refusal.of("value.unknown_any_unit", typed=spelling[:60]) from None
    if expected and not any(found.matches(one) for one in expected):
        raise Refusal.of("value.wrong_dimension", typed=spelling, expected=expected)
    return found


def parse_number(typed: object) -> float:
    """A number with no unit."""
    value = parse_measured(typed)
    if isinstance(value, Quantity):
        raise Refusal.of("value.no_unit_here", typed=str(typed))
    return value


def parse_in(typed: object, unit: str) -> float:
    """A value in `unit`, typed bare or with any unit of that dimension."""
    value = parse_measured(typed, (unit,))
    return value.to(unit) if isinstance(value, Quantity) else value


def parse_quantity(typed: object, like: tuple[str, ...] = ()) -> Quantity:
    """A quantity whose unit must be written out."""
    value = parse_measured(typed, like)
    if not isinstance(value, Quantity):
        raise Refusal.of("value.unit_required", example=quantity(value, like[0] if like else "mV"))
    return value
