"""The forms of who, what and where: details, conditions, the checklists and the software."""

from dataclasses import replace
from functools import partial

from engine.message import Message, Refusal
from engine.operations.bench import find_spec
from engine.operations.checks import check_items
from engine.operations.circumstances import limited_conditions
from engine.quantity import Quantity
from engine.record import CHECK_GROUPS, CONDITION_UNITS, VERIFICATION_KINDS, Conditions
from engine.span import Span
from fieldkit.entry import typed
from fieldkit.entry.form import Action, Changes, Choice, Field, Row, flag_text
from fieldkit.entry.forms.builder import Builder, label_of, removal, span_words, unit_words
from fieldkit.entry.progress import wants_fresh_reading
from fieldkit.entry.starting import recalled

_READING_WIDTHS = (2, 16, 10, 9, 10, 10, 8)


def details(form: Builder) -> None:
    purpose, serial = form.verification.findings.purpose, ("instrument", "serial")
    verifying = purpose == "verification"

    def write_serial(text: str | None) -> Changes:
        return {serial: text} | recalled(form.store, form.verification, text or "")

    if verifying or not form.record.kind:
        kinds = [Choice(kind, Message(f"term.kind_{kind}")) for kind in VERIFICATION_KINDS]
        form.add(form.choice(("kind",), kinds, offer=kinds[-1]))
    form.add(form.text(("instrument", "type")), form.text(serial, write=write_serial))
    form.add(form.text(("instrument", "owner")))
    for key in ("registry_number", "modification", "manufacturer", "year"):
        form.add(form.text(("instrument", key), asked=verifying))
    form.add(form.text(("instrument", "units")))
    form.heading(Message("form.who"))
    form.add(*(form.text((key,)) for key in ("verifier", "organisation")), form.day(("date",)))
    form.heading(Message("form.if_needed"))
    if verifying:
        until = form.verification.findings.valid_until
        usual = Message.of("form.usual_validity", months=form.procedure.interval_months)
        allowed = "" if form.record.valid_until else until or usual
        form.add(form.day(("valid_until",), label=Message("form.fit_until"), allowed=allowed))
        form.add(form.text(("scope",)), form.text(("marks", "sticker")))
        form.add(form.flag(("marks", "on_instrument")), form.flag(("marks", "in_passport")))
    form.add(form.text(("remarks",)))


def conditions(form: Builder) -> None:
    limited, readings = limited_conditions(form.procedure), form.record.conditions
    names = [label_of("at"), *(Message(f"form.short_{name}") for name in CONDITION_UNITS)]
    units = ["", *map(unit_words, CONDITION_UNITS.values())]
    ranges = (_range(limited.get(name), unit) for name, unit in CONDITION_UNITS.items())
    spans = ["", *(one or Message("form.optional") for one in ranges)]
    form.note(Message("hint.conditions"))
    form.rows += [
        Row("captions", cells=one, widths=_READING_WIDTHS) for one in (names, units, spans)
    ]
    standing = any(not one.withdrawn for one in readings)
    for index, reading in enumerate([*readings, *[Conditions()] * form.editable]):
        new = index == len(readings)
        asked = not reading.withdrawn and (
            not new or not standing or wants_fresh_reading(form.verification)
        )
        fields = [form.moment(("conditions", index, "at"))]
        fields += [
            _condition(form, index, name, limited.get(name), asked) for name in CONDITION_UNITS
        ]
        row = Row("grid", "+" if new else index + 1, fields, widths=_READING_WIDTHS)
        form.rows.append(row if new else _with_actions(row, index, reading))


def _range(span: Span | None, unit: str) -> str:
    low, high = (
        typed.shown(one.to(unit), 6) if isinstance(one, Quantity) else ""
        for one in ((span.min, span.max) if span else (None, None))
    )
    return f"{low}…{high}" if low and high else f"≥ {low}" if low else f"≤ {high}" if high else ""


def _condition(form: Builder, index: int, name: str, span: Span | None, asked: bool) -> Field:
    place, at = ("conditions", index, name), ("conditions", index, "at")

    def write(text: str | None) -> Changes:
        untimed = text and not typed.held(form.record, at)
        return {place: text} | ({at: typed.this_minute()} if untimed else {})

    return form.text(
        place,
        CONDITION_UNITS[name],
        text=typed.shown(typed.held(form.record, place), 6),
        write=write,
        allowed=span_words(span, CONDITION_UNITS[name]) if span else Message("form.not_limited"),
        asked=asked and bool(span),
        needed=asked and bool(span) and index < len(form.record.conditions),
    )


def _with_actions(row: Row, index: int, reading: Conditions) -> Row:
    place = ("conditions", index, "withdrawn")

    def withdraw(reason: str) -> Changes:
        if not reason:
            raise Refusal.of("form.reason_required")
        return {place: reason}

    row = replace(row, removal=removal(place[:2], Message.of("form.reading", number=index + 1)))
    if not reading.withdrawn:
        action = Action(Message("form.withdraw"), withdraw, Message("form.why_withdraw"))
        return replace(row, decisions=[action])
    restore = Action(Message("form.count_again"), lambda _: {place: None})
    remark = Message.of("form.withdrawn", reason=reading.withdrawn)
    return replace(row, decisions=[restore], struck=True, remark=remark)


def checks(form: Builder) -> None:
    group = next(one for one in CHECK_GROUPS if one == form.step.name)
    detectors = form.record.detectors
    models = [find_spec(form.procedure, one.model, one.channel).model for one in detectors]
    items, given = check_items(form.procedure, group, models), getattr(form.record.checks, group)
    answers = dict.fromkeys(items, given) if isinstance(given, bool) else given or {}

    def write(name: str, answer: bool | None) -> Changes:
        if isinstance(given, bool):
            spelt_out = answers | {name: answer}
            return {("checks", group): {k: v for k, v in spelt_out.items() if v is not None}}
        return {("checks", group, name): answer}

    form.note(Message("hint.checks"))
    # An answer stays in sight after its detector is removed: it still counts.
    for name in items | answers:
        item, answer = form.procedure.checks[group].items[name], answers.get(name)
        words = (item.text, flag_text(answer), partial(write, name))
        field = Field(("checks", group, name), *words, "flag", asked=True, answer=answer)
        form.rows.append(Row("check", item.text, [field], remark=item.clause))


def software(form: Builder) -> None:
    minimum = form.procedure.software.minimum if form.procedure.software else {}
    least = [
        Message.of("form.least_version", name=key, version=one) for key, one in minimum.items()
    ]
    form.note(Message.of("hint.software", least=least))
    names = [Choice(name, name) for name in minimum]
    form.add(form.text(("software", "name"), label=label_of("software_name"), choices=names))
    form.add(form.text(("software", "version"), label=label_of("software_version")))
