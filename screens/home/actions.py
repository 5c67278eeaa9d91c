"""What the keys of the list of records do."""

from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message
from engine.procedure import Procedure
from fieldkit import drafts
from fieldkit.entry import starting
from fieldkit.entry.listing import Listed, Resume
from fieldkit.entry.opened import Opened
from fieldkit.entry.progress import needs_attention
from fieldkit.language import explain, say
from fieldkit.procedures import procedure_files
from fieldkit.store.index import Summary
from fieldkit.verification import Verification, load
from screens.dialogs import Option, Pick
from screens.record.checklist import ChecklistPage

if TYPE_CHECKING:
    from screens.app import FieldkitApp


def open_record(app: "FieldkitApp", verification: Verification) -> ChecklistPage:
    checklist = ChecklistPage(app, Opened(app.store, verification))
    app.open(checklist)
    return checklist


class Actions:
    def __init__(self, app: "FieldkitApp") -> None:
        self.app = app
        self.store = app.store

    def open(self, record_id: str) -> None:
        """A draft that was left in an unfinished step opens in that step."""
        resume, verification = Resume.read(self.app.settings.resume), load(self.store, record_id)
        checklist = open_record(self.app, verification)
        for step in verification.findings.steps:
            same = resume == (verification.id, step.name, step.detector)
            if same and needs_attention(verification, step):
                checklist.open_step(step)

    def begin(self, *, inspection: bool = False) -> None:
        options: list[Option] = []
        for file in procedure_files(self.store.home):
            if file.procedure and (file.procedure.purpose == "verification" or not inspection):
                begin = partial(self._begin, file.procedure, inspection)
                options.append((_described(file.procedure), begin))
            elif file.problem:
                label = Message.of("home.bad_procedure", file=file.path.name)
                options.append((label, partial(self.app.tell, explain(file.problem), "bad")))
        self.app.open(Pick(self.app, Message("home.which_procedure"), options))

    def again(self, record_id: str, *, inspection: bool = False) -> None:
        earlier = load(self.store, record_id)
        new = starting.begin_again(self.store, earlier, inspection=inspection)
        checklist, standards = open_record(self.app, new), new.findings.step("standards")
        if standards and (expired := starting.expired(earlier, new)):
            checklist.open_step(standards)
            self.app.tell(Message.of("home.not_taken", numbers=expired), "warning")
        else:
            checklist.lead_on()
            self.app.tell(Message.of("home.taken_from", number=earlier.number), "good")

    def inspect(self, chosen: Listed | None) -> None:
        if not (chosen and chosen.summary.serial):
            return self.begin(inspection=True)
        one = chosen.summary
        options: list[Option] = [
            (f"{one.type} {one.serial}, {one.owner}", partial(self.again, one.id, inspection=True)),
            (Message("home.other_instrument"), partial(self.begin, inspection=True)),
        ]
        text = [Message("home.about_inspection")]
        return self.app.open(Pick(self.app, Message("term.kind_inspection"), options, text))

    def discard(self, summary: Summary) -> None:
        drafts.discard(self.store, summary.id)
        self.app.page.resumed()
        self.app.tell(Message.of("home.was_discarded", id=summary.id), "good")

    def restore(self, record_id: str) -> None:
        drafts.restore(self.store, record_id)
        self.app.change_settings(resume=record_id)
        self.app.tell(Message.of("home.was_restored", id=record_id), "good")

    def _begin(self, procedure: Procedure, inspection: bool) -> None:
        open_record(
            self.app, starting.begin(self.store, procedure, inspection=inspection)
        ).lead_on()


def _described(procedure: Procedure) -> Message:
    what = f"{say(procedure.instrument)} {procedure.instrument_type}".strip()
    code = "home.control_procedure" if procedure.purpose == "control" else "home.procedure"
    return Message.of(code, instrument=what, designation=procedure.designation)
