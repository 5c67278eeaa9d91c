"""The mass of the control substance that reaches the detector, with its working."""

from engine import formulas
from engine.findings import Line
from engine.operations.bench import Bench
from engine.operations.circumstances import last_before
from engine.operations.sheet import Sheet, term
from engine.procedure import Substance
from engine.record import Sample


def _gas_line(
    bench: Bench, sheet: Sheet, key: str, sample: Sample, known: Substance
) -> Line | None:
    detector, molar_mass = bench.detector, sample.molar_mass or known.molar_mass
    if not molar_mass:
        sheet.lack("gap.enter", key, "molar_mass", what=term("molar_mass"))
    elif known.molar_mass and molar_mass != known.molar_mass:
        words = {"found": molar_mass, "allowed": known.molar_mass}
        sheet.note("note.departure", key, "molar_mass", what=term("molar_mass"), **words)
    if not (moment := detector.first.at or detector.detection.at):
        # Where there is a wait, the series' own step asks for its time.
        if not bench.performs("change"):
            sheet.lack("gap.enter", "first", "at", what=term("series_at"))
        return None
    pressure, celsius = (
        last_before(bench.record, one, moment) for one in ("pressure", "temperature")
    )
    if pressure is None or celsius is None:
        sheet.spoil("gap.gas_conditions", key, at=moment)
        return None
    if not (molar_mass and sample.volume and sample.fraction):
        return None
    volume, pascals = sample.volume.to("cm3"), pressure * 1000
    inputs = {
        "V": (volume, "cm3"),
        "P": (pascals, "Pa"),
        "M": (molar_mass, "g/mol"),
        "C": (sample.fraction, "%"),
        "R": (formulas.GAS_CONSTANT, ""),
        "t": (celsius, "°C"),
    }
    mass = formulas.gas_mass(volume, pascals, molar_mass, sample.fraction, celsius)
    formula = "{V}·0.01·{P}·{M}·{C}/({R}·({t} + 273))"
    return Line("G", formula, inputs, mass, "g", bench.cite("gas", sheet.clause))


def _neat_lines(
    bench: Bench, sheet: Sheet, key: str, sample: Sample, known: Substance
) -> list[Line]:
    if not (sample.volume and sample.density):
        return []
    lines, volume, density = [], sample.volume.to("cm3"), sample.density.to("g/cm3")
    typed: Sample = getattr(bench.detector, key)
    if (celsius := sample.density_temperature) is not None:
        if not (typed.density and known.density_slope):
            sheet.spoil("gap.hydrometer", key, "density")
            return []
        inputs = {"ρt": (density, "g/cm3"), "γ": (known.density_slope, ""), "t": (celsius, "°C")}
        density = formulas.density_at_20(density, celsius, known.density_slope)
        source = bench.cite("density", sheet.clause)
        lines.append(Line("ρ", "{ρt} + {γ}·({t} − 20)", inputs, density, "g/cm3", source))
    elif typed.density:
        sheet.note("note.density_at_20", key, "density", density=typed.density)
    inputs = {"V": (volume, "cm3"), "ρ": (density, "g/cm3")}
    mass, source = formulas.neat_mass(volume, density), bench.cite("neat", sheet.clause)
    return [*lines, Line("G", "{V}·{ρ}", inputs, mass, "g", source)]


def mass_working(
    bench: Bench, sheet: Sheet, key: str, sample: Sample, formula: str
) -> tuple[Line, ...]:
    substances = bench.procedure.substances
    known = substances.get(bench.procedure.substance_id(sample.substance) or "", Substance())
    lines: list[Line] = []
    if formula == "neat":
        lines = _neat_lines(bench, sheet, key, sample, known)
    elif formula == "gas":
        lines = [line] if (line := _gas_line(bench, sheet, key, sample, known)) else []
    elif sample.volume and sample.concentration and sample.substance:
        volume, concentration = sample.volume.to("cm3"), sample.concentration.to("g/cm3")
        inputs = {"V": (volume, "cm3"), "C": (concentration, "g/cm3")}
        inputs |= {"K": (known.content, "")} if known.content != 1 else {}
        mass = formulas.solution_mass(volume, concentration, known.content)
        text = "·".join(f"{{{symbol}}}" for symbol in inputs)
        lines = [Line("G", text, inputs, mass, "g", bench.cite("solution", sheet.clause))]
    if lines and sample.split and sample.split != 1:
        whole = lines.pop()
        inputs, mass = whole.inputs | {"d": (sample.split, "")}, whole.value * sample.split
        lines.append(Line("G", f"{whole.formula}·{{d}}", inputs, mass, "g", whole.clause))
    return tuple(lines)
