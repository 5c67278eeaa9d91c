"""Noise and drift of the zero signal, referred from the recorded unit to the detector's."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from engine import formulas, units
from engine.findings import Line
from engine.message import Refusal
from engine.operations.bench import Bench
from engine.operations.sheet import Sheet, term
from engine.operations.sources import note_doubts
from engine.quantity import Quantity
from engine.units import Unit

# A record that stops one sample before its nominal end still counts as whole.
_LENGTH_ALLOWANCE = 0.002


@dataclass(frozen=True)
class Referral:
    """The way from the recorded signal to the detector's own: a scale, then an amplifier."""

    scale: Quantity | None
    scaled_unit: Unit
    gain: float | None = None
    output_voltage: float | None = None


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


def _scale(bench: Bench) -> tuple[Quantity | None, Unit]:
    """The scale as physical units per recorded unit, whichever way up it was typed."""
    if not (scale := bench.detector.scale):
        return None, bench.unit
    for target in (bench.spec.unit, *([units.unit("V")] if bench.spec.referral else [])):
        for power in (1, -1):
            dimension = Counter(dict(bench.unit.dimension))
            dimension.update({name: n * power for name, n in scale.unit.dimension})
            if {item for item in dimension.items() if item[1]} == target.dimension:
                size = (scale.value * scale.unit.factor) ** power
                return Quantity(size * bench.unit.factor / target.factor, target), target
    refusal = Refusal.of("record.bad_scale", target=bench.spec.unit, unit=bench.unit)
    raise refusal.at("scale")


def gain_unit(bench_unit: Unit, referral: str | None) -> str:
    return "A" if referral == "output" else "V/V" if bench_unit.matches("V") else "V/A"


def _gain(bench: Bench) -> float | None:
    gain, spec = bench.detector.gain, bench.spec
    if gain is not None and not spec.referral:
        raise Refusal.of("record.no_gain_here").at("gain")
    if not isinstance(gain, Quantity):
        return gain or spec.gain
    expected = units.unit(gain_unit(spec.unit, spec.referral))
    if not gain.unit.matches(expected):
        raise Refusal.of("value.wrong_dimension", typed=gain.unit, expected=expected).at("gain")
    return gain.to(expected)


def referral(bench: Bench, setup: Sheet) -> Referral | None:
    """How to refer the signal, or None if the record does not say yet."""
    spec, gain = bench.spec, _gain(bench)
    scale, unit = _scale(bench)
    if not bench.limits.keys() & {"noise", "drift"}:
        return None
    if spec.referral and unit.matches("V"):
        output = bench.detector.output_voltage if spec.referral == "output" else None
        if gain is None:
            setup.lack("gap.enter", "gain", what=term("gain"))
        if spec.referral == "output" and not output:
            setup.lack("gap.enter", "output_voltage", what=term("output_voltage"))
            return None
        volts = output.to("V") if output else None
        return None if gain is None else Referral(scale, unit, gain, volts)
    if not unit.matches(spec.unit):
        setup.lack("gap.scale", "scale", unit=unit, target=spec.unit)
        return None
    if bench.detector.gain:
        setup.note("advice.gain_unused", "gain", unit=unit)
    return Referral(scale, unit)


def _refer(bench: Bench, way: Referral, name: str, value: float, clause: str) -> list[Line]:
    """The working from a recorded noise or drift to the detector's; the last line is the result."""
    spec, symbol = bench.spec, "Δx" if name == "noise" else "Δy"

    def shown(unit: Unit | str) -> str:
        return (units.unit(unit) if name == "noise" else units.per_hour(unit)).symbol

    lines = []
    if way.scale:
        per_recorded = f"{way.scaled_unit.symbol}/{bench.unit.symbol}"
        known = "/" not in bench.unit.symbol
        inputs = {
            f"{symbol}изм": (value, shown(bench.unit)),
            "k": (way.scale.value, per_recorded if known else ""),
        }
        value *= way.scale.value
        formula = f"{{{symbol}изм}}·{{k}}"
        lines.append(Line(symbol, formula, inputs, value, shown(way.scaled_unit), clause))
    if way.gain:
        volts = value * units.ratio(way.scaled_unit, "V")
        inputs = {
            symbol: (volts, shown("V")),
            "Kпр": (way.gain, gain_unit(spec.unit, spec.referral)),
        }
        if way.output_voltage:
            inputs["Uвых"] = (way.output_voltage, "V")
            value = formulas.referred_by_output(volts, way.gain, way.output_voltage)
            formula = f"{{{symbol}}}·{{Kпр}}/{{Uвых}}"
            source = bench.cite("noise_by_output" if name == "noise" else "drift_by_output", clause)
        else:
            value = formulas.referred_by_gain(volts, way.gain)
            formula = f"{{{symbol}}}/{{Kпр}}"
            source = bench.cite("noise_by_gain" if name == "noise" else "drift_by_gain", clause)
        value /= spec.unit.factor
        return [*lines, Line(f"{symbol}′", formula, inputs, value, shown(spec.unit), source)]
    inputs = {symbol: (value, shown(way.scaled_unit))}
    value *= units.ratio(way.scaled_unit, spec.unit)
    if spec.cell_constant:
        inputs = {symbol: (value, shown(spec.unit)), "Kc": (spec.cell_constant, "")}
        value = formulas.by_cell_constant(value, spec.cell_constant)
        formula, source = f"{{{symbol}}}/{{Kc}}", bench.cite("by_cell_constant", clause)
        return [*lines, Line(f"{symbol}′", formula, inputs, value, shown(spec.unit), source)]
    return lines or [Line(symbol, f"{{{symbol}}}", inputs, value, shown(spec.unit), clause)]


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
        name: getattr(bench.procedure.operations, name)
        for name in ("noise", "drift")
        if bench.performs("noise" if name == "noise" else "drift")
    }
    clauses = dict.fromkeys(operation.clause for operation in operations.values())
    sheet = bench.sheet("baseline", ", ".join(clauses))
    sheet.needed = bool(operations)
    recorded = {name: in_recorded_unit(bench, name) for name in ("noise", "drift")}
    for name, operation in operations.items():
        valid = _long_enough(bench, sheet, name)
        if (value := recorded[name]) is None:
            if valid:
                _ask_for(bench, sheet, name)
            continue
        unit: str | None = None
        if way and name in bench.limits:
            working = _refer(bench, way, name, value, operation.clause)
        else:
            unit = (bench.unit if name == "noise" else units.per_hour(bench.unit)).symbol
            symbol = "Δx" if name == "noise" else "Δy"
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
