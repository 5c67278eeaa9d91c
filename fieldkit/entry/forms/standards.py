"""The standards of a record, taken from the register or typed."""

from engine.message import Message, Place
from engine.record import Standard
from fieldkit import clock
from fieldkit.entry import typed
from fieldkit.entry.form import Choice, Field
from fieldkit.entry.forms.builder import Builder, Fields, removal
from fieldkit.standards import registered


def standard_fields(form: Fields, place: Place) -> list[Field]:
    kinds = [Choice(kind, Message(f"form.kind_{kind}")) for kind in ("material", "instrument")]
    standard: Standard = typed.held(form.table, place)
    measuring, unfinished = standard.kind == "instrument", not standard.valid_until
    year = Message("form.year" if measuring else "form.lot_year")
    return [
        form.choice((*place, "kind"), kinds, label=Message("form.standard_kind")),
        form.text((*place, "name"), asked=True),
        form.text((*place, "number"), asked=True),
        form.text((*place, "serial"), asked=unfinished and measuring, hint=""),
        form.text((*place, "year"), label=year, asked=unfinished and not measuring),
        form.day((*place, "valid_until"), asked=True, hint=Message("hint.day")),
    ]


def described(standard: Standard) -> Message:
    expired = standard.valid_until and standard.valid_until < clock.today()
    name = [
        part for part in (standard.number, standard.serial, standard.year, standard.name) if part
    ]
    code = "form.standard_expired" if expired else "form.standard"
    return Message.of(code, name=name, until=standard.valid_until)


def standards(form: Builder) -> None:
    used = form.record.standards
    form.note("" if used else Message("hint.standards"))
    for index in range(len(used)):
        title = Message.of("form.standard_number", number=index + 1)
        form.heading(title)
        place = ("standards", index)
        form.add(*standard_fields(form, place), removal=removal(place, title))
    today = clock.today()
    register = [one for one in registered(form.store) if one not in used]
    choices = [
        Choice(one.dump(), described(one))
        for one in register
        if one.valid_until and one.valid_until >= today
    ]
    for usual in form.procedure.standards.usual:
        label = Message.of("form.new_lot", name=[usual.number, usual.name])
        choices.append(Choice({"name": usual.name.ru, "number": usual.number}, label))
    for kind in ("material", "instrument"):
        choices.append(Choice({"kind": kind}, Message(f"form.other_{kind}")))
    form.adding(("standards", len(used)), Message("form.add_standard"), choices)
