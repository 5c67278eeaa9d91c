"""Who, what, with what and in what room: the steps that make measurements count."""

from datetime import datetime

from engine.formulas import at_most
from engine.operations.sheet import Sheet, term
from engine.procedure import Procedure
from engine.quantity import quantity
from engine.record import CONDITION_UNITS, Conditions, Record
from engine.span import Span


def details(record: Record) -> Sheet:
    sheet = Sheet("details")
    for key in ("kind", "date", "verifier", "organisation"):
        if not getattr(record, key):
            sheet.lack("gap.enter", key, what=term(key))
    for key in ("type", "serial", "owner"):
        if not getattr(record.instrument, key):
            sheet.lack("gap.enter", "instrument", key, what=term(key))
    if record.date and (last := record.last_moment) and record.date < last.date():
        sheet.note("query.concluded_early", "date", date=record.date, last=last)
    return sheet


def standards(procedure: Procedure, record: Record) -> Sheet:
    sheet = Sheet("standards", procedure.standards.clause, place=("standards",))
    sheet.needed = record.kind != "inspection" or bool(record.standards)
    if sheet.needed and not record.standards:
        sheet.lack("gap.no_standard")
    last = record.last_moment
    used_on = max((day for day in (record.date, last and last.date()) if day), default=None)
    for index, standard in enumerate(record.standards):
        name = standard.number or standard.name or index + 1
        for key in ("name", "number", "valid_until"):
            if not getattr(standard, key):
                sheet.lack("gap.standard_field", index, key, name=name, what=term(key))
        if standard.valid_until and used_on and standard.valid_until < used_on:
            until = standard.valid_until
            sheet.spoil("gap.expired", index, "valid_until", name=name, until=until, date=used_on)
    return sheet


def limited_conditions(procedure: Procedure) -> dict[str, Span]:
    spans = {name: getattr(procedure.conditions, name) for name in CONDITION_UNITS}
    return {name: span for name, span in spans.items() if span}


def conditions(procedure: Procedure, record: Record) -> Sheet:
    sheet = Sheet("conditions", procedure.conditions.clause, place=("conditions",))
    limited = limited_conditions(procedure)
    sheet.needed = bool(limited or record.conditions)
    standing = [(index, one) for index, one in enumerate(record.conditions) if not one.withdrawn]
    for name, span in limited.items():
        if not record.readings_of(name):
            sheet.lack("gap.no_condition", what=term(name))
        for index, reading in standing:
            if (value := getattr(reading, name)) is not None:
                found = quantity(value, CONDITION_UNITS[name])
                if not span.holds(found):
                    words = {"what": term(name), "found": found, "allowed": span.described}
                    sheet.spoil("gap.condition", index, name, number=index + 1, **words)
    for index, reading in enumerate(record.conditions):
        if reading.withdrawn:
            sheet.note("advice.withdrawn", index, number=index + 1)
        elif not reading.at:
            sheet.lack("gap.reading_time", index, "at", number=index + 1)
    if swing := procedure.conditions.pressure_swing:
        _hold_pressure(sheet, standing, swing)
    return sheet


def _hold_pressure(sheet: Sheet, standing: list[tuple[int, Conditions]], swing: float) -> None:
    timed = sorted(
        (one.at, index, one.pressure) for index, one in standing if one.at and one.pressure
    )
    for _, index, pressure in timed[1:]:
        if not at_most(moved := abs(pressure - timed[0][2]), swing):
            words = {"moved": quantity(moved, "kPa"), "most": quantity(swing, "kPa")}
            sheet.spoil("gap.pressure_swing", index, "pressure", number=index + 1, **words)


def last_before(record: Record, name: str, moment: datetime) -> float | None:
    """A condition as last read, and not withdrawn, at or before `moment`."""
    readings = [
        (one.at, index, getattr(one, name))
        for index, one in enumerate(record.standing_conditions)
        if one.at and one.at <= moment and getattr(one, name) is not None
    ]
    return float(max(readings)[2]) if readings else None
