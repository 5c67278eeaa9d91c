"""A commented blank job. It is valid as printed, and incomplete until the verifier fills it in."""

import textwrap
from collections.abc import Iterator, Sequence

from engine.evaluate import evaluate
from engine.findings import DetectorFigures
from engine.message import Message, Refusal
from engine.operations.baseline import gain_unit
from engine.operations.bench import find_spec, limit_unit
from engine.operations.checks import check_items
from engine.operations.circumstances import limited_conditions
from engine.operations.measurements import required_measurements
from engine.operations.regime import REGIME_UNITS, regime_for
from engine.operations.sample import usual_sample
from engine.operations.sheet import term
from engine.procedure import DetectorSpec, Procedure
from engine.quantity import Quantity
from engine.record import CHECK_GROUPS, CONDITION_UNITS, Detector, Limits, Record, SeriesName
from engine.units import unit
from fieldkit.jobs.writing import toml_value
from fieldkit.language import say

WIDTH = 99
BY_METHOD = "method"
_DAY, _MOMENT = "2026-12-21", "2026-12-21T09:30:00+03:00"
_SAMPLE_UNITS = {"volume": "µl", "concentration": "mg/cm3", "flow": "cm3/min"}


def blank_job(procedure: Procedure, detectors: Sequence[str]) -> str:
    """`detectors` are MODEL or MODEL/CHANNEL, or `method` for the accuracy route."""
    by_method = procedure.purpose == "control" or BY_METHOD in detectors
    specs = [spec for name in detectors if name != BY_METHOD for spec in _specs(procedure, name)]
    if not specs and not by_method:
        if len(procedure.detectors) > 1:
            raise Refusal.of("blank.which", known=[spec.subject for spec in procedure.detectors])
        specs = procedure.detectors
    entered = [Detector(model=spec.model, channel=spec.channel) for spec in specs]
    record = Record(procedure=procedure.id, detectors=entered)
    lines = [*_head(procedure), *_circumstances(procedure, specs)]
    for spec, figures in zip(specs, evaluate(procedure, record).detectors, strict=True):
        lines += _detector(procedure, spec, figures)
    for name, measurement in required_measurements(procedure, record).items():
        lines += _table(
            f"[measurements.{toml_value(name)}]", measurement.name, measurement.instruction
        )
        lines.append(_to_fill("values", "[]", measurement.unit))
        if measurement.formula == "set_point" and measurement.set_point is None:
            lines.append(_to_fill("set_point", "", measurement.unit))
    return "\n".join([*lines, *(_method(procedure) if by_method else ())])


def _specs(procedure: Procedure, name: str) -> list[DetectorSpec]:
    """A model named without a channel stands for all of its channels."""
    model, _, channel = name.partition("/")
    found = []
    for one in dict.fromkeys([channel or spec.channel for spec in procedure.detectors] or [""]):
        try:
            found.append(find_spec(procedure, model, one))
        except Refusal as refusal:
            last = refusal
    if not found:
        raise Refusal(*(Message(one.code, one.values) for one in last.messages))
    return found


def _comment(*texts: object) -> Iterator[str]:
    for text in filter(None, texts):
        yield from textwrap.wrap(say(text), WIDTH, initial_indent="# ", subsequent_indent="# ")


def _table(header: str, *texts: object) -> list[str]:
    return ["", *_comment(*texts), header]


def _line(key: str, value: str, *hints: object) -> str:
    hint = "; ".join(say(one).replace("\n", " ") for one in hints if one)
    return f"{f'{key} = {value}':<34}  # {hint}" if hint else f"{key} = {value}"


def _to_fill(key: str, example: str, *hints: object) -> str:
    return _line(f"# {key}", example, *hints)


def _hint(name: str, **values: object) -> Message:
    return Message(f"blank.{name}", values)


def _head(procedure: Procedure) -> Iterator[str]:
    yield from _comment(procedure.designation, procedure.title, _hint("how"))
    yield ""
    yield _line("procedure", toml_value(procedure.id))
    yield _to_fill("kind", '"periodic"', "initial, after-repair, periodic")
    yield _to_fill("date", _DAY, _hint("date"))
    yield from (_line(key, '""', term(key)) for key in ("verifier", "organisation"))
    yield _to_fill("valid_until", _DAY, _hint("valid_until"))
    yield _to_fill("scope", '""', _hint("scope"))
    yield from _table("[instrument]")
    yield _line("type", toml_value(procedure.instrument_type), term("type"))
    yield from (_line(key, '""', term(key)) for key in ("serial", "owner"))
    for key in ("registry_number", "modification", "manufacturer", "units"):
        yield _line(key, '""', _hint(key))
    yield _to_fill("year", "", _hint("year"))
    if procedure.purpose == "verification":
        yield from _table("[marks]")
        yield _line("sticker", '""', _hint("sticker"))
        yield from (_line(key, "false", _hint(key)) for key in ("on_instrument", "in_passport"))


def _circumstances(procedure: Procedure, specs: Sequence[DetectorSpec]) -> Iterator[str]:
    for group in CHECK_GROUPS:
        if items := check_items(procedure, group, [spec.model for spec in specs]):
            yield from _table(f"[checks.{group}]", _hint("checks", group=term(group)))
            for name, item in items.items():
                yield _to_fill(toml_value(name) if "." in name else name, "true", item.text)
    if procedure.software:
        yield from _table("[software]")
        yield _line("name", '""', list(procedure.software.minimum))
        yield _line("version", '""', term("software_version"))
    usual = [one.number for one in procedure.standards.usual if one.number]
    yield from _table("[[standards]]", _hint("standards"), usual and _hint("usual", what=usual))
    yield from (_line(key, '""', term(key)) for key in ("name", "number"))
    yield _to_fill("valid_until", _DAY, term("valid_until"))
    yield _to_fill("year", "", _hint("year"))
    yield _to_fill("kind", '"instrument"', _hint("standard_kind"))
    if limited := limited_conditions(procedure):
        yield from _table("[[conditions]]", _hint("conditions"))
        yield _to_fill("at", _MOMENT)
        for name, span in limited.items():
            yield _to_fill(name, "", unit(CONDITION_UNITS[name]), span.described)


def _detector(procedure: Procedure, spec: DetectorSpec, figures: DetectorFigures) -> Iterator[str]:
    yield from _table("[[detectors]]", spec.name)
    yield _line("model", toml_value(spec.model))
    if spec.channel:
        yield _line("channel", toml_value(spec.channel))
    yield _to_fill("unit", toml_value(figures.unit), _hint("unit"))
    if spec.referral:
        yield _to_fill("gain", "", term("gain"), unit(gain_unit(spec.unit, spec.referral)))
    if spec.referral == "output":
        yield _to_fill("output_voltage", '" V"', term("output_voltage"))
    if not spec.referral and spec.limits.noise and not spec.unit.matches("V"):
        yield _to_fill("scale", f'" {spec.unit.symbol}/mV"', _hint("scale"))
    yield from _limits(procedure, spec, figures)
    regime = regime_for(spec, spec.samples[0] if spec.samples else None)
    yield from _table("[detectors.regime]", _hint("regime"))
    for name, value in regime:
        if value and name in REGIME_UNITS:
            yield _to_fill(name, "", term(name), value.described)
        elif value:
            gases = [procedure.substance_name(gas) for gas in regime.carrier]
            yield _to_fill(name, '""', gases if name == "carrier" else value)
    if procedure.performs(spec, "noise", None) or procedure.performs(spec, "drift", None):
        yield from _baseline(procedure, spec)
    yield from _sample(procedure, spec)
    for name, columns in figures.columns.items():
        yield from _series(procedure, spec, name, columns, figures)


def _limits(procedure: Procedure, spec: DetectorSpec, figures: DetectorFigures) -> Iterator[str]:
    by_sample = ["detection_limit"] * any(one.detection_limit for one in spec.samples)
    lines = []
    for name in Limits.model_fields:
        kind, _, parameter = name.partition("_") if name[:3] in ("rsd", "cha") else (name, "", "")
        operation = getattr(procedure.operations, kind) if kind in spec.operations else None
        applied = operation and (not parameter or parameter in operation.parameters)
        if applied and name not in (*figures.limits, *spec.unjudged, *by_sample):
            symbol = limit_unit(spec, name)
            bare = symbol in ("", "%")
            lines.append(
                _to_fill(name, "" if bare else f'" {symbol}"', term(name), bare and symbol)
            )
    yield from _table("[detectors.limits]", _hint("limits")) + lines if lines else ()


def _baseline(procedure: Procedure, spec: DetectorSpec) -> Iterator[str]:
    noise, drift = procedure.operations.noise, procedure.operations.drift
    drift = drift if "drift" in spec.operations else None
    instructions = (one and one.instruction for one in (noise, drift))
    yield from _table("[detectors.baseline]", spec.baseline_setup, *instructions)
    if noise:
        yield _to_fill("noise", "", term("noise"))
    if drift:
        yield _to_fill("drift", "", _hint("drift"))
    yield _to_fill("file", '"blank.cdf"', _hint("blank_file"))
    if noise and noise.filter_required:
        yield _to_fill("filtered", "true", _hint("filtered"))


def _sample(procedure: Procedure, spec: DetectorSpec) -> Iterator[str]:
    substances = [one.substance for one in spec.samples]
    yield from _table("[detectors.sample]", len(substances) > 1 and _hint("usual", what=substances))
    first = spec.samples[0] if spec.samples else None
    usual = usual_sample(first) if first else {}
    yield _to_fill("substance", toml_value(usual.get("substance", "")), term("substance"))
    formulas = procedure.sample.mass
    keys = ["volume", *["concentration"] * ("solution" in formulas)]
    keys += ["fraction"] * ("gas" in formulas) + ["flow"] * (spec.detection == "concentration")
    for key in keys:
        span, value = getattr(first, key, None), usual.get(key)
        example = f'" {_SAMPLE_UNITS[key]}"' if key in _SAMPLE_UNITS else ""
        example = f'"{value}"' if isinstance(value, Quantity) else example
        label = _hint("fraction") if key == "fraction" else term(key)
        yield _to_fill(key, example, label, span and span.described)
    if spec.detection == "mass_flow":
        share = f'"1/{1 / first.split:.10g}"' if first and first.split else ""
        yield _to_fill("split", share, _hint("split"))
    if "neat" in formulas:
        yield _to_fill("density", '" g/cm3"', _hint("density"))
        yield _to_fill("density_temperature", "", term("density_temperature"), unit("°C"))
    if "gas" in formulas:
        yield _to_fill("molar_mass", "", _hint("molar_mass"))
    if first and first.preconcentrated_limit:
        yield _to_fill("preconcentration", "true", _hint("preconcentration"))


def _series(
    procedure: Procedure,
    spec: DetectorSpec,
    name: SeriesName,
    columns: list[str],
    figures: DetectorFigures,
) -> Iterator[str]:
    about = _hint("series", series=term(name), least=figures.injections[name])
    wait = figures.wait if name == "later" else None
    setup = spec.series_setup if name == "first" else wait and _hint("wait", hours=wait.hours)
    yield from _table(f"[detectors.{name}]", about, setup)
    if name != "detection":
        yield _to_fill("at", _MOMENT)
    if name == "later":
        yield _to_fill("continuous", "true", _hint("continuous"))
        if procedure.operations.change and procedure.operations.change.may_shorten:
            yield _to_fill("justification", '""', _hint("justification"))
    if columns != ["signal_to_noise"]:
        yield _line("time_unit", '"s"', _hint("time_unit"))
    yield from (_line(column, "[]", term(column)) for column in columns)
    yield _to_fill("exclude", '[{ injection = 1, reason = "" }]')


def _method(procedure: Procedure) -> Iterator[str]:
    yield from _table("[method]")
    yield _line("name", toml_value(procedure.method.id if procedure.method else ""))
    if spec := procedure.method:
        yield from _table("[[method.analytes]]", _hint("analytes", known=spec.analytes))
        yield _line("substance", toml_value(spec.analytes[0]))
        yield _to_fill("coefficient", "", _hint("coefficient"))
        level = "{ concentration = , area = [] }"
        for key in ("calibration", "recheck"):
            yield from _comment(spec.instructions.get(key))
            yield _to_fill(key, f"[{level}, {level}]", unit("mg/cm3"))
        yield from _comment(spec.instructions.get("control"))
        yield _to_fill("control", "{ nominal = , measured = [] }", unit("mg/m3"))
    if procedure.purpose == "verification":
        yield from _table("# [[method.indicators]]", _hint("indicators"))
        yield from (_to_fill(key, '""' * (key == "name")) for key in ("name", "result", "limit"))
