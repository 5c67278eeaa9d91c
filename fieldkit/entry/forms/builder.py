"""Fields for the places of a record, and the rows that they go in."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from engine.findings import Step
from engine.message import Message, Place
from engine.operations.bench import Bench, find_spec, recorded_unit
from engine.quantity import Quantity
from engine.record import Record
from engine.span import Span
from fieldkit.entry import typed
from fieldkit.entry.form import Action, Changes, Choice, Field, Row
from fieldkit.language import catalogue, current_language, say
from fieldkit.store.folder import Store
from fieldkit.verification import Verification
from fieldkit.working import unit_text


def label_of(key: object) -> Message:
    return Message(f"form.{key}" if key in catalogue("form") else f"term.{key}")


def unit_words(symbol: str) -> str:
    return unit_text(symbol, current_language())


def span_words(span: Span | None, unit: str) -> object:
    """What the procedure prescribes, in the unit that stands beside the field."""
    if not span:
        return ""

    def figure(one: object) -> str:
        return typed.shown(one.to(unit) if isinstance(one, Quantity) else one, 7)

    described = span.described
    figures = {
        key: "; ".join(map(figure, one)) if isinstance(one, list) else figure(one)
        for key, one in described.values.items()
    }
    return Message(described.code, figures)


def removal(place: Place, what: object) -> Action:
    return Action(Message.of("form.removed", what=what), lambda _: {place: None})


class Fields:
    """Each method makes a field for a place in `table`; `more` sets any other part of it."""

    def __init__(self, table: object) -> None:
        self.table = table
        self.rows: list[Row] = []

    def text(self, place: Place, unit: str = "", **more: Any) -> Field:
        """Text, or a number whose bare form the record reads in `unit`."""
        value, key = typed.held(self.table, place), place[-1]
        hint = Message(f"hint.{key}") if key in catalogue("hint") else ""
        words = "" if isinstance(value, Quantity) else unit_words(unit)
        parts: dict[str, Any] = {"label": label_of(key), "text": typed.shown(value), "hint": hint}
        parts |= {"write": lambda one: {place: one}, "unit": words}
        return Field(place, **parts | more)

    def amount(self, place: Place, unit: str, span: Span | None = None, **more: Any) -> Field:
        """A quantity. It keeps the unit that it was typed in, and a bare number takes that."""
        value = typed.held(self.table, place)
        offer = span.default if span and more.get("asked") else None
        if isinstance(known := value or offer or (span and span.figures[0]), Quantity):
            unit = known.unit.symbol

        def figure(one: object) -> str:
            return typed.shown(one.value if isinstance(one, Quantity) else one)

        def write(one: str | None) -> Changes:
            return {place: one and typed.in_unit(one, unit)}

        usual = Choice(str(offer), figure(offer)) if offer else None
        parts: dict[str, Any] = {"text": figure(value), "write": write, "offer": usual}
        parts["allowed"] = span_words(span, unit)
        return replace(self.text(place, **parts | more), unit=unit_words(unit))

    def day(self, place: Place, **more: Any) -> Field:
        return self.text(place, write=lambda one: {place: one and typed.day(one)}, **more)

    def moment(self, place: Place, **more: Any) -> Field:
        before = typed.held(self.table, place)
        return self.text(
            place, write=lambda one: {place: one and typed.moment(one, before)}, **more
        )

    def flag(self, place: Place, **more: Any) -> Field:
        answer = typed.held(self.table, place)
        return self.text(place, **{"kind": "flag", "answer": answer} | more)

    def choice(self, place: Place, choices: Sequence[Choice], **more: Any) -> Field:
        value = typed.held(self.table, place)
        text = next((say(one.label) for one in choices if one.value == value), typed.shown(value))
        parts: dict[str, Any] = {"kind": "choice", "choices": choices, "text": text}
        return self.text(place, **parts | more)

    def add(self, *fields: Field, **row: Any) -> None:
        """A row for each field."""
        self.rows += [Row("field", field.label, [field], **row) for field in fields]

    def heading(self, label: object) -> None:
        self.rows.append(Row("heading", label))

    def note(self, *texts: object) -> None:
        if words := " ".join(say(one) for one in texts if one):
            self.rows.append(Row("note", words))


class Builder(Fields):
    """The form of one step."""

    def __init__(self, store: Store, verification: Verification, step: Step) -> None:
        super().__init__(verification.record)
        self.store = store
        self.verification = verification
        self.step = step
        self.record: Record = verification.record
        self.procedure = verification.procedure
        self.editable = verification.state == "draft"

    @property
    def bench(self) -> Bench:
        """The step's detector."""
        assert self.step.detector is not None
        detector = self.record.detectors[self.step.detector]
        spec = find_spec(self.procedure, detector.model, detector.channel)
        unit = recorded_unit(detector, spec)
        return Bench(self.procedure, self.record, self.step.detector, spec, unit)

    def adding(
        self,
        place: Place,
        label: Message,
        choices: Sequence[Choice],
        write: Callable[[Any], Changes] | None = None,
        *,
        asked: bool = True,
    ) -> None:
        """A row that puts the chosen value at `place`."""
        if self.editable and choices:
            write = write or (lambda value: {place: value})
            self.add(Field(place, label, "", write, "add", asked=asked, choices=choices))

    def instruct(self, *operations: str, also: object = None) -> None:
        """The procedure's instructions for those of the operations that the detector has."""
        bench, every = self.bench, self.procedure.operations
        done = [
            name for name in bench.spec.operations if name in operations and bench.performs(name)
        ]
        self.note(*(getattr(every, name).instruction for name in done), also)
