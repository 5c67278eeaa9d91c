"""One step of the checklist: its form, its live results, and what is queried in it."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from engine.findings import Step
from engine.message import Failure, Message, Place
from engine.record import SERIES_NAMES
from fieldkit.entry import advice, progress
from fieldkit.entry.form import Action, Changes, Field, Row
from fieldkit.entry.forms import rows_of
from fieldkit.language import say
from fieldkit.readers.model import NO_ANSWERS, Ambiguity, Answers
from screens import keys
from screens.dialogs import Option, Pick
from screens.form import FormPage
from screens.keys import Key
from screens.record import step_lines, words
from screens.record.reading import working_page
from screens.record.step_keys import STEP_KEYS
from screens.record.undo import undo
from screens.text import Line, capital, length, span

if TYPE_CHECKING:
    from screens.record.checklist import ChecklistPage


class StepPage(FormPage):
    help = Message("help.step")

    def __init__(self, checklist: "ChecklistPage", step: Step) -> None:
        super().__init__(checklist.app)
        self.checklist = checklist
        self.opened = checklist.opened
        self.step = step
        self.queries: list[Message] = []
        self.just_marked: set[Place] = set()
        self.rebuild()
        self._seek_work()

    def title(self) -> object:
        clause = (
            say(Message.of("screen.clause", clause=self.step.clause)) if self.step.clause else ""
        )
        return f"{words.step_title(self.opened.verification.findings, self.step)}  {clause}"

    def subtitle(self) -> object:
        verification = self.opened.verification
        state, _ = words.state(verification, self.step)
        serial, room = verification.record.instrument.serial, self.app.size.width - 4
        # The type gives way first, then the serial number; the state is never cut.
        names = (words.instrument(verification), f"№ {serial}" if serial else "")
        whole = (f"{name}  {state}" for name in names)
        return next((one for one in whole if length(map(span, (self.title(), one))) <= room), state)

    def rows(self) -> Sequence[Row]:
        verification = self.opened.verification
        step = verification.findings.step(self.step.name, self.step.detector)
        if not step:
            # It was removed, here or by another copy.
            if self in self.app.pages:
                self.close()
            return ()
        self.step, self.queries = step, advice.queries(verification, step)
        return rows_of(self.opened.store, verification, step)

    def require_editable(self) -> None:
        self.opened.require_draft()

    def save(self, changes: Changes) -> None:
        try:
            self.opened.enter(changes)
        except Failure as failure:
            # It names the place by the stored record's keys, which the screen never shows.
            if failure.messages[0].code == "draft.conflict":
                raise Failure.of("screen.conflict") from None
            raise

    def enter(self, changes: Changes) -> None:
        was_stopped, marked = progress.stopped(self.opened.verification), self.marks().keys()
        super().enter(changes)
        self.just_marked = self.marks().keys() - marked - {()}
        if self.just_marked:
            self.app.bell()
        if progress.stopped(self.opened.verification) and not was_stopped:
            self._offer_notice()

    def is_required(self, field: Field) -> bool:
        if field.kind == "add":
            return any(
                one.place in (field.place[:-1], field.place[:-2]) for one in self.step.missing
            )
        # A time is set by the first value typed, so Enter need not stop for it.
        return field.place[-1] != "at" and any(
            one.place == field.place for one in self.step.missing
        )

    def holds(self, field: Field) -> bool:
        one_of = [one.place for one in self.step.missing if one.code == "gap.limit_any_of"]
        draft = self.opened.verification.state == "draft"
        return draft and field.place not in one_of and super().holds(field)

    def marks(self) -> Mapping[Place, str]:
        doubts = {one.place: "?" for one in self.queries if not one.code.startswith("note.")}
        return doubts | {one.place: "!" for one in advice.faults(self.step)}

    def keys(self) -> list[Key]:
        named = [*super().keys(), *(make(self) for make in STEP_KEYS.get(self.step.name, ()))]
        results = progress.results_of(self.opened.verification.findings, self.step)
        telling = bool(results or self.queries or advice.faults(self.step))
        named.append(Key(keys.WORKING, Message("key.working"), self._working, telling))
        if self.opened.verification.state == "draft":
            named.append(Key(keys.NEXT_STEP, Message("key.next_step"), self._lead_on))
            named.append(Key(keys.UNDO, Message("key.undo"), self._undo))
        else:
            named = [one for one in named if one.key not in (keys.DECIDE, keys.REMOVE)]
        named.append(Key(keys.REVIEW, Message("key.protocol"), self.checklist.review, False))
        return named

    def paste(self, text: str) -> None:
        field = self.cursor.field
        if field and field.paste and re.search(r"[\r\n\t;]", text.strip()):
            self.settle()
            self._paste(field.place, text, NO_ANSWERS)
        else:
            super().paste(text)

    def footer(self, width: int, height: int) -> list[Line]:
        here = self.just_marked | {self.cursor.field.place if self.cursor.field else ()}
        verification = self.opened.verification
        lines = step_lines.panel(verification, self.step, self.queries, here, width, height)
        return lines + (self.hint(width) if verification.state == "draft" else [])

    def finish(self, entered: bool) -> None:
        """Go on, unless the step lacks something, or the last entry needs a second look."""
        if self.opened.verification.state != "draft":
            return self.close()
        if missing := self.step.missing:
            placed = any(self.cursor.go_to(one.place) for one in missing)
            if placed and missing[0].code == "gap.outlier":
                return self.decide()
            said = Message.of("screen.unfinished", what=capital(missing[0]))
            faulty = advice.faults(self.step)  # They are in sight already.
            return self.app.tell(Message("screen.mend_first") if faulty else said, "warning")
        doubted = any(map(advice.is_slip, self.queries))
        if entered and (doubted or self.step.state in ("failed", "invalid")):
            return self.app.tell(Message("screen.look_again"), "warning")
        return self._lead_on()

    def acted(self, action: Action) -> None:
        if action.label.code == "form.removed":
            self.app.tell(action.label, "good")

    def resumed(self) -> None:
        self.rebuild()

    def tick(self) -> None:
        self.rebuild()

    def left(self) -> None:
        if self.step.name in ("details", "standards") and self.opened.verification.state == "draft":
            self.opened.remember()

    def _seek_work(self) -> None:
        faults = (self.cursor.go_to(one.place) for one in advice.faults(self.step))
        if self.step.state == "invalid" and any(faults):
            return
        # A finished form opens at its top; a finished series, where the next injection goes.
        unfinished = progress.needs_attention(self.opened.verification, self.step)
        if unfinished or self.step.name in SERIES_NAMES:
            self.cursor.seek(self.is_open)

    def _lead_on(self) -> None:
        self.app.tell(*step_lines.summary(self.opened.verification, self.step))
        self.checklist.lead_on(self.step)

    def _working(self) -> None:
        self.app.open(working_page(self.app, self.opened.verification, [self.step]))

    def _undo(self) -> None:
        if self.editor:
            return self.drop()
        try:
            place = undo(self.app, self.opened)
        finally:
            self.rebuild()
        self.cursor.seek(lambda field: field.place == place)
        return None

    def _paste(self, place: Place, text: str, answers: Answers) -> None:
        self.require_open_row()
        if not (self.cursor.go_to(place) and self.cursor.field and self.cursor.field.paste):
            return
        try:
            changes = self.cursor.field.paste(text, answers)
        except Ambiguity as doubt:
            options: list[Option] = [
                (one.label, partial(self._paste, place, text, answers.settle(doubt, one)))
                for one in doubt.options
            ]
            said = [capital(doubt.messages[0]), *doubt.preview]
            self.app.open(Pick(self.app, Message("screen.pasting"), options, said))
        else:
            self.enter(changes)
            self.cursor.seek_unanswered(self.cursor.index)
            self.app.tell(Message("screen.pasted"), "good")

    def _offer_notice(self) -> None:
        causes = [capital(one) for one in self.opened.verification.findings.causes]
        options: list[Option] = [
            (Message("screen.write_notice"), self.checklist.lead_on),
            (Message("screen.check_entries"), None),
        ]
        slips = [f"? {capital(one)}" for one in advice.slips(self.opened.verification)]
        text = [*causes, Message("screen.stops"), *slips]
        self.app.open(Pick(self.app, Message("screen.unfit"), options, text, chosen=bool(slips)))
