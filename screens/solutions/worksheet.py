"""The page on which a solution is weighed, diluted or planned, with its result in sight."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from engine.message import Message, Place
from engine.solutions.recipe import Solution
from fieldkit.entry.form import Changes, Row
from fieldkit.entry.solution_form import SolutionForm
from fieldkit.entry.solutions import Way, Worksheet
from fieldkit.solutions.account import sections
from fieldkit.solutions.files import rules_for
from screens import keys
from screens.dialogs import Reader, confirm
from screens.form import FormPage
from screens.keys import Key
from screens.solutions.account import AccountPage, result_lines
from screens.text import Line, capital, clipped, rule, wrap

if TYPE_CHECKING:
    from screens.app import FieldkitApp

WAYS: dict[Way, str] = {"weigh": "shelf.weigh", "dilute": "shelf.dilute", "plan": "shelf.plan"}
_RULES, _ANEW = "f5", "f6"


class WorksheetPage(FormPage):
    """`keep` takes the finished solution, once this page has closed."""

    help = Message("shelf.help_form")

    def __init__(
        self, app: "FieldkitApp", sheet: Worksheet, keep: Callable[[Solution], None]
    ) -> None:
        super().__init__(app)
        self.sheet, self.keep = sheet, keep
        self._from_top()
        if sheet.resumed:
            app.tell(Message("shelf.resumed"), "warning")

    def title(self) -> object:
        return Message(WAYS[self.sheet.way])

    def rows(self) -> Sequence[Row]:
        return SolutionForm(self.sheet).rows

    def save(self, changes: Changes) -> None:
        self.sheet.enter(changes)

    def marks(self) -> Mapping[Place, str]:
        return {one.place: "!" for one in self.sheet.faults}

    def keys(self) -> list[Key]:
        named = [
            *super().keys(),
            Key(keys.WORKING, Message("shelf.result"), lambda: self.finish(False)),
            Key(_ANEW, Message("shelf.anew"), self._anew),
        ]
        ruled = "procedure" in self.sheet.texts
        return [*named, Key(_RULES, Message("shelf.rules"), self._rules)] if ruled else named

    def footer(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        if prepared := self.sheet.prepared:
            lines = result_lines(prepared, sections(prepared)[0], width)
        for fault in self.sheet.faults:
            lines += wrap(capital(fault), width, "bad", " ! ")
        return [rule(width), *clipped(lines, height // 4), *self.hint(width)]

    def finish(self, entered: bool) -> None:
        if not (prepared := self.sheet.prepared):
            obstacle = self.sheet.obstacles[0]
            self.cursor.go_to(obstacle.place)
            lacking = obstacle.code == "value.key_required"
            self.app.tell(Message("shelf.lacking") if lacking else capital(obstacle), "warning")
        elif self.sheet.way == "plan":
            follow = Key(keys.ACCEPT, Message("shelf.follow"), self._follow)
            self.app.open(AccountPage(self.app, prepared, follow))
        else:
            keep = Key(keys.ACCEPT, Message("shelf.keep"), lambda: self._keep(prepared.solution))
            self.app.open(AccountPage(self.app, prepared, keep))

    def _from_top(self) -> None:
        self.rebuild()
        self.cursor.index = 0
        if "procedure" in self.sheet.texts:
            self.cursor.seek_unanswered()

    def _keep(self, solution: Solution) -> None:
        self.close()
        self.keep(solution)
        self.sheet.clear()

    def _follow(self) -> None:
        """A plan is not kept: only what was really pipetted is."""
        made, steps = Worksheet(self.sheet.home, "dilute"), self.sheet.as_planned()

        def follow() -> None:
            made.clear()
            made.enter(steps)
            self.sheet.clear()
            self.sheet, self.editor = made, None
            self.app.close(self.app.page)
            self.rebuild()
            self.cursor.seek(lambda one: one.place == ("dilutions", 0, "aliquot"))
            self.app.tell(Message("shelf.correct"))

        self._confirm(Message("shelf.other_unfinished"), follow) if made.resumed else follow()

    def _anew(self) -> None:
        def clear() -> None:
            self.sheet.clear()
            self._from_top()

        self._confirm(Message("shelf.will_clear"), clear)

    def _confirm(self, text: Message, clear: Callable[[], None]) -> None:
        confirm(self.app, Message("shelf.anew"), text, Message("shelf.clear"), clear)

    def _rules(self) -> None:
        rules = rules_for(self.sheet.texts["procedure"])

        def lay_out(width: int) -> list[Line]:
            return [line for one in rules.instructions for line in wrap(one, width, lead=" - ")]

        title = Message.of("solution.rules_title", designation=rules.designation)
        self.app.open(Reader(self.app, title, lay_out))
