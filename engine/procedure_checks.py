"""Mistakes in a procedure file that only show across its tables."""

from collections.abc import Iterator

from engine.message import Message, Refusal
from engine.operations import measurements
from engine.operations.bench import limit_value
from engine.operations.checks import version_parts
from engine.procedure import PROCEDURE_FORMAT, DetectorSpec, MeasurementSpec, Procedure
from engine.quantity import Quantity
from engine.record import Limits
from engine.schema import unknown

LONGEST_DESIGNATION = 128  # What the federal fund's upload holds.
LONGEST_WAIT = 10_000  # Hours.


def check_procedure(procedure: Procedure) -> None:
    """Raise a `Refusal` that lists every such mistake with its place."""
    if mistakes := list(_mistakes(procedure)):
        raise Refusal(*mistakes)


def _mistakes(procedure: Procedure) -> Iterator[Message]:
    if procedure.format > PROCEDURE_FORMAT:
        yield Message.of("procedure.newer", format=procedure.format).at("format")
    if len(procedure.designation) > LONGEST_DESIGNATION:
        yield Message.of("value.text_too_long", most=LONGEST_DESIGNATION).at("designation")
    if procedure.purpose == "control" and not procedure.method:
        yield Message.of("value.key_required").at("method")
    if procedure.purpose == "verification" and not (procedure.detectors or procedure.measurements):
        yield Message.of("procedure.nothing_to_judge").at("detectors")
    yield from _in_operations(procedure)
    yield from _in_checks(procedure)
    subjects = [spec.subject for spec in procedure.detectors]
    for index, spec in enumerate(procedure.detectors):
        if spec.subject in subjects[:index]:
            yield Message.of("procedure.twice", name=spec.subject).at("detectors", index, "model")
        yield from (one.at("detectors", index) for one in _in_detector(procedure, spec))
    for name, measurement in procedure.measurements.items():
        yield from (one.at("measurements", name) for one in _in_measurement(measurement))


def _in_checks(procedure: Procedure) -> Iterator[Message]:
    models = [spec.model for spec in procedure.detectors]
    for group, checklist in procedure.checks.items():
        for name, item in checklist.items.items():
            for model in set(item.detectors) - set(models):
                mistake = unknown("record.unknown_model", model, models)
                yield mistake.at("checks", group, "items", name, "detectors")
    for name, version in procedure.software.minimum.items() if procedure.software else ():
        if version_parts(version) is None:
            yield Message.of("gap.unknown_version", version=version).at("software", "minimum", name)


def _in_operations(procedure: Procedure) -> Iterator[Message]:
    operations = procedure.operations
    if operations.detection_limit and not operations.noise:
        yield Message.of("procedure.needs_noise").at("operations", "noise")
    if operations.rsd and operations.rsd.injections < 2:
        yield Message.of("value.too_few", least=2).at("operations", "rsd", "injections")
    if operations.change:
        yield from (one.at("operations", "change") for one in _in_wait(operations.change.wait))
    for name, operation in (("rsd", operations.rsd), ("change", operations.change)):
        if operation and (operation.most_injections or 1000) < operation.injections:
            yield Message.of("procedure.reversed_span").at("operations", name, "most_injections")
        if operation and set(operation.any_of) - set(operation.parameters):
            mistake = Message.of("value.one_of", known=operation.parameters)
            yield mistake.at("operations", name, "any_of")


def _in_wait(wait: Quantity | None) -> Iterator[Message]:
    if wait and wait.to("h") > LONGEST_WAIT:
        yield Message.of("procedure.long_wait", most=LONGEST_WAIT).at("wait")


def _in_detector(procedure: Procedure, spec: DetectorSpec) -> Iterator[Message]:
    yield from _in_wait(spec.wait)
    if spec.referral and not (spec.unit.matches("A") or spec.unit.matches("V")):
        yield Message.of("value.wrong_dimension", typed=spec.unit, expected="A, V").at("unit")
    if "detection_limit" in spec.operations and "noise" not in spec.operations:
        yield Message.of("procedure.needs_noise").at("operations")
    for name in set(spec.unjudged) - set(Limits.model_fields):
        yield unknown("value.unknown_choice", name, list(Limits.model_fields)).at("unjudged")
    for name, limit in spec.limits:
        if limit:
            yield from (one.at("limits", name) for one in _in_limit(procedure, spec, name, limit))
    if not spec.samples and not procedure.sample.other_substances:
        yield Message.of("procedure.no_samples").at("samples")
    for index, sample in enumerate(spec.samples):
        if sample.substance not in procedure.substances:
            mistake = Message.of("procedure.unknown_substance", name=sample.substance)
            yield mistake.at("samples", index, "substance")
        for key in ("detection_limit", "preconcentrated_limit"):
            if limit := getattr(sample, key):
                found = _in_limit(procedure, spec, "detection_limit", limit)
                yield from (one.at("samples", index, key) for one in found)
        others_have = any(one.detection_limit for one in spec.samples)
        if others_have and not (sample.detection_limit or spec.limits.detection_limit):
            yield Message.of("value.key_required").at("samples", index, "detection_limit")


def _in_limit(
    procedure: Procedure, spec: DetectorSpec, name: str, limit: float | Quantity
) -> Iterator[Message]:
    """A limit must be in the right unit, and some operation must apply it."""
    try:
        limit_value(spec, name, limit)
    except Refusal as refusal:
        yield from (Message(one.code, one.values) for one in refusal.messages)
    if not procedure.gives(spec, name):
        operation = name.partition("_")[0] if name.startswith(("rsd_", "change_")) else name
        yield Message.of("procedure.limit_unused", operation=operation)


def _in_measurement(spec: MeasurementSpec) -> Iterator[Message]:
    by_set_point = spec.formula == "set_point"
    needed = "tolerance" if by_set_point else "limit"
    if getattr(spec, needed) is None:
        yield Message.of("value.key_required").at(needed)
        return
    for key in ("limit",) if by_set_point else ("set_point", "tolerance"):
        if getattr(spec, key) is not None:
            yield Message.of("procedure.not_for_formula", formula=spec.formula).at(key)
    try:
        for key in ("set_point", "limit"):
            measurements.size(spec, getattr(spec, key) or 0.0, key)
        if by_set_point and (allowed := measurements.tolerance(spec)[0]) <= 0:
            yield Message.of("value.not_positive", typed=allowed).at("tolerance")
    except Refusal as refusal:
        yield from refusal.messages
