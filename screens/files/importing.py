"""From the chosen files to the record, with a question wherever there is a choice."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engine import fields
from engine.message import Message, Refusal
from engine.quantity import parse_in
from engine.record import SERIES_NAMES
from fieldkit.entry import typed
from fieldkit.entry.browsing import read_exports
from fieldkit.entry.files import DetectorFiles, about_peak, acquired_at
from fieldkit.entry.form import Changes
from fieldkit.filling.model import Export, Filled
from fieldkit.filling.runs import open_run
from fieldkit.language import say
from fieldkit.readers.model import NO_ANSWERS, Ambiguity, Answers
from screens.dialogs import Option, Pick, Prompt
from screens.files.blank import BlankPage
from screens.files.chooser import Chooser
from screens.files.storing import files_of, store
from screens.text import capital

if TYPE_CHECKING:
    from screens.record.step import StepPage


class Questions:
    """Chosen files, read again after each answer until `use` has no question left."""

    def __init__(
        self, step: "StepPage", use: Callable[[list[Export], Answers], object], paths: list[Path]
    ) -> None:
        self.app, self.use, self.paths = step.app, use, paths
        self.exports: list[Export] = []
        self.attempt(NO_ANSWERS)

    def attempt(self, answers: Answers) -> None:
        words = Message.of("files.reading", count=len(self.paths))
        self.app.slowly(words, partial(self._read, answers))

    def _read(self, answers: Answers) -> None:
        self.exports = self.exports or read_exports(self.paths)
        try:
            self.use(self.exports, answers)
        except Ambiguity as doubt:
            self._ask(doubt, answers)
        except Refusal as refusal:
            if not (reason := about_peak(refusal)):
                unplaced = (replace(one, place=()) for one in refusal.messages)
                raise Refusal(*unplaced, file=refusal.file) from None
            self._ask_retention(answers, [*filter(None, [refusal.file]), capital(reason)])

    def _ask(self, doubt: Ambiguity, answers: Answers) -> None:
        said = [capital(about_peak(doubt) or doubt.messages[0]), *doubt.preview]
        said = [doubt.file, *said] if doubt.file else said
        options: list[Option] = [
            # The space keeps the list from making MV of mV.
            (f" {say(one.label)}", partial(self.attempt, answers.settle(doubt, one)))
            for one in doubt.options
        ]
        own = {"peak_at": self._ask_retention, "signal_unit": self._ask_unit}.get(doubt.field)
        if own:
            options.append((f" {say(Message('files.other'))}", partial(own, answers, said)))
        self.app.open(Pick(self.app, Message("files.question"), options, said))

    def _ask_retention(self, answers: Answers, said: Sequence[object]) -> None:
        def accept(text: str) -> None:
            time = fields.positive(lambda one: parse_in(one, "s"))(text)
            self.attempt(replace(answers, peak_at=time))

        text = [*said, Message("files.type_retention")]
        self.app.open(Prompt(self.app, Message("files.question"), accept, text))

    def _ask_unit(self, answers: Answers, said: Sequence[object]) -> None:
        def accept(text: str) -> None:
            self.attempt(replace(answers, signal_unit=text))

        text = [*said, Message("files.type_unit")]
        self.app.open(Prompt(self.app, Message("files.question"), accept, text))


def choose_blank(step: "StepPage") -> None:
    def show(exports: list[Export], answers: Answers) -> None:
        run = open_run(exports[0], answers, files_of(step).destination())
        step.app.open(BlankPage(step, run))

    step.require_editable()
    step.app.open(Chooser(step.app, Message("files.blank_title"), partial(Questions, step, show)))


class SeriesImport:
    """Nothing is stored until the last question is answered, and then all in one entry."""

    def __init__(self, step: "StepPage") -> None:
        step.require_editable()
        self.step, self.app = step, step.app
        self.name = next(one for one in SERIES_NAMES if one == step.step.name)
        self.series = self.files.edits(self.name).series
        if not (count := self.series.count):
            self._choose(adding=False)
            return
        options: list[Option] = [
            (Message.of("files.add", number=count + 1), partial(self._choose, adding=True)),
            (Message("files.replace"), partial(self._choose, adding=False)),
        ]
        text = [Message.of("files.has_injections", count=count)]
        self.app.open(Pick(self.app, Message("files.key"), options, text))

    @property
    def files(self) -> DetectorFiles:
        return files_of(self.step)

    def _choose(self, adding: bool) -> None:
        take = partial(Questions, self.step, partial(self._use, adding))
        replacing = self.series.count and not adding
        title = Message("files.replace_title" if replacing else "files.series_title")
        self.app.open(Chooser(self.app, title, take, self.series.count * adding + 1))

    def _use(self, adding: bool, exports: list[Export], answers: Answers) -> None:
        filled = self.files.read(self.name, exports, answers, adding)
        keep = partial(self._store, filled, exports)
        if adding:
            return keep(self.files.added(self.name, filled))

        def dated(at: str) -> None:
            keep(self.files.replaced(self.name, filled, at))

        held, now, theirs = self.series.at, typed.this_minute(), acquired_at(filled)
        times = {now: "files.time_now"}
        if held:
            times = {held.isoformat(): "files.time_held"} | (times if self.series.count else {})
        if theirs:
            times.setdefault(theirs.isoformat(), "files.time_of_files")
        if len(times) == 1:
            return dated(next(iter(times)))
        options: list[Option] = [
            (Message.of(code, at=fields.parse_moment(at)), partial(dated, at))
            for at, code in times.items()
        ]
        text = [Message("files.clock_doubt")] if theirs else []
        return self.app.open(Pick(self.app, Message("files.which_time"), options, text))

    def _store(self, filled: Filled, exports: list[Export], changes: Changes) -> None:
        sources = filled.values["sources"]
        code = "files.table_taken" if sources[0]["figures"] == "table" else "files.taken"
        done = Message.of(code, count=len(sources))
        store(self.step, changes, done, filled.remarks, [one.data for one in exports])
        self.step.cursor.seek_unanswered()
