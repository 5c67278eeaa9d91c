"""Noise and drift of the zero signal, and whether the blank run can give them."""

from datetime import timedelta

from engine import units
from engine.findings import Line
from engine.message import Refusal
from engine.operations.bench import Bench
from engine.operations.referral import SYMBOLS, Referral, refer, unit_symbol
from engine.operations.sheet import Sheet, term
from engine.operations.sources import note_doubts
from engine.procedure import OperationName
from engine.quantity import Quantity

_NAMES: tuple[OperationName, ...] = ("noise", "drift")
# A blank run that stops one sample before its nominal end still counts as whole.
_LENGTH_ALLOWANCE = 0.002


def in_recorded_unit(bench: Bench, name: str) -> float | None:
    """Noise, or the size of the drift per hour, in the unit that areas are in."""
    value: float | Quantity | None = getattr(bench.detector.baseline, name)
    if isinstance(value, Quantity):
        for unit in (bench.unit, units.per_hour(bench.unit)):
            if value.unit.matches(unit):
                return abs(value.to(unit))
        refusal = Refusal.of("record.other_unit", typed=value.unit, unit=bench.unit)
        raise refusal.at("baseline", name)
    return None if value is None else abs(value)


def _long_enough(bench: Bench, sheet: Sheet, name: str) -> bool:
    """Whether the blank run, if the figure comes from one, is as long as the procedure asks."""
    source, operations = bench.detector.baseline.source, bench.procedure.operations
    if not source or source.edited:
        return True
    least = [operations.noise.shortest_record] if operations.noise else []
    least += [operations.drift.shortest] if operations.drift and name == "drift" else []
    needed = max((one.to("s") for one in least if one), default=0)
    if (length := source.end - source.start) >= needed * (1 - _LENGTH_ALLOWANCE):
        return True
    spans = {"length": timedelta(seconds=length), "needed": timedelta(seconds=needed)}
    sheet.spoil("gap.blank_short", "source", what=term(name), **spans)
    return False


def _ask_for(bench: Bench, sheet: Sheet, name: str) -> None:
    """A blank that is long enough gives no drift only if too little of it was chosen."""
    source, rules = bench.detector.baseline.source, bench.procedure.operations
    shortest = rules.drift.shortest if rules.drift and name == "drift" else None
    if shortest and source and source.chosen and not source.edited:
        skip = rules.noise.skip.to("s") if rules.noise and rules.noise.skip else 0
        start = max(source.start + skip, source.chosen_start or 0)
        length = max(min(source.end, source.chosen_end or source.end) - start, 0)
        spans = {"length": timedelta(seconds=length), "needed": timedelta(seconds=shortest.to("s"))}
        sheet.lack("gap.stretch_short", name, **spans)
    else:
        sheet.lack("gap.enter", name, what=term(name))


def baseline(bench: Bench, way: Referral | None) -> Sheet:
    operations = {
        name: getattr(bench.procedure.operations, name) for name in _NAMES if bench.performs(name)
    }
    clauses = dict.fromkeys(operation.clause for operation in operations.values())
    sheet = bench.sheet("baseline", ", ".join(clauses))
    sheet.needed = bool(operations)
    recorded = {name: in_recorded_unit(bench, name) for name in _NAMES}
    for name, operation in operations.items():
        valid = _long_enough(bench, sheet, name)
        if (value := recorded[name]) is None:
            if valid:
                _ask_for(bench, sheet, name)
            continue
        unit: str | None = None
        if way and name in bench.limits:
            working = refer(bench, way, name, value, operation.clause)
        else:
            symbol, unit = SYMBOLS[name], unit_symbol(name, bench.unit)
            inputs = {symbol: (value, unit)}
            working = [Line(symbol, f"{{{symbol}}}", inputs, value, unit, operation.clause)]
        figure, lines = working[-1].value, tuple(working)
        sheet.results.append(
            bench.result(name, figure, lines, "baseline", operation.clause, unit=unit, valid=valid)
        )
    if source := bench.detector.baseline.source:
        note_doubts(sheet, source, "source")
    if "noise" in operations and operations["noise"].filter_required and recorded["noise"]:
        if (filtered := bench.detector.baseline.filtered) is None:
            sheet.note("advice.filter_unknown", "filtered")
        elif not filtered:
            sheet.note("note.unfiltered", "filtered")
    return sheet
