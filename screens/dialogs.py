"""Questions, which rise from the foot of the page that asks them, and a page of text to read."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Message, Problem
from engine.names import fold
from fieldkit.language import explain, say
from screens import keys
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, Span, capital, cell, clipped, in_role, rule, span, wrap
from screens.widgets.editor import Editor
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp

Option = tuple[object, Callable[[], object] | None]
"""A label, and what choosing it does once the question has closed."""


class Dialog(Page):
    def __init__(self, app: "FieldkitApp", heading: object, text: Sequence[object]) -> None:
        super().__init__(app)
        self.under = next(page for page in reversed(app.pages) if not isinstance(page, Dialog))
        self.heading = heading
        self.text = text

    def title(self) -> object:
        return self.under.title()

    def subtitle(self) -> object:
        return self.under.subtitle()

    def answer(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def body(self, width: int, height: int) -> list[Line]:
        text = clipped([line for one in self.text for line in wrap(one, width)], max(height - 7, 1))
        own = [rule(width, self.heading), *text, *[BLANK] * bool(text)]
        own += self.answer(width, height - len(own))
        room = height - len(own)
        behind = self.under.body(width, room)[:room] if room > 2 else []
        return [*(in_role(line, "muted") for line in behind), *[BLANK] * (room - len(behind)), *own]


class Pick(Dialog):
    """One of several. Typing narrows a long list."""

    help = Message("help.pick")

    def __init__(
        self,
        app: "FieldkitApp",
        heading: object,
        options: Sequence[Option],
        text: Sequence[object] = (),
        chosen: int = 0,
    ) -> None:
        super().__init__(app, heading, text)
        self.options = self.found = options
        self.cursor = Cursor(chosen)
        self.search = Editor()

    def keys(self) -> list[Key]:
        return [
            Key(keys.ACCEPT, Message("key.choose"), self._choose),
            Key(keys.BACK, Message("key.cancel"), self.close),
        ]

    def press(self, key: str, character: str) -> None:
        if not self.cursor.press(key, len(self.found)) and self.search.press(key, character):
            wanted = fold(self.search.text)
            self.found = [one for one in self.options if wanted in fold(say(one[0]))]
            self.cursor.index = 0

    def answer(self, width: int, height: int) -> list[Line]:
        search: list[Line] = []
        if self.search.text:
            search = [(span(Message("screen.search"), "muted"), *self.search.line(30))]

        def line(index: int) -> Line:
            return (cell(capital(self.found[index][0]), width - 3),)

        rows = self.cursor.rows(line, len(self.found), width, height - len(search))
        return search + (rows or wrap(Message("screen.nothing_found"), width, "warning"))

    def _choose(self) -> None:
        if self.found:
            self.app.dismiss(self)
            if act := self.found[self.cursor.index][1]:
                act()


def confirm(
    app: "FieldkitApp", heading: Message, text: object, label: Message, act: Callable[[], object]
) -> None:
    """Ask before something is replaced or removed. Enter alone cancels."""
    app.open(Pick(app, heading, [(Message("key.cancel"), None), (label, act)], [text]))


def confirm_replacing(app: "FieldkitApp", path: Path, write: Callable[[], object]) -> None:
    if path.is_file():
        confirm(app, Message("screen.file_exists"), path, Message("screen.replace"), write)
    else:
        write()


class Prompt(Dialog):
    """A line of text. If `accept` raises a `Problem`, the text stays with the reason."""

    help = Message("help.prompt")

    def __init__(
        self,
        app: "FieldkitApp",
        heading: object,
        accept: Callable[[str], object],
        text: Sequence[object] = (),
        typed: str = "",
    ) -> None:
        super().__init__(app, heading, text)
        self.accept = accept
        self.offered = typed
        self.editor = Editor(typed)

    @property
    def typing(self) -> bool:
        return bool(self.editor.text)

    @property
    def unsaved(self) -> bool:
        return self.editor.text not in ("", self.offered)

    def keys(self) -> list[Key]:
        return [
            Key(keys.ACCEPT, Message("key.accept"), self._accept),
            Key(keys.BACK, Message("key.cancel"), self.close),
        ]

    def press(self, key: str, character: str) -> None:
        self.editor.press(key, character)

    def paste(self, text: str) -> None:
        self.editor.insert(text.strip())

    def answer(self, width: int, height: int) -> list[Line]:
        return [(span("› "), *self.editor.line(width - 3))]

    def _accept(self) -> None:
        self.close()
        try:
            self.accept(self.editor.text.strip())
        except Exception:
            self.app.open(self)
            raise


class Scroll:
    """Long text, read from the top. It is laid out again only when the width changes."""

    def __init__(self, lay_out: Callable[[int], list[Line]]) -> None:
        self.lay_out = lay_out
        self.lines: list[Line] = []
        self.top = self.width = self.height = 0

    def forget(self) -> None:
        self.width = 0

    def press(self, key: str) -> None:
        page, count = max(self.height - 1, 1), len(self.lines)
        steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "space": page}
        self.top += (steps | {"home": -count, "end": count}).get(key, 0)

    def show(self, width: int, height: int) -> list[Line]:
        if width != self.width:
            self.width = width
            try:
                self.lines = self.lay_out(width)
            except Problem as problem:
                self.lines = wrap(explain(problem), width, "bad", " ✗ ")
        if len(self.lines) <= height:
            return self.lines
        self.height = height - 1
        self.top = max(min(self.top, len(self.lines) - self.height), 0)
        end = self.top + self.height
        place = Message.of("screen.lines", first=self.top + 1, last=end, count=len(self.lines))
        return [*self.lines[self.top : end], (cell(place, width - 1, "key", right=True), Span(" "))]


class Reader(Page):
    """A page of text. `lay_out` gives its lines for a width."""

    help = Message("help.reader")

    def __init__(
        self, app: "FieldkitApp", heading: object, lay_out: Callable[[int], list[Line]]
    ) -> None:
        super().__init__(app)
        self.heading = heading
        self.scroll = Scroll(lay_out)

    def title(self) -> object:
        return self.heading

    def press(self, key: str, character: str) -> None:
        self.scroll.press(key)

    def body(self, width: int, height: int) -> list[Line]:
        return self.scroll.show(width, height)
