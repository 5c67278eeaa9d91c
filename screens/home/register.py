"""The register of standards, with their expiry dates."""

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING

from engine.message import Message
from engine.record import Standard
from fieldkit import clock, standards
from fieldkit.drafts import author
from fieldkit.entry.form import Changes, Row
from fieldkit.entry.forms.standards import described
from fieldkit.entry.register import RegisterEntry
from screens import keys
from screens.dialogs import Option, Pick, confirm
from screens.form import FormPage
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, Span, capital, cell, clipped, rule, spaced, wrap
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_SOON = timedelta(days=30)


class RegisterPage(Page):
    help = Message("help.register")

    def __init__(self, app: "FieldkitApp") -> None:
        super().__init__(app)
        self.cursor = Cursor()
        self.resumed()

    def resumed(self) -> None:
        self.standards = standards.registered(self.app.store)
        self.cursor.press("", len(self.standards))

    def title(self) -> object:
        return Message("home.register")

    def keys(self) -> list[Key]:
        named = [Key(keys.ADD, Message("key.add"), lambda: self._edit(None)), *super().keys()]
        if self.standards:
            chosen = self.standards[self.cursor.index]
            named.insert(0, Key(keys.ACCEPT, Message("key.edit"), lambda: self._edit(chosen)))
            named.append(Key(keys.REMOVE, Message("key.remove"), lambda: self._remove(chosen)))
        return named

    def press(self, key: str, character: str) -> None:
        self.cursor.press(key, len(self.standards))

    def body(self, width: int, height: int) -> list[Line]:
        if not self.standards:
            return [BLANK, *wrap(Message("home.empty_register"), width, lead="   ")]
        widths = {
            "term.number": 18,
            "term.name": width - 57,
            "home.lot": 12,
            "term.valid_until": 24,
        }
        headings = (cell(capital(Message(code)), size, "heading") for code, size in widths.items())

        def line(index: int) -> Line:
            one, today = self.standards[index], clock.today()
            until = one.valid_until or today
            texts = one.number, one.name, one.serial or one.year or ""
            cells = (
                cell(text, size - 1) for text, size in zip(texts, widths.values(), strict=False)
            )
            state = cell(until, 24, "good")
            if until < today:
                state = cell(Message.of("home.expired", until=until), 24, "bad")
            elif until < today + _SOON:
                state = cell(Message.of("home.expiring", until=until), 24, "warning")
            return *spaced(cells), state

        rows = self.cursor.rows(line, len(self.standards), width, height - 1)
        return [(Span("  "), *headings), *rows]

    def footer(self, width: int, height: int) -> list[Line]:
        if not self.standards:
            return []
        lines = clipped(wrap(self.standards[self.cursor.index].name, width), 2)
        return [rule(width), *lines, *[BLANK] * (2 - len(lines))]

    def _edit(self, standard: Standard | None) -> None:
        self.app.open(StandardPage(self.app, standard))

    def _remove(self, standard: Standard) -> None:
        def remove() -> None:
            standards.unregister(self.app.store, standard, author(self.app.store))
            self.resumed()

        confirm(
            self.app, Message("home.unregister"), described(standard), Message("key.remove"), remove
        )


class StandardPage(FormPage):
    def __init__(self, app: "FieldkitApp", standard: Standard | None) -> None:
        super().__init__(app)
        self.entry = RegisterEntry(app.store, standard)
        self.rebuild()

    def title(self) -> object:
        return Message("home.register")

    def subtitle(self) -> object:
        return Message("screen.unsaved") if self.entry.unsaved else ""

    @property
    def unsaved(self) -> bool:
        return self.entry.unsaved

    def rows(self) -> Sequence[Row]:
        return self.entry.rows()

    def save(self, changes: Changes) -> None:
        self.entry.enter(changes)

    def close(self) -> None:
        if not self.entry.unsaved:
            return super().close()
        options: list[Option] = [
            (Message("home.fill_in"), None),
            (Message("screen.leave"), super().close),
        ]
        text = [Message("home.standard_unfinished")]
        return self.app.open(Pick(self.app, Message("screen.unsaved"), options, text))
