"""The form of a procedure's general operations: readings against a set point or a limit."""

from engine.message import Message
from engine.operations.measurements import required_measurements, size, tolerance
from engine.procedure import MeasurementSpec
from engine.record import MOST_INJECTIONS, Measurement
from fieldkit.entry.forms.builder import Builder, removal, unit_words


def measurements(form: Builder) -> None:
    for name, spec in required_measurements(form.procedure, form.record).items():
        place = ("measurements", name)
        count = len(form.record.measurements.get(name, Measurement()).values)
        form.heading(spec.name)
        form.note(spec.instruction)
        if spec.formula == "set_point" and spec.set_point is None:
            form.add(form.text((*place, "set_point"), spec.unit))
        for index in range(min(count + form.editable, MOST_INJECTIONS)):
            label = Message.of("form.indication", number=index + 1)
            asked, cell = index < spec.readings, (*place, "values", index)
            field = form.text(cell, spec.unit, label=label, allowed=_allowed(spec), asked=asked)
            form.add(field, removal=removal(cell, label) if index < count else None)


def _allowed(spec: MeasurementSpec) -> Message:
    if spec.formula == "upper_limit":
        return Message.of("term.at_most", most=size(spec, spec.limit or 0.0))
    if spec.formula == "lower_limit":
        return Message.of("term.at_least", least=size(spec, spec.limit or 0.0))
    figure, relative = tolerance(spec)
    nominal = "" if spec.set_point is None else size(spec, spec.set_point)
    unit = unit_words("%" if relative else spec.unit)
    return Message.of("form.tolerance", nominal=nominal, tolerance=figure, unit=unit)
