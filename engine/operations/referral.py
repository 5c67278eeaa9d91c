"""Referring noise and drift from the unit that they were recorded in to the detector's own."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from engine import formulas, units
from engine.findings import Line
from engine.message import Refusal
from engine.operations.bench import Bench
from engine.operations.sheet import Sheet, term
from engine.procedure import DetectorSpec
from engine.quantity import Quantity
from engine.units import Unit

SYMBOLS = {"noise": "Δx", "drift": "Δy"}


@dataclass(frozen=True)
class Referral:
    """The way from the recorded signal to the detector's own: a scale, then an amplifier."""

    scale: Quantity | None
    scaled_unit: Unit
    gain: float | None = None
    output_voltage: float | None = None


def unit_symbol(name: str, signal: Unit | str) -> str:
    """The unit of the noise or the drift of a signal."""
    return (units.unit(signal) if name == "noise" else units.per_hour(signal)).symbol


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


def gain_unit(spec: DetectorSpec) -> str:
    return "A" if spec.referral == "output" else "V/V" if spec.unit.matches("V") else "V/A"


def _gain(bench: Bench) -> float | None:
    gain, spec = bench.detector.gain, bench.spec
    if gain is not None and not spec.referral:
        raise Refusal.of("record.no_gain_here").at("gain")
    if not isinstance(gain, Quantity):
        return gain or spec.gain
    expected = units.unit(gain_unit(spec))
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


def refer(bench: Bench, way: Referral, name: str, value: float, clause: str) -> list[Line]:
    """The working from a recorded noise or drift to the detector's; the last line is the result."""
    spec, symbol, shown = bench.spec, SYMBOLS[name], partial(unit_symbol, name)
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
            "Kпр": (way.gain, gain_unit(spec)),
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
