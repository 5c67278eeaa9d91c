"""A page of plots, one at a time, with zoom and pan by keys."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.plots import model
from fieldkit.plots.frame import WHOLE, magnified, ranges, zoomed
from fieldkit.plots.model import Plot
from fieldkit.plots.terminal import draw
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, Span, is_ascii, wrap
from screens.theme import Role

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_ROLES: dict[model.Role | None, Role] = {
    None: "muted",
    "signal": "text",
    "baseline": "good",
    "bound": "key",
    "noise": "good",
    "drift": "warning",
    "pulse": "bad",
    "centre": "good",
    "warning": "warning",
    "action": "bad",
    "limit": "bad",
}
# A factor, and a shift in widths of the view. `=` is `+` without Shift.
_ALONG = {"+": (2, 0), "=": (2, 0), "-": (0.5, 0), "left": (1, -0.25), "right": (1, 0.25)}
_ACROSS = {"pageup": (2, 0), "pagedown": (0.5, 0), "up": (1, 0.25), "down": (1, -0.25)}


class PlotPage(Page):
    """Give it `plots`; for words under each, override `notes`."""

    help = Message("view.help")

    def __init__(
        self, app: "FieldkitApp", heading: object, plots: Sequence[Plot], index: int = 0
    ) -> None:
        super().__init__(app)
        self.heading = heading
        self.plots = plots
        self.index = index
        self.window = WHOLE

    @property
    def plot(self) -> Plot:
        return self.plots[self.index]

    def notes(self, width: int) -> list[Line]:
        """What stands under the plot shown. It may take half of the page."""
        return []

    def show(self, index: int) -> None:
        self.index, self.window = index % len(self.plots), WHOLE

    def title(self) -> object:
        return self.heading

    def subtitle(self) -> object:
        place = Message.of("view.place", number=self.index + 1, count=len(self.plots))
        return place if len(self.plots) > 1 else ""

    def keys(self) -> list[Key]:
        named = [*super().keys(), Key("home", Message("view.whole"), self._reset, False)]
        if len(self.plots) > 1:
            named += [
                Key("tab", Message("view.next"), lambda: self.show(self.index + 1)),
                Key("shift+tab", Message("view.last"), lambda: self.show(self.index - 1), False),
            ]
        return named

    def press(self, key: str, character: str) -> None:
        if not self.plots:
            return
        if move := _ALONG.get(character or key):
            shown, whole = ranges(self.plot, self.window)[0], ranges(self.plot)[0]
            self.window = replace(self.window, x=zoomed(shown, whole, *move))
        elif move := _ACROSS.get(key):
            self.window = magnified(self.plot, self.window, *move)

    def body(self, width: int, height: int) -> list[Line]:
        if not self.plots:
            return [BLANK, *wrap(Message("view.nothing"), width)]
        notes = self.notes(width)[: height // 2]
        drawn = draw(self.plot, width - 2, height - len(notes), self.window, ascii_only=is_ascii())
        lines = [(Span(" "), *(Span(run.text, _ROLES[run.role]) for run in one)) for one in drawn]
        return [*lines, *notes]

    def footer(self, width: int, height: int) -> list[Line]:
        return [] if self.app.notice or not self.plots else wrap(self.hint(), width, "muted")

    def hint(self) -> Message:
        return Message("view.hint")

    def _reset(self) -> None:
        self.window = WHOLE
