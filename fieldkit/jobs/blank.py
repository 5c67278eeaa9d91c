"""A commented blank job. It is valid as printed, and incomplete until the verifier fills it in."""

from collections.abc import Iterator, Sequence

from engine.evaluate import evaluate
from engine.message import Message, Refusal
from engine.operations.bench import find_spec
from engine.operations.checks import check_items
from engine.operations.circumstances import limited_conditions
from engine.operations.measurements import required_measurements
from engine.operations.sheet import term
from engine.procedure import DetectorSpec, Procedure
from engine.record import CHECK_GROUPS, CONDITION_UNITS, Detector, Record
from engine.units import unit
from fieldkit.jobs.blank_detector import detector_lines
from fieldkit.jobs.blank_lines import DAY, MOMENT, comment, hint, line, table, to_fill
from fieldkit.jobs.writing import toml_value

BY_METHOD = "method"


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
        lines += detector_lines(procedure, spec, figures)
    for name, measurement in required_measurements(procedure, record).items():
        lines += table(
            f"[measurements.{toml_value(name)}]", measurement.name, measurement.instruction
        )
        lines.append(to_fill("values", "[]", measurement.unit))
        if measurement.formula == "set_point" and measurement.set_point is None:
            lines.append(to_fill("set_point", "", measurement.unit))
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


def _head(procedure: Procedure) -> Iterator[str]:
    yield from comment(procedure.designation, procedure.title, hint("how"))
    yield ""
    yield line("procedure", toml_value(procedure.id))
    yield to_fill("kind", '"periodic"', "initial, after-repair, periodic")
    yield to_fill("date", DAY, hint("date"))
    yield from (line(key, '""', term(key)) for key in ("verifier", "organisation"))
    yield to_fill("valid_until", DAY, hint("valid_until"))
    yield to_fill("scope", '""', hint("scope"))
    yield from table("[instrument]")
    yield line("type", toml_value(procedure.instrument_type), term("type"))
    yield from (line(key, '""', term(key)) for key in ("serial", "owner"))
    for key in ("registry_number", "modification", "manufacturer", "units"):
        yield line(key, '""', hint(key))
    yield to_fill("year", "", hint("year"))
    if procedure.purpose == "verification":
        yield from table("[marks]")
        yield line("sticker", '""', hint("sticker"))
        yield from (line(key, "false", hint(key)) for key in ("on_instrument", "in_passport"))


def _circumstances(procedure: Procedure, specs: Sequence[DetectorSpec]) -> Iterator[str]:
    for group in CHECK_GROUPS:
        if items := check_items(procedure, group, [spec.model for spec in specs]):
            yield from table(f"[checks.{group}]", hint("checks", group=term(group)))
            for name, item in items.items():
                yield to_fill(toml_value(name) if "." in name else name, "true", item.text)
    if procedure.software:
        yield from table("[software]")
        yield line("name", '""', list(procedure.software.minimum))
        yield line("version", '""', term("software_version"))
    usual = [one.number for one in procedure.standards.usual if one.number]
    yield from table("[[standards]]", hint("standards"), usual and hint("usual", what=usual))
    yield from (line(key, '""', term(key)) for key in ("name", "number"))
    yield to_fill("valid_until", DAY, term("valid_until"))
    yield to_fill("year", "", hint("year"))
    yield to_fill("kind", '"instrument"', hint("standard_kind"))
    if limited := limited_conditions(procedure):
        yield from table("[[conditions]]", hint("conditions"))
        yield to_fill("at", MOMENT)
        for name, span in limited.items():
            yield to_fill(name, "", unit(CONDITION_UNITS[name]), span.described)


def _method(procedure: Procedure) -> Iterator[str]:
    yield from table("[method]")
    yield line("name", toml_value(procedure.method.id if procedure.method else ""))
    if spec := procedure.method:
        yield from table("[[method.analytes]]", hint("analytes", known=spec.analytes))
        yield line("substance", toml_value(spec.analytes[0]))
        yield to_fill("coefficient", "", hint("coefficient"))
        level = "{ concentration = , area = [] }"
        for key in ("calibration", "recheck"):
            yield from comment(spec.instructions.get(key))
            yield to_fill(key, f"[{level}, {level}]", unit("mg/cm3"))
        yield from comment(spec.instructions.get("control"))
        yield to_fill("control", "{ nominal = , measured = [] }", unit("mg/m3"))
    if procedure.purpose == "verification":
        yield from table("# [[method.indicators]]", hint("indicators"))
        yield from (to_fill(key, '""' * (key == "name")) for key in ("name", "result", "limit"))
