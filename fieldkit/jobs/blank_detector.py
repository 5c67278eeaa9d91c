"""A detector's tables in a blank job."""

from collections.abc import Iterator

from engine.findings import DetectorFigures
from engine.operations.bench import limit_unit
from engine.operations.referral import gain_unit
from engine.operations.regime import REGIME_UNITS, regime_for
from engine.operations.sample import usual_sample
from engine.operations.sheet import term
from engine.procedure import DetectorSpec, Procedure
from engine.quantity import Quantity
from engine.record import Limits, SeriesName
from engine.units import unit
from fieldkit.jobs.blank_lines import MOMENT, hint, line, table, to_fill
from fieldkit.jobs.writing import toml_value

_SAMPLE_UNITS = {"volume": "µl", "concentration": "mg/cm3", "flow": "cm3/min"}


def detector_lines(
    procedure: Procedure, spec: DetectorSpec, figures: DetectorFigures
) -> Iterator[str]:
    yield from table("[[detectors]]", spec.name)
    yield line("model", toml_value(spec.model))
    if spec.channel:
        yield line("channel", toml_value(spec.channel))
    yield to_fill("unit", toml_value(figures.unit), hint("unit"))
    if spec.referral:
        yield to_fill("gain", "", term("gain"), unit(gain_unit(spec)))
    if spec.referral == "output":
        yield to_fill("output_voltage", '" V"', term("output_voltage"))
    if not spec.referral and spec.limits.noise and not spec.unit.matches("V"):
        yield to_fill("scale", f'" {spec.unit.symbol}/mV"', hint("scale"))
    yield from _limits(procedure, spec, figures)
    regime = regime_for(spec, spec.samples[0] if spec.samples else None)
    yield from table("[detectors.regime]", hint("regime"))
    for name, value in regime:
        if value and name in REGIME_UNITS:
            yield to_fill(name, "", term(name), value.described)
        elif value:
            gases = [procedure.substance_name(gas) for gas in regime.carrier]
            yield to_fill(name, '""', gases if name == "carrier" else value)
    if procedure.performs(spec, "noise", None) or procedure.performs(spec, "drift", None):
        yield from _baseline(procedure, spec)
    yield from _sample(procedure, spec)
    for name, columns in figures.columns.items():
        yield from _series(procedure, spec, name, columns, figures)


def _limits(procedure: Procedure, spec: DetectorSpec, figures: DetectorFigures) -> Iterator[str]:
    by_sample = ["detection_limit"] * any(one.detection_limit for one in spec.samples)
    lines = []
    for name in Limits.model_fields:
        if procedure.gives(spec, name) and name not in (*figures.limits, *by_sample):
            symbol = limit_unit(spec, name)
            bare = symbol in ("", "%")
            lines.append(to_fill(name, "" if bare else f'" {symbol}"', term(name), bare and symbol))
    yield from table("[detectors.limits]", hint("limits")) + lines if lines else ()


def _baseline(procedure: Procedure, spec: DetectorSpec) -> Iterator[str]:
    noise, drift = procedure.operations.noise, procedure.operations.drift
    drift = drift if "drift" in spec.operations else None
    instructions = (one and one.instruction for one in (noise, drift))
    yield from table("[detectors.baseline]", spec.baseline_setup, *instructions)
    if noise:
        yield to_fill("noise", "", term("noise"))
    if drift:
        yield to_fill("drift", "", hint("drift"))
    yield to_fill("file", '"blank.cdf"', hint("blank_file"))
    if noise and noise.filter_required:
        yield to_fill("filtered", "true", hint("filtered"))


def _sample(procedure: Procedure, spec: DetectorSpec) -> Iterator[str]:
    substances = [one.substance for one in spec.samples]
    yield from table("[detectors.sample]", len(substances) > 1 and hint("usual", what=substances))
    first = spec.samples[0] if spec.samples else None
    usual = usual_sample(first) if first else {}
    yield to_fill("substance", toml_value(usual.get("substance", "")), term("substance"))
    formulas = procedure.sample.mass
    keys = ["volume", *["concentration"] * ("solution" in formulas)]
    keys += ["fraction"] * ("gas" in formulas) + ["flow"] * (spec.detection == "concentration")
    for key in keys:
        span, value = getattr(first, key, None), usual.get(key)
        example = f'" {_SAMPLE_UNITS[key]}"' if key in _SAMPLE_UNITS else ""
        example = f'"{value}"' if isinstance(value, Quantity) else example
        label = hint("fraction") if key == "fraction" else term(key)
        yield to_fill(key, example, label, span and span.described)
    if spec.detection == "mass_flow":
        share = f'"1/{1 / first.split:.10g}"' if first and first.split else ""
        yield to_fill("split", share, hint("split"))
    if "neat" in formulas:
        yield to_fill("density", '" g/cm3"', hint("density"))
        yield to_fill("density_temperature", "", term("density_temperature"), unit("°C"))
    if "gas" in formulas:
        yield to_fill("molar_mass", "", hint("molar_mass"))
    if first and first.preconcentrated_limit:
        yield to_fill("preconcentration", "true", hint("preconcentration"))


def _series(
    procedure: Procedure,
    spec: DetectorSpec,
    name: SeriesName,
    columns: list[str],
    figures: DetectorFigures,
) -> Iterator[str]:
    about = hint("series", series=term(name), least=figures.injections[name])
    wait = figures.wait if name == "later" else None
    setup = spec.series_setup if name == "first" else wait and hint("wait", hours=wait.hours)
    yield from table(f"[detectors.{name}]", about, setup)
    if name != "detection":
        yield to_fill("at", MOMENT)
    if name == "later":
        yield to_fill("continuous", "true", hint("continuous"))
        if procedure.operations.change and procedure.operations.change.may_shorten:
            yield to_fill("justification", '""', hint("justification"))
    if columns != ["signal_to_noise"]:
        yield line("time_unit", '"s"', hint("time_unit"))
    yield from (line(column, "[]", term(column)) for column in columns)
    yield to_fill("exclude", '[{ injection = 1, reason = "" }]')
