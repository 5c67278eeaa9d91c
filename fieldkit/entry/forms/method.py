"""The form of a measurement method: its analytes' controls, or typed accuracy indicators."""

from dataclasses import replace
from functools import partial

from engine.findings import AnalyteFigures, LevelFigures
from engine.message import Message, Place, Refusal
from engine.operations.method import is_built_in
from engine.procedure import MethodSpec
from engine.record import Analyte, Level, Method
from fieldkit.entry import typed
from fieldkit.entry.form import Changes, Choice, Field, Row
from fieldkit.entry.forms.builder import Builder, label_of, removal
from fieldkit.entry.series import padded
from fieldkit.journal import value_at
from fieldkit.language import current_language, say
from fieldkit.protocols.sections.method import with_uncertainty
from fieldkit.readers.model import Answers

_INDICATOR_WIDTHS = (2, 40, 13, 13)


def method(form: Builder) -> None:
    entered, spec = form.record.method or Method(), form.procedure.method
    if form.procedure.purpose != "control":
        field = form.text(("method", "name"), label=label_of("method_name"))
        form.add(field, removal=removal(("method",), Message("term.method")))
    built_in = is_built_in(form.procedure, entered.name)
    if spec and built_in:
        derived = form.verification.findings.analytes
        for index, (analyte, figured) in enumerate(zip(entered.analytes, derived, strict=True)):
            _analyte(form, spec, ("method", "analytes", index), analyte, figured)
        left = [key for key in spec.analytes if all(one.subject != key for one in derived)]
        choices = [Choice({"substance": key}, form.procedure.substance_name(key)) for key in left]
        form.adding(("method", "analytes", len(derived)), Message("form.add_analyte"), choices)
    if entered.indicators or not built_in:
        _indicators(form, entered)


def _indicators(form: Builder, entered: Method) -> None:
    form.note(Message("hint.indicators"))
    keys = {"name": "form.indicator", "result": "form.result", "limit": "form.limit"}
    captions = [Message(code) for code in keys.values()]
    form.rows.append(Row("captions", cells=captions, widths=_INDICATOR_WIDTHS))
    for index in range(len(entered.indicators) + form.editable):
        place = ("method", "indicators", index)
        fields = [
            form.text((*place, key), label=Message(code), asked=True, hint="")
            for key, code in keys.items()
        ]
        row = Row("grid", "+", fields[:1], widths=_INDICATOR_WIDTHS)
        if index < len(entered.indicators):
            gone = removal(place, entered.indicators[index].name)
            row = replace(row, label=index + 1, fields=fields, removal=gone)
        form.rows.append(row)


def _analyte(
    form: Builder, spec: MethodSpec, place: Place, analyte: Analyte, figured: AnalyteFigures
) -> None:
    def section(name: object, instruction: object = None) -> None:
        form.heading(Message.of("term.about", subject=figured.name, text=name))
        form.note(instruction)

    named = Choice(figured.subject, figured.name)
    field = form.choice(
        (*place, "substance"), [named], label=Message("form.analyte"), text=say(figured.name)
    )
    if form.rows:
        form.heading("")
    form.add(field, removal=removal(place, figured.name))
    section(label_of("calibration"), spec.instructions.get("calibration"))
    _levels(form, spec, (*place, "calibration"), analyte.calibration, figured.calibration)
    section(label_of("recheck"), spec.instructions.get("recheck"))
    _levels(form, spec, (*place, "recheck"), analyte.recheck, figured.recheck)
    source: object = ""
    if analyte.coefficient_from:
        source = Message.of("form.coefficient_from", number=analyte.coefficient_from)
    elif figured.mean_coefficient:
        source = Message.of("form.mean_coefficient", value=figured.mean_coefficient)
    form.add(form.text((*place, "coefficient"), allowed=source))
    section(Message("form.control"), spec.instructions.get("control"))
    _control(form, (*place, "control"), analyte, figured)
    measured = iter(figured.measured[bool(figured.control_mean) :])
    for index, value in enumerate([*analyte.results, *[None] * form.editable]):
        cell, label = (*place, "results", index), Message.of("form.result_number", number=index + 1)
        field = form.text(cell, "mg/m3", label=label, hint=Message("hint.results"))
        remark = _with_uncertainty(*next(measured)) if value else ""
        form.add(field, remark=remark, removal=removal(cell, label) if value else None)


def _with_uncertainty(value: float, uncertainty: float) -> Message:
    """Rounded as the report rounds it."""
    text = with_uncertainty(value, uncertainty)
    return Message.of(
        "form.uncertainty", result=text if current_language() == "ru" else text.replace(",", ".")
    )


def _item(form: Builder, place: Place, index: int, unit: str, **more: object) -> Field:
    """A cell of a short list of parallel values, which may be typed in any order."""
    cells = value_at(form.verification.document["record"], place) or []

    def write(text: str | None) -> Changes:
        return {place: padded(cells, index, text)}

    return form.text((*place, index), unit, write=write, **more)


def _control(form: Builder, place: Place, analyte: Analyte, figured: AnalyteFigures) -> None:
    form.add(form.text((*place, "nominal"), "mg/m3", asked=True))
    begun = bool(analyte.control and analyte.control.nominal)
    for index in range(2):
        label = Message.of("form.parallel", number=index + 1)
        field = _item(form, (*place, "measured"), index, "mg/m3", label=label, asked=begun)
        last = index and figured.control_mean
        form.add(field, remark=_with_uncertainty(*figured.measured[0]) if last else "")


def _levels(
    form: Builder, spec: MethodSpec, place: Place, levels: list[Level], figured: list[LevelFigures]
) -> None:
    if not (levels or form.editable):
        form.note(Message("form.no_levels"))
        return
    widths = (2, 11, *[min(10, 60 // spec.injections)] * spec.injections)
    areas = [Message.of("form.area_number", number=n + 1) for n in range(spec.injections)]
    form.rows.append(Row("captions", cells=[Message("form.level"), *areas], widths=widths))
    for index, level in enumerate([*levels, *[Level()] * form.editable]):
        old, here = index < len(levels), (*place, index)
        paste = partial(_paste_levels, place, index, spec.injections)
        fields = [form.text((*here, "concentration"), "mg/cm3", asked=True, paste=paste)]
        fields += [
            _item(form, (*here, "area"), at, "", label=label, asked=old)
            for at, label in enumerate(areas)
        ]
        key = (level.concentration, level.area)
        found = next((one for one in figured if (one.concentration, one.areas) == key), None)
        gone = removal(here, Message.of("form.solution", number=index + 1)) if old else None
        label, remark = index + 1 if old else "+", _level_figures(found) if found else ""
        form.rows.append(Row("grid", label, fields, widths=widths, remark=remark, removal=gone))


def _level_figures(level: LevelFigures) -> Message:
    words = {"range": typed.shown(level.range, 3), "coefficient": typed.shown(level.coefficient, 5)}
    return Message("form.level_figures", words)


def _paste_levels(
    place: Place, first: int, injections: int, text: str, answers: Answers
) -> Changes:
    from fieldkit.readers.injections import read_block

    rows = read_block(text, answers).rows
    if any(len(row) != injections + 1 for row in rows):
        raise Refusal.of("form.paste_levels", count=injections)
    return {
        (*place, index): {"concentration": row[0], "area": list(row[1:])}
        for index, row in enumerate(rows, first)
    }
