"""A record's checklist: the state of each step, what to do in it, and the way to the next."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from engine.findings import Step
from engine.message import Failure, Message
from fieldkit import drafts
from fieldkit.entry import advice, progress
from fieldkit.entry.listing import Resume
from fieldkit.entry.opened import Opened
from fieldkit.procedures import load_procedure, procedure_warnings
from screens import keys, warming
from screens.dialogs import Option, Pick
from screens.keys import Key
from screens.page import Page
from screens.record import checklist_lines, words
from screens.record.concluding import sealed_keys
from screens.record.reading import journal_page, working_page
from screens.record.review import ReviewPage
from screens.record.step import StepPage
from screens.record.undo import undo
from screens.text import Line
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp


class ChecklistPage(Page):
    """Its rows are the steps, and then the protocol."""

    help = Message("help.checklist")
    footer_follows = True

    def __init__(self, app: "FieldkitApp", opened: Opened) -> None:
        super().__init__(app)
        self.opened = opened
        if opened.verification.state == "draft":
            warming.load_all()
        self.cursor = Cursor()
        self.outdated = self._outdated()
        self._point_at_next()
        self._note_place()

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.opened.verification.findings.steps

    @property
    def chosen(self) -> Step | None:
        return self.steps[self.cursor.index] if self.cursor.index < len(self.steps) else None

    def title(self) -> object:
        verification = self.opened.verification
        return " · ".join(
            filter(None, (words.instrument(verification), verification.procedure.designation))
        )

    def subtitle(self) -> object:
        verification = self.opened.verification
        return [Message(f"term.state_{verification.state}"), words.outcome(verification.findings)]

    def keys(self) -> list[Key]:
        verification, draft = self.opened.verification, self.opened.verification.state == "draft"
        steps = [self.chosen] if self.chosen else self.steps
        named = [Key(keys.ACCEPT, Message("key.open"), self._open), *super().keys()]
        named += [
            Key(
                keys.WORKING,
                Message("key.working"),
                lambda: self.app.open(working_page(self.app, verification, steps)),
            ),
            Key(
                keys.JOURNAL,
                Message("key.journal"),
                lambda: self.app.open(journal_page(self.app, verification)),
            ),
        ]
        if draft:
            named.append(Key(keys.NEXT_STEP, Message("key.next_step"), self.lead_on))
        named.append(Key(keys.REVIEW, Message("key.protocol"), self.review))
        if verification.record.instrument.serial:
            named.append(Key(keys.HISTORY, Message("office.years"), self._history))
        if not draft:
            return named + sealed_keys(self)
        if self.outdated:
            named.append(Key(keys.ADOPT, Message("key.adopt"), self._adopt))
        return [*named, Key(keys.UNDO, Message("key.undo"), partial(undo, self.app, self.opened))]

    def press(self, key: str, character: str) -> None:
        self.cursor.press(key, len(self.steps) + 1)

    def body(self, width: int, height: int) -> list[Line]:
        self.cursor.press("", len(self.steps) + 1)
        lines, at = checklist_lines.rows(self.opened.verification, self.cursor.index, width)
        return [checklist_lines.headings(), *self.cursor.around(lines, height - 1, at, at)]

    def footer(self, width: int, height: int) -> list[Line]:
        verification = self.opened.verification
        warnings = [*filter(None, [advice.clock_warning(verification)]), *self.outdated]
        listed = len(self.steps) + len(verification.findings.detectors)
        room = max(height - listed - 6, 5) - bool(self.app.notice)
        return checklist_lines.about(verification, self.chosen, warnings, width, min(room, 12))

    def resumed(self) -> None:
        self._note_place()

    def tick(self) -> None:
        self.opened.reload()

    def open_step(self, step: Step) -> None:
        self._leave_step()
        self.cursor.index = self.steps.index(step)
        self.app.open(StepPage(self, step))
        self._note_place(step)

    def lead_on(self, after: Step | None = None) -> None:
        """Into the next open step; with none, to the wait or to the protocol."""
        verification = self.opened.verification
        if step := progress.next_step(verification, after):
            return self.open_step(step)
        if verification.findings.conclusive:
            return self.review()
        self._leave_step()
        self._point_at_next()
        self._note_place()
        if self.chosen and progress.due_of(verification.findings, self.chosen):
            self.app.tell(Message("wait.may_quit"), "good")
        return None

    def review(self) -> None:
        self._leave_step()
        self.opened.reload()
        self.cursor.index = len(self.steps)
        self.app.open(ReviewPage(self))
        self._note_place()

    def _open(self) -> None:
        self.opened.reload()
        if not (step := self.chosen):
            return self.review()
        findings = self.opened.verification.findings
        wait = advice.wait_state(findings, step)
        if not wait or progress.is_due(findings, step) or self.opened.verification.state != "draft":
            return self.open_step(step)
        options: list[Option] = [
            (Message("wait.keep_waiting"), None),
            (Message("wait.open_anyway"), partial(self.open_step, step)),
        ]
        return self.app.open(Pick(self.app, Message("screen.state_waiting"), options, [wait]))

    def _history(self) -> None:
        from screens.office.trends import TrendsPage

        instrument = self.opened.verification.record.instrument
        self.app.open(TrendsPage(self.app, instrument.type, instrument.serial))

    def _leave_step(self) -> None:
        while self.app.page is not self:
            self.app.pages.pop().left()

    def _point_at_next(self) -> None:
        verification = self.opened.verification
        step = progress.next_step(verification)
        if not step and not verification.findings.conclusive:
            step = progress.waiting_step(verification.findings)
        self.cursor.index = self.steps.index(step) if step else len(self.steps)

    def _note_place(self, step: Step | None = None) -> None:
        record = self.opened.verification.id
        place = str(Resume(record, step.name, step.detector) if step else Resume(record))
        # A full or read-only disk must not keep a record from being read.
        with suppress(Failure):
            if place != self.app.settings.resume:
                self.app.change_settings(resume=place)

    def _outdated(self) -> list[Message]:
        verification = self.opened.verification
        draft = verification.state == "draft"
        return procedure_warnings(verification.procedure, self.app.store.home) if draft else []

    def _adopt(self) -> None:
        verification, store = self.opened.verification, self.app.store
        drafts.adopt(store, verification.id, load_procedure(verification.procedure.id, store.home))
        self.opened.reload()
        self.outdated = self._outdated()
