"""Units of measurement, in Latin and Russian spellings.

The table is ours because general libraries lack the Russian spellings and the detectors' units.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache

Dimension = frozenset[tuple[str, int]]


class UnknownUnitError(ValueError):
    """The text is no unit that we know, or could be more than one."""


@dataclass(frozen=True)
class Unit:
    """A unit: `factor` times the base units (g, cm, s, V, A…) of its dimension."""

    symbol: str
    russian: str
    factor: float
    dimension: Dimension

    def matches(self, other: "Unit | str") -> bool:
        """Whether the two measure the same kind of thing."""
        return self.dimension == unit(other).dimension

    @property
    def is_signal(self) -> bool:
        """Whether a detector's output can be recorded in this unit."""
        return any(self.matches(signal) for signal in SIGNAL_UNITS)


SIGNAL_UNITS = ("V", "A", "AU", "RIU", "RFU", "S/cm", "counts")

_PREFIXES = {
    "f": ("ф", 1e-15),
    "p": ("п", 1e-12),
    "n": ("н", 1e-9),
    "µ": ("мк", 1e-6),
    "m": ("м", 1e-3),
}

# symbol, Russian symbol, factor, dimension, other spellings
_Row = tuple[str, str, float, dict[str, int], str]
_PREFIXED: list[_Row] = [
    ("V", "В", 1, {"V": 1}, "volt volts вольт"),
    ("A", "А", 1, {"A": 1}, "ampere amperes amp amps ампер"),
    ("AU", "е.о.п.", 1, {"AU": 1}, "Б abs ед.опт.пл."),
    ("RIU", "ед. рефр.", 1, {"RIU": 1}, "ед.реф. е.п.п."),
    ("RFU", "о.е.ф.", 1, {"RFU": 1}, "FLu FU LU"),
    ("S", "См", 1, {"S": 1}, ""),
    ("g", "г", 1, {"g": 1}, ""),
    ("l", "л", 1000, {"cm": 3}, "L"),
    ("mol", "моль", 1, {"mol": 1}, ""),
]
_PLAIN: list[_Row] = [
    ("counts", "имп.", 1, {"counts": 1}, "count cts отсч. отсчетов усл.ед."),
    ("kcounts", "тыс. имп.", 1e3, {"counts": 1}, ""),
    ("Mcounts", "млн имп.", 1e6, {"counts": 1}, ""),
    ("kg", "кг", 1e3, {"g": 1}, ""),
    ("ms", "мс", 1e-3, {"s": 1}, "msec milliseconds"),
    ("s", "с", 1, {"s": 1}, "c sec secs second seconds сек секунд секунды"),
    ("min", "мин", 60, {"s": 1}, "mins minute minutes минут минуты"),
    ("h", "ч", 3600, {"s": 1}, "hr hour hours час часа часов"),
    ("nm", "нм", 1e-7, {"cm": 1}, ""),
    ("µm", "мкм", 1e-4, {"cm": 1}, ""),
    ("mm", "мм", 0.1, {"cm": 1}, ""),
    ("cm", "см", 1, {"cm": 1}, ""),
    ("dm", "дм", 10, {"cm": 1}, ""),
    ("m", "м", 100, {"cm": 1}, ""),
    ("Pa", "Па", 1, {"Pa": 1}, ""),
    ("hPa", "гПа", 1e2, {"Pa": 1}, ""),
    ("kPa", "кПа", 1e3, {"Pa": 1}, ""),
    ("MPa", "МПа", 1e6, {"Pa": 1}, ""),
    ("mbar", "мбар", 1e2, {"Pa": 1}, ""),
    ("bar", "бар", 1e5, {"Pa": 1}, ""),
    ("atm", "атм", 101325, {"Pa": 1}, ""),
    ("psi", "psi", 6894.757293168, {"Pa": 1}, ""),
    ("mmHg", "мм рт. ст.", 133.322387415, {"Pa": 1}, "torr торр"),
    ("Hz", "Гц", 1, {"Hz": 1}, ""),
    ("°C", "°С", 1, {"K": 1}, "C С degC град град.С"),
    ("K", "К", 1, {"K": 1}, ""),
    ("%", "%", 1e-2, {"fraction": 1}, "%об. об.% %vol vol% %RH"),
    ("ppm", "млн⁻¹", 1e-6, {"fraction": 1}, ""),
]


def _key(spelling: str) -> str:
    """One form for what people write in several: µ and μ, ³ and 3, dots and spaces."""
    text = unicodedata.normalize("NFKC", spelling.replace("º", "°").replace("˚", "°"))
    return re.sub(r"[\s.^]", "", text).replace("ё", "е").replace("−", "-")


@cache
def _spellings() -> dict[str, Unit]:
    table: dict[str, Unit] = {}
    for symbol, russian, factor, dimension, others in _PREFIXED + _PLAIN:
        base = Unit(symbol, russian, factor, frozenset(dimension.items()))
        table |= {_key(name): base for name in (symbol, russian, *others.split())}
    for symbol, russian, factor, dimension, others in _PREFIXED:
        for prefix, (prefix_ru, scale) in _PREFIXES.items():
            scaled = Unit(
                prefix + symbol, prefix_ru + russian, factor * scale, frozenset(dimension.items())
            )
            long = {"m": ["milli"], "µ": ["u", "mc", "micro"], "n": ["nano"], "p": ["pico"]}
            for start in (prefix, prefix_ru, *long.get(prefix, [])):
                for name in (symbol, russian, *others.split()):
                    table.setdefault(_key(start + name), scaled)
    return table


def _readings_of_factor(text: str) -> list[tuple[Unit, int]]:
    """What one factor such as `cm3` can mean; letter case is ignored if that is the only way."""
    key, power = _key(text), 1
    table = _spellings()
    if key not in table and key[-1:] in ("2", "3"):
        key, power = key[:-1], int(key[-1])
    exact = [table[key]] if key in table else []
    loose = [found for name, found in table.items() if name.casefold() == key.casefold()]
    return [(found, power) for found in dict.fromkeys(exact + loose)]


def _compose(factors: list[tuple[Unit, int]]) -> Unit:
    factor, dimension = 1.0, Counter[str]()
    for part, power in factors:
        factor *= part.factor**power
        dimension.update({name: exponent * power for name, exponent in part.dimension})

    def spell(russian: bool) -> str:
        powers = {2: "²", 3: "³"} if russian else {2: "2", 3: "3"}
        above, below = (
            [
                (part.russian if russian else part.symbol) + powers.get(abs(power), "")
                for part, power in factors
                if power * side > 0
            ]
            for side in (1, -1)
        )
        divisor = f"({'·'.join(below)})" if len(below) > 1 else "".join(below)
        return "·".join(above) + (f"/{divisor}" if below else "")

    kept = frozenset(item for item in dimension.items() if item[1])
    return Unit(spell(russian=False), spell(russian=True), factor, kept)


@lru_cache(maxsize=512)
def _readings(text: str) -> tuple[Unit, ...]:
    """Every unit that the text can mean, the literal reading first."""
    if len(text) > 40:
        return ()
    readings: list[list[tuple[Unit, int]]] = [[]]
    for place, group in enumerate(text.split("/")):
        for part in re.split(r"[·*×⋅∙•]", group.strip().removeprefix("(").removesuffix(")")):
            sign = -1 if place else 1
            options = [(found, sign * power) for found, power in _readings_of_factor(part)]
            readings = [[*start, option] for start in readings[:16] for option in options]
    return tuple(_compose(factors) for factors in readings)


def unit(spelling: "Unit | str", like: tuple[str, ...] = ()) -> Unit:
    """The unit that `spelling` names, such as `mV`, `мг/см³` or `µS/(cm·h)`.

    `like` lists units of the dimensions expected; it settles `PA` (pascal or picoampere).
    """
    if isinstance(spelling, Unit):
        return spelling
    readings = _readings(spelling.strip())
    if fitting := [found for found in readings if any(found.matches(one) for one in like)]:
        return fitting[0]
    if not readings:
        raise UnknownUnitError(spelling)
    return readings[0]


def ratio(source: Unit | str, target: Unit | str) -> float:
    """The number of `target` units in one `source` unit."""
    source, target = unit(source), unit(target)
    if not source.matches(target):
        raise ValueError(f"{source.symbol} cannot be expressed in {target.symbol}")
    # Decimal prefixes must convert exactly: 1e-3 / 1e-6 is 1000.0000000000001 in binary.
    return float(f"{source.factor / target.factor:.15g}")


def per_hour(signal: Unit | str) -> Unit:
    """The unit of a signal's drift: `per_hour("µS/cm")` is µS/(cm·h)."""
    return unit(f"{unit(signal).symbol}/h")


def times(signal: Unit | str, time: Unit | str) -> Unit:
    """The unit of a peak's area: `times("µS/cm", "s")` is µS·s/cm."""
    above, slash, below = unit(signal).symbol.partition("/")
    return unit(f"{above}·{unit(time).symbol}{slash}{below}")
