"""The grid of a series of injections, with its time and its running figures."""

from dataclasses import replace
from functools import partial
from typing import get_args

from engine.findings import SeriesFigures
from engine.message import Message
from engine.operations.injections import column_units
from engine.record import MOST_INJECTIONS, PARAMETERS, SERIES_NAMES, SeriesName
from fieldkit import figures
from fieldkit.entry import typed
from fieldkit.entry.form import Action, Choice, Field, Row
from fieldkit.entry.forms.builder import Builder, label_of, unit_words
from fieldkit.entry.series import SeriesEdits
from fieldkit.language import current_language, say
from fieldkit.readers.headings import Role

_OPERATIONS: dict[SeriesName, tuple[str, ...]] = {
    "detection": ("detection_limit", "signal_to_noise"),
    "first": ("rsd",),
    "later": ("change",),
}
_ORDER: tuple[Role, ...] = ("retention", "height", "width", "area", "signal_to_noise")


def series(form: Builder) -> None:
    bench = form.bench
    name = next(one for one in SERIES_NAMES if one == form.step.name)
    edits, derived = SeriesEdits(form.record, bench.index, name), form.verification.findings
    needed = derived.detectors[bench.index].columns.get(name, [])
    least = derived.detectors[bench.index].injections.get(name, 0)
    count, running = edits.series.count, derived.detectors[bench.index].series[name]
    _opening(form, edits)
    columns = _columns(form, edits, needed)
    either = "width" in needed and not edits.series.count
    if either:
        needed = [*needed, "area"]  # It serves as well as height and width.
    units = column_units(bench.unit, edits.series.time_unit)
    captions = [
        ", ".join(filter(None, (say(Message(f"form.short_{one}")), unit_words(units[one]))))
        for one in columns
    ]
    narrowest = 10 if edits.series.sources else 14  # Files' names need room beside the rows.
    widths = (8, *(min(max(narrowest, len(one)), 69 // len(columns) - 1) for one in captions))
    form.rows.append(Row("captions", Message("form.injection"), cells=captions, widths=widths))
    planned = max(count, least + len(edits.series.exclude))
    # One row more than is needed: Enter stops on it, with the results in sight.
    for number in range(1, min(planned + 1 if form.editable else count, MOST_INJECTIONS) + 1):
        asked = needed if number <= planned else needed[:1]
        if any(one.injection == number for one in edits.series.exclude):
            asked = []
        fields = [
            _cell(form, edits, number, columns[at:], units, asked) for at in range(len(columns))
        ]
        if number <= planned and not either:
            fields = [replace(one, needed=one.asked) for one in fields]
        label = number if number <= planned else "+"
        form.rows.append(_row(edits, number, Row("grid", label, fields, widths=widths), running))
    _running(form, running, columns, widths)


def _opening(form: Builder, edits: SeriesEdits) -> None:
    place, name = edits.place, edits.name
    if form.step.state == "not_needed":
        form.note(Message("form.not_needed"))
    else:
        also = form.bench.spec.series_setup if name == "first" else None
        form.instruct(*_OPERATIONS[name], also=also)
    allowed = "" if edits.series.at else Message("form.set_by_first_value")
    form.add(form.moment((*place, "at"), label=label_of("series_at"), allowed=allowed))
    units = [Choice("s", Message("form.seconds")), Choice("min", Message("form.minutes"))]
    form.add(form.choice((*place, "time_unit"), units))
    if name == "later":
        form.add(form.flag((*place, "continuous"), asked=form.step.state != "not_needed"))
        early = any(one.code == "gap.early_justify" for one in form.step.missing)
        if early or edits.series.justification:
            form.add(form.text((*place, "justification")))


def _columns(form: Builder, edits: SeriesEdits, needed: list[str]) -> list[Role]:
    wanted = {*needed, *(one for one in get_args(Role) if getattr(edits.series, one))}
    limit = form.procedure.operations.detection_limit
    if edits.name != "detection":
        wanted |= set(PARAMETERS)
    elif limit and form.bench.performs("detection_limit"):
        wanted |= {"height", "width", "area"} if limit.by_width else {"area"}
    return [one for one in _ORDER if one in wanted] or ["area"]


def _cell(
    form: Builder,
    edits: SeriesEdits,
    number: int,
    onward: list[Role],
    units: dict[str, str],
    asked: list[str],
) -> Field:
    column, spare = onward[0], number > edits.series.count and len(asked) == 1
    place = (*edits.place, column, number - 1)
    computed = any(one.injection == number and not one.edited for one in edits.series.sources)
    return form.text(
        place,
        units[column],
        text=typed.shown(typed.held(form.record, place), 7 if computed else 12),
        label=Message.of("form.cell", number=number, what=label_of(column)),
        write=partial(edits.set_cell, column, number),
        paste=partial(edits.paste, number, onward),
        asked=column in asked,
        hint=Message("hint.spare_row" if spare and not form.step.missing else "hint.cell"),
    )


def _row(edits: SeriesEdits, number: int, row: Row, running: SeriesFigures) -> Row:
    series = edits.series
    if number > series.count:
        return row
    injection = Message.of("form.injection_number", number=number)
    delete = Action(Message.of("form.removed", what=injection), lambda _: edits.delete(number))
    exclude = Action(
        Message("form.exclude"),
        partial(edits.exclude, number),
        Message.of("form.why_exclude", number=number),
    )
    decisions = [exclude]
    remarks: list[object] = [
        Message.of("form.file_edited", name=one.name) if one.edited else one.name
        for one in series.sources
        if one.injection == number
    ]
    marks = [mark for mark in running.marks if mark.injection == number]
    reasons = [one.reason for one in series.exclude if one.injection == number]
    if reasons:
        decisions = [Action(Message("form.count_again"), lambda _: edits.count_again(number))]
        remarks = [Message.of("form.excluded", reason=reasons[0])]
    elif number in series.keep:
        remarks.insert(0, Message("form.kept"))
    elif any(mark.is_outlier for mark in marks):
        decisions.append(Action(Message("form.keep"), lambda _: edits.keep(number)))
        remarks.insert(0, Message("form.outlier"))
    elif marks:
        remarks.insert(0, Message("form.straggler"))
    return replace(
        row, remark=say(remarks), struck=bool(reasons), removal=delete, decisions=decisions
    )


def _running(
    form: Builder, running: SeriesFigures, columns: list[Role], widths: tuple[int, ...]
) -> None:
    means = [typed.shown(running.mean.get(one), 7) for one in columns]
    form.rows.append(Row("figures", Message("form.mean"), cells=means, widths=widths))
    if form.step.name != "detection":
        # The digits are those of the judged figure, which never seems to contradict its limit.
        limits = form.verification.findings.detectors[form.bench.index].limits
        scatter = [
            figures.against(
                running.rsd[one], limits.get(f"rsd_{one}", [None])[0], current_language()
            )
            if one in running.rsd
            else ""
            for one in columns
        ]
        form.rows.append(Row("figures", Message("form.rsd"), cells=scatter, widths=widths))
