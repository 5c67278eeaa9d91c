"""What a column's heading says, in Russian or English: the quantity and its unit."""

import re
from dataclasses import dataclass
from typing import Literal

from engine import units
from engine.units import Unit
from fieldkit.readers.model import signal_unit_value

Role = Literal["retention", "height", "area", "width", "signal_to_noise"]

_NAMES: dict[Role, str] = {
    "signal_to_noise": r"(отношение |соотношение |usp |ep )?"
    r"(s ?/ ?n|snr|sn|с ?/ ?ш|сигнал\W*шум|signal\W*(to\W*)?noise)\b.*",
    "retention": r"(peak )?(время|вр уд|времена|retention|ret ?time|r ?time|time|rt|t ?r|t ?уд|t\b)"
    r"(?!.*(ввод|начал|конц|оконч|анализ|инжек|inject|start|end|stamp|index|factor|of day)).*",
    "area": r"(peak )?(площад[ьи]|area|s$|s пика|a$).*",
    "height": r"(peak )?(высот[аы]|height|амплитуда|h$|h пика).*",
    "width": r"(peak |half )?(ширина|полуширина|width|fwhm|w ?(0 5|50|1/2|h)?$)"
    r"(?!.*(основан|base|\b(5|10|4 4)\b(?<!0 5))).*",
}
# A share, a ratio or a statistic of a quantity is not the quantity.
_DERIVED = re.compile(
    r"%|/ ?(height|высот|area|площад|amount)|\b(ratio|percent|rel|relative|norm|rsd|mean|sd)\b"
    r"|\b(отн|доля|средн|о?ско\b|откл)"
)
_COUNTER = re.compile(
    r"[№#].*|(n|no|nr|num|number|index|idx|point|points|scan|row|i|inj|injection|run|п/п|n п/п"
    r"|номер.*|ввод|точка|инжекция|измерение|опыт)( ?(no|number|[№#]))?"
)
_NARROW = str.maketrans("（）［］，", "()[],")
_TIME = re.compile(r"(время|time|zeit|retention|ret ?time|r ?time|elapsed|rt\b|t\b|t ?r\b).*")


@dataclass(frozen=True)
class Heading:
    """`unit` is as written, and empty if the heading has none."""

    text: str
    name: str
    unit: str

    @property
    def _words(self) -> str:
        return " ".join(re.sub(r"[._,:-]", " ", self.name.casefold().replace("ё", "е")).split())

    @property
    def role(self) -> Role | None:
        """What the column holds in a table of peaks."""
        if "%" in self.unit or _DERIVED.search(re.sub(r"\b50 ?%", "50", self._words)):
            return None
        return next(
            (role for role, name in _NAMES.items() if re.fullmatch(name, self._words)), None
        )

    @property
    def is_counter(self) -> bool:
        return bool(_COUNTER.fullmatch(self._words))

    @property
    def is_step(self) -> bool:
        return self._words in ("step", "шаг", "schritt")

    @property
    def is_time(self) -> bool:
        """Whether the column holds the time in a trace."""
        named = _TIME.fullmatch(self._words) and (not self.unit or not signal_unit(self.unit))
        return not self.is_step and bool(named or self.time_unit)

    @property
    def time_unit(self) -> Unit | None:
        """The unit of `Time (min)`, or of a bare `Minutes`; a bare `S` or `h` is a symbol."""
        return time_unit(self.unit or (self.name if len(self.name) > 1 else ""))


def parse_heading(text: str, unit_below: str = "") -> Heading:
    text = " ".join(text[:200].translate(_NARROW).split())
    name, unit = _name_and_unit(text)
    below = unit_below.strip().strip("()[]")
    if below and not is_unit(unit):
        return Heading(f"{text}, {below}", text, below)
    return Heading(text, name, unit)


def _name_and_unit(text: str) -> tuple[str, str]:
    """The part that is a known unit; failing that, whatever stands where a unit would."""
    places = [
        (text[: found.start()], found[1])
        for pattern in (r"[(\[]([^()\[\]]+)[)\]]", r",(?!\d)(?=([^,]+)$)")
        for found in re.finditer(pattern, text)
    ]
    guesses = [(text[: found.start()], text[found.end() :]) for found in re.finditer("[/_ ]", text)]
    for name, unit in places:
        if is_unit(unit):
            return name.strip(), unit.strip()
    for name, unit in guesses:
        # A capital letter alone is more often a label (`Detector A`, `Площадь S`) than a unit.
        label = len(unit) == 1 and (unit.isupper() or unit == "h") and text[len(name)] == " "
        if is_unit(unit) and not label and unit != "%":
            return re.sub(r" (in|в)$", "", name.strip(" ,")), unit
    name, unit = places[-1] if places else (text, "")
    if re.search(r"\d ?%|1/2|0[.,]5|half|полов|полувыс", unit):
        return text, ""
    return name.strip(), unit.strip()


def _unit_like(spelling: str, like: tuple[str, ...]) -> Unit | None:
    try:
        found = units.unit(spelling, like)
    except units.UnknownUnitError:
        return None
    return found if any(found.matches(one) for one in like) else None


def time_unit(spelling: str) -> Unit | None:
    return _unit_like(re.sub(r"^(минут|секунд)ах$", r"\1", spelling), ("s",))


def signal_unit(spelling: str) -> Unit | None:
    found = None if time_unit(spelling) else signal_unit_value(spelling)
    return found.unit if found and not spelling.strip()[:1].isdigit() else None


def area_unit(spelling: str) -> Unit | None:
    """A signal times a time, with any sign between them or none: `мВ·с`, `mV.s`, `mAU min`."""
    for cut in range(1, min(len(spelling), 30)):
        signal = re.sub(r"\s*(\s[xх]|[·*×⋅∙•_-])?\s*$", "", spelling[:cut])
        time = time_unit(spelling[cut:])
        # Without a sign the last letter may belong to the signal's own name, as in `counts`.
        if time and (found := signal_unit(signal)) and not signal_unit(spelling):
            return units.times(found, time)
    return _unit_like(spelling, tuple(units.times(one, "s").symbol for one in units.SIGNAL_UNITS))


ROLE_UNITS = {
    "retention": (time_unit, "min"),
    "width": (time_unit, "s"),
    "height": (signal_unit, "mV"),
    "area": (area_unit, "mV·s"),
}
"""How the unit of each quantity is read, and an example of one."""


def is_unit(spelling: str) -> bool:
    spelling = spelling.strip().strip("()[]")
    known = time_unit(spelling) or signal_unit(spelling) or area_unit(spelling)
    return bool(known) or spelling == "%"


def is_units_row(cells: list[str]) -> bool:
    """Whether this is the row of units that some tables have under their headings."""
    filled = [cell for cell in cells if cell.strip("-—– ")]
    symbols = all(len(cell) == 1 and parse_heading(cell).role for cell in filled)
    named = any(not is_unit(cell) and parse_heading(cell).role for cell in filled)
    return any(map(is_unit, filled)) and not symbols and not named


def rejoined(cells: list[str]) -> list[str]:
    """`Время, мин` stays one heading, even between commas and without quotes."""
    names = cells[:1]
    for cell in cells[1:]:
        before = parse_heading(names[-1])
        symbol = cell in ("S", "A", "h", "H")
        if before.name and not (before.unit or before.is_counter or symbol) and is_unit(cell):
            names[-1] += f", {cell}"
        else:
            names.append(cell)
    return names
