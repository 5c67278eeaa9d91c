"""Choosing files by keys. They are taken in the order in which they were marked."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Message, Refusal
from fieldkit.entry import browsing
from fieldkit.entry.browsing import Item
from fieldkit.language import explain, say
from screens import keys
from screens.keys import Key
from screens.page import Page
from screens.text import Line, Span, cell, plain, rule, span, wrap
from screens.widgets.editor import Editor
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_ALL = "f2"


class Chooser(Page):
    """It stays open under whatever `take` asks or refuses. `first` numbers the first injection;
    with none, only one file can be chosen."""

    help = Message("files.help")

    def __init__(
        self,
        app: "FieldkitApp",
        heading: object,
        take: Callable[[list[Path]], object],
        first: int | None = None,
    ) -> None:
        super().__init__(app)
        self.heading, self.take, self.first = heading, take, first
        self.marked: list[Path] = []
        self.editor, self.cursor = Editor(), Cursor()
        self.folder: Path | None = browsing.last_folder(app.store.home)
        self.items: list[Item] = []
        try:
            self._go(self.folder)
        except Refusal as refusal:
            app.tell(explain(refusal), "bad")

    @property
    def shown(self) -> list[Item]:
        """The way up comes first, until a name is being typed."""
        if self.editor.text and not browsing.is_path(self.editor.text):
            return [one for one in self.items if browsing.matches(one.name, self.editor.text)]
        return [Item(self.folder / "..", True), *self.items] if self.folder else self.items

    @property
    def current(self) -> Item | None:
        shown = self.shown
        return shown[min(self.cursor.index, len(shown) - 1)] if shown else None

    @property
    def typing(self) -> bool:
        return bool(self.editor.text)

    def title(self) -> object:
        return self.heading

    def subtitle(self) -> object:
        return Message.of("files.marked", count=len(self.marked)) if self.marked else ""

    def keys(self) -> list[Key]:
        opens = browsing.is_path(self.editor.text) or (self.current and self.current.is_folder)
        reading = Message("files.read_marked" if self.marked else "files.read")
        named = [Key(keys.ACCEPT, Message("key.open") if opens else reading, self._accept)]
        if self.editor.text:
            named.append(Key(keys.BACK, Message("key.drop"), self._drop))
        else:
            named.append(Key(keys.BACK, Message("key.cancel"), self.close))
        if self.first:
            label = Message("key.unmark_all" if self._all_marked() else "key.mark_all")
            named.append(Key(_ALL, label, self._mark_all))
        if self.marked:
            named.append(Key(keys.FILES, reading, lambda: self._take(self.marked), bool(opens)))
        return named

    def press(self, key: str, character: str) -> None:
        text = self.editor.text
        if key == "insert" or (character == " " and not browsing.is_path(text)):
            self._mark()
        elif key in ("backspace", "left") and not text:
            self._up()
        elif (text or character) and self.editor.press(key, character):
            self.cursor.index = 0
        else:
            self.cursor.press(key, len(self.shown))

    def paste(self, text: str) -> None:
        """Several lines are several files, as a file manager copies them."""
        lines = [line for line in text.splitlines() if line.strip()]
        if len(lines) < 2:
            self.editor.insert(text.strip())
            self.cursor.index = 0
        elif not self.first:
            raise Refusal.of("files.only_one")
        else:
            paths = [browsing.typed_path(line, self.folder) for line in lines]
            self._go(paths[0].parent)
            self.marked = list(dict.fromkeys([*self.marked, *paths]))

    def body(self, width: int, height: int) -> list[Line]:
        shown, folder = self.shown, plain(self.folder or Message("files.drives"))
        folder = folder if len(folder) < width - 2 else f"...{folder[5 - width :]}"
        label = span(Message("files.name_or_path"), "muted")
        typed = Span(" "), label, Span(" "), *self.editor.line(width - len(label.text) - 3)

        def line(index: int) -> Line:
            one = shown[index]
            if one.is_folder:
                return Span(" " * 6), cell(f"{one.name.rstrip('/')}/", width - 9, "heading")
            box = f"[{self._number(one.path) or '':>2}]" if self.first else ""
            return cell(box, 6, "key"), cell(one.name, width - 9)

        rows = self.cursor.rows(line, len(shown), width, height - 3)
        rows = rows or wrap(Message("screen.nothing_found"), width, "warning")
        return [(Span(" "), cell(folder, width - 1, "heading")), typed, rule(width), *rows]

    def footer(self, width: int, height: int) -> list[Line]:
        if not self.marked:
            hint = Message("files.hint_series" if self.first else "files.hint_blank")
            return [rule(width), *([] if self.app.notice else wrap(hint, width, "muted"))]
        names = (f"[{self._number(one)}]{browsing.export_name(one)}" for one in self.marked)
        order, most = wrap("   ".join(map(say, names)), width), height // 6
        order = order if len(order) <= most else [*order[: most - 2], (span(" …"),), order[-1]]
        return [rule(width, Message("files.order")), *order]

    def _number(self, path: Path) -> int | None:
        return self.marked.index(path) + (self.first or 1) if path in self.marked else None

    def _files(self) -> list[Path]:
        return [one.path for one in self.shown if not one.is_folder]

    def _all_marked(self) -> bool:
        return bool(self.marked) and set(self._files()) <= set(self.marked)

    def _mark_all(self) -> None:
        every = [] if self._all_marked() else [*self.marked, *self._files()]
        self.marked = list(dict.fromkeys(every))
        if self.marked and self.current and self.current.is_folder:
            self.cursor.index = [one.is_folder for one in self.shown].count(True)

    def _mark(self) -> None:
        if self.first and (one := self.current) and not one.is_folder:
            others = [path for path in self.marked if path != one.path]
            self.marked = others if one.path in self.marked else [*others, one.path]
        self.cursor.press("down", len(self.shown))

    def _drop(self) -> None:
        self.editor = Editor()

    def _go(self, folder: Path | None) -> None:
        self.items, left = browsing.listing(folder), self.folder
        self.folder, self.editor = folder, Editor()
        paths = [one.path for one in self.shown]
        self.cursor = Cursor(paths.index(left) if left in paths else int(bool(folder)))

    def _up(self) -> None:
        if self.folder:
            self._go(browsing.above(self.folder))

    def _accept(self) -> None:
        if browsing.is_path(self.editor.text):
            self._follow(browsing.typed_path(self.editor.text, self.folder))
        elif (one := self.current) and one.is_folder:
            self._up() if one.name == ".." else self._go(one.path)
        elif self.marked or one:
            self._take(self.marked or ([one.path] if one else []))

    def _follow(self, path: Path) -> None:
        if browsing.is_folder(path):
            self._go(path)
        elif "*" in path.name:
            self._go(path.parent)
            self.editor, self.cursor = Editor(path.name), Cursor()
        elif self.marked:
            self.marked, self.editor = list(dict.fromkeys([*self.marked, path])), Editor()
        else:
            self._take([path])

    def _take(self, paths: list[Path]) -> None:
        if browsing.is_folder(folder := paths[-1].parent):
            browsing.remember_folder(self.app.store.home, folder)
        self.take(paths)
