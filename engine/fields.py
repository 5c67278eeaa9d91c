"""The kinds of value that records and procedures hold, each read as people write it."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import PlainSerializer

from engine import units
from engine.message import Refusal, Words
from engine.quantity import (
    Quantity,
    parse_in,
    parse_measured,
    parse_number,
    parse_quantity,
    parse_unit,
)
from engine.schema import parsed_by, unknown
from engine.units import SIGNAL_UNITS, Unit

LONGEST_TEXT = 2000
FIRST_YEAR, LAST_YEAR = 1950, 2200
NOT_ENTERED = "?"
"""Stands in an array for a cell that is still to be typed: TOML has no null."""

AREA_UNITS = tuple(units.times(signal, "s").symbol for signal in SIGNAL_UNITS)
DRIFT_UNITS = tuple(units.per_hour(signal).symbol for signal in SIGNAL_UNITS)


def parse_text(typed: object) -> str:
    # A fraction is refused: version 3.10 would arrive as 3.1.
    if isinstance(typed, bool) or not isinstance(typed, str | int):
        raise Refusal.of("value.text_expected")
    text = re.sub("[\ud800-\udfff]", "\ufffd", str(typed)).strip()
    if len(text) > LONGEST_TEXT:
        raise Refusal.of("value.text_too_long", most=LONGEST_TEXT)
    return text


def _name(typed: object) -> str:
    if not (text := parse_text(typed)):
        raise Refusal.of("value.text_empty")
    return text


def _lines(typed: object) -> str:
    return parse_text("; ".join(map(parse_text, typed)) if isinstance(typed, list) else typed)


def _words(typed: object) -> Words:
    if isinstance(typed, Words):
        return typed
    if not isinstance(typed, dict):
        return Words(_name(typed), _name(typed))
    if "ru" not in typed or set(typed) - {"ru", "en"}:
        raise Refusal.of("value.words_expected")
    return Words(_name(typed["ru"]), _name(typed.get("en", typed["ru"])))


def parse_flag(typed: object) -> bool:
    answers = {"true": True, "yes": True, "да": True, "false": False, "no": False, "нет": False}
    answer = answers.get(str(typed).strip().lower()) if isinstance(typed, bool | str) else None
    if answer is None:
        raise Refusal.of("value.flag_expected")
    return answer


def choice(*known: str, **aliases: str) -> Callable[[object], str]:
    """One of `known`, in any letter case."""

    def parse(typed: object) -> str:
        text = parse_text(typed).lower()
        if (text := aliases.get(text, text)) not in known:
            raise Refusal(unknown("value.unknown_choice", text, list(known)))
        return text

    return parse


def whole(least: int, most: int) -> Callable[[object], int]:
    def parse(typed: object) -> int:
        with suppress(Refusal):
            if (value := parse_number(typed)).is_integer() and least <= value <= most:
                return int(value)
        raise Refusal.of("value.whole_expected", least=least, most=most)

    return parse


def _iso(typed: str) -> str:
    """21.12.2026 9:05 as 2026-12-21 09:05. Dates with slashes are refused: their order varies."""
    text = typed.strip()
    if match := re.match(r"(\d{1,2})\.(\d{1,2})\.(\d{4})(?:\s*г\.?)?,?", text):
        text = f"{match[3]}-{match[2]:0>2}-{match[1]:0>2}{text[match.end() :]}"
    text = re.sub(r"\s+(\d):", r" 0\1:", re.sub(r"\s+", " ", text))
    return re.sub(r"(:\d\d) ?(?:UTC)? ?([+-]\d)", r"\1\2", text).upper()


def _in_living_memory(when: date) -> None:
    if not FIRST_YEAR <= when.year <= LAST_YEAR:
        raise Refusal.of("value.year_out_of_range", least=FIRST_YEAR, most=LAST_YEAR)


def parse_day(typed: object) -> date:
    try:
        when = datetime.fromisoformat(_iso(typed)) if isinstance(typed, str) else typed
    except ValueError:
        when = None
    if not isinstance(when, date):
        raise Refusal.of("value.day_expected", typed=str(typed)[:60])
    _in_living_memory(when)
    return when.date() if isinstance(when, datetime) else when


def parse_moment(typed: object) -> datetime:
    """A date with a time. One without a UTC offset is local, and keeps the offset from then on."""
    try:
        timed = isinstance(typed, str) and ":" in typed
        when = datetime.fromisoformat(_iso(str(typed))) if timed else typed
        if isinstance(when, datetime):
            _in_living_memory(when)
            return when if when.tzinfo else when.astimezone()
    except (ValueError, OSError):
        pass
    raise Refusal.of("value.moment_expected", typed=str(typed)[:60])


def positive(parse: Callable[[Any], Any]) -> Callable[[object], Any]:
    def checked(typed: object) -> Any:
        value = parse(typed)
        if (value.value if isinstance(value, Quantity) else value) <= 0:
            raise Refusal.of("value.not_positive", typed=value)
        return value

    return checked


def within(unit: str, least: float, most: float) -> Callable[[object], float]:
    """A value in `unit`; the bounds are those of nature, not of any procedure."""

    def parse(typed: object) -> float:
        if not least <= (value := parse_in(typed, unit)) <= most:
            shown = units.unit(unit)
            raise Refusal.of("value.impossible", typed=value, least=least, most=most, unit=shown)
        return value

    return parse


def parse_split(typed: object) -> float:
    """The share of the sample that reaches the column: `1/11` or 0.0909."""
    if isinstance(typed, str) and ":" in typed:
        raise Refusal.of("value.split_ambiguous", typed=typed[:60])
    above, slash, below = typed.partition("/") if isinstance(typed, str) else (typed, "", "")
    divisor = parse_number(below) if slash else 1.0
    if divisor <= 0 or not 0 < (share := parse_number(above) / divisor) <= 1:
        raise Refusal.of("value.split_expected", typed=str(typed)[:60])
    return share


def parse_ratio(typed: object) -> float:
    """A signal-to-noise ratio: 200, or `200:1`."""
    return parse_number(re.sub(r"\s*:\s*1\s*$", "", typed) if isinstance(typed, str) else typed)


def _spell(value: object) -> object:
    return str(value) if isinstance(value, Quantity) else NOT_ENTERED if value is None else value


SPELT = PlainSerializer(_spell)


def amount(*like: str) -> Any:
    """A positive quantity whose unit must be written."""
    return parsed_by(positive(lambda typed: parse_quantity(typed, like)))


def measured(*like: str) -> Callable[[object], Any]:
    """A positive number, bare or with a unit."""
    return positive(lambda typed: parse_measured(typed, like))


def cell(parse: Callable[[object], object]) -> Any:
    """An array's item, which may be still to come."""
    return parsed_by(lambda typed: None if typed is None or typed == NOT_ENTERED else parse(typed))


def _signal_unit(typed: object) -> Unit:
    return typed if isinstance(typed, Unit) else parse_unit(parse_text(typed), SIGNAL_UNITS)


def parse_time_unit(typed: object) -> str:
    return parse_unit(parse_text(typed), ("s", "min")).symbol


Text = Annotated[str, parsed_by(parse_text)]
Name = Annotated[str, parsed_by(_name)]
Lines = Annotated[str, parsed_by(_lines)]
Translated = Annotated[Words, parsed_by(_words), PlainSerializer(vars)]
Flag = Annotated[bool, parsed_by(parse_flag)]
Day = Annotated[date, parsed_by(parse_day), PlainSerializer(date.isoformat)]
Moment = Annotated[datetime, parsed_by(parse_moment), PlainSerializer(datetime.isoformat)]
Year = Annotated[int, parsed_by(whole(FIRST_YEAR, LAST_YEAR))]
Count = Annotated[int, parsed_by(whole(1, 1000))]
Number = Annotated[float, parsed_by(parse_number)]
Positive = Annotated[float, parsed_by(positive(parse_number))]
Percent = Annotated[float, parsed_by(positive(lambda typed: parse_in(typed, "%")))]
Ratio = Annotated[float, parsed_by(positive(parse_ratio))]
Split = Annotated[float, parsed_by(parse_split)]
Seconds = Annotated[float, parsed_by(lambda typed: parse_in(typed, "s"))]
Celsius = Annotated[float, parsed_by(within("°C", -200, 1000))]
Share = Annotated[float, parsed_by(positive(within("%", 0, 100)))]
MolarMass = Annotated[float, parsed_by(within("g/mol", 1, 1e6))]
Nanometres = Annotated[float, parsed_by(within("nm", 1, 100_000))]
SignalUnit = Annotated[Unit, parsed_by(_signal_unit), PlainSerializer(lambda one: one.symbol)]
TimeUnit = Annotated[str, parsed_by(parse_time_unit)]

AnyQuantity = Annotated[Quantity, amount(), SPELT]
AnyReading = Annotated[float | Quantity, parsed_by(parse_measured), SPELT]
Gain = Annotated[float | Quantity, parsed_by(measured()), SPELT]
Volume = Annotated[Quantity, amount("µl", "cm3"), SPELT]
Concentration = Annotated[Quantity, amount("mg/cm3"), SPELT]
Density = Annotated[Quantity, amount("g/cm3"), SPELT]
Flow = Annotated[Quantity, amount("cm3/min"), SPELT]
Voltage = Annotated[Quantity, amount("V"), SPELT]
Duration = Annotated[Quantity, amount("h", "min"), SPELT]
NoiseLimit = Annotated[Quantity, amount(*SIGNAL_UNITS), SPELT]
DriftLimit = Annotated[Quantity, amount(*DRIFT_UNITS, *SIGNAL_UNITS), SPELT]
DetectionLimit = Annotated[Quantity, amount("g/s", "g/cm3"), SPELT]
Noise = Annotated[float | Quantity, parsed_by(measured(*SIGNAL_UNITS)), SPELT]
Drift = Annotated[
    float | Quantity,
    parsed_by(lambda typed: parse_measured(typed, DRIFT_UNITS + SIGNAL_UNITS)),
    SPELT,
]

TimeCell = Annotated[float | Quantity | None, cell(measured("s", "min")), SPELT]
HeightCell = Annotated[float | Quantity | None, cell(measured(*SIGNAL_UNITS)), SPELT]
AreaCell = Annotated[float | Quantity | None, cell(measured(*AREA_UNITS)), SPELT]
RatioCell = Annotated[float | None, cell(positive(parse_ratio)), SPELT]
PositiveCell = Annotated[float | None, cell(positive(parse_number)), SPELT]
EmissionCell = Annotated[
    float | None, cell(positive(lambda typed: parse_in(typed, "mg/m3"))), SPELT
]
