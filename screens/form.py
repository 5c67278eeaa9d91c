"""A page of fields and grids. It is typed into like a spreadsheet, and Enter leads through it."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message, Place, Refusal
from fieldkit.entry.form import Action, Changes, Choice, Field, Row
from fieldkit.language import say
from screens import keys
from screens.dialogs import Pick, Prompt
from screens.keys import Key
from screens.page import Page
from screens.text import Line, capital, rule, wrap
from screens.widgets.editor import Editor
from screens.widgets.form_cursor import FormCursor
from screens.widgets.form_hint import hint_lines, how_to_answer
from screens.widgets.form_lines import FormLines
from screens.widgets.scrolling import Viewport

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_MOVES = ("up", "down", "left", "right", "tab", "shift+tab", "pageup", "pagedown", "home", "end")
_ANSWERS = {"+": True, "=": True, "-": False}  # "=" is the key of "+" in both layouts.


class FormPage(Page):
    """Give `rows` and `save`, and call `rebuild` when the page is made."""

    help = Message("help.form")
    footer_follows = True

    def __init__(self, app: "FieldkitApp") -> None:
        super().__init__(app)
        self.cursor = FormCursor()
        self.viewport = Viewport()
        self.editor: Editor | None = None

    def rows(self) -> Sequence[Row]:
        raise NotImplementedError

    def save(self, changes: Changes) -> None:
        """Store the changes, or raise a `Problem`."""
        raise NotImplementedError

    def finish(self, entered: bool) -> None:
        """Enter has passed the last field. `entered` says that it also stored something."""
        self.close()

    def marks(self) -> Mapping[Place, str]:
        return {}

    def is_required(self, field: Field) -> bool:
        return False

    def require_editable(self) -> None:
        """Raise if the form is only to be read."""

    def rebuild(self) -> None:
        self.cursor.load(self.rows())

    def enter(self, changes: Changes) -> None:
        """Store, then show. If that fails, the typed text stays in its field."""
        try:
            self.save(changes)
            self.editor = None
        except Refusal as refusal:
            # The cursor shows the place.
            unplaced = (Message(one.code, one.values) for one in refusal.messages)
            raise Refusal(*unplaced, file=refusal.file) from None
        finally:
            self.rebuild()

    @property
    def typing(self) -> bool:
        return self.editor is not None

    def settle(self) -> None:
        if self.editor and (field := self.cursor.field):
            if self.editor.text == field.text:
                self.editor = None
            else:
                self.enter(field.changes(self.editor.text))

    def keys(self) -> list[Key]:
        named = [Key(keys.ACCEPT, Message("key.onward"), self._accept)]
        if self.editor:
            named.append(Key(keys.BACK, Message("key.drop"), self.drop))
        else:
            named += super().keys()
        if adding := self._adding():
            named.append(Key(keys.ADD, Message("key.add"), partial(self._pick, adding)))
        if (row := self.cursor.row) and row.decisions:
            label = row.decisions[0].label if len(row.decisions) == 1 else Message("key.decide")
            named.append(Key(keys.DECIDE, label, self.decide))
        if row and row.removal:
            named.append(Key(keys.REMOVE, Message("key.remove"), partial(self._act, row.removal)))
        return named

    def press(self, key: str, character: str) -> None:
        if not (field := self.cursor.field) or (self.editor and self.editor.press(key, character)):
            return
        alone = bool(self.cursor.row and self.cursor.row.kind == "field")
        if key in ("left", "right") and alone and field.kind == "text":
            self._edit(field.text, key, character)
        elif key in _MOVES:
            self.settle()
            self.cursor.move(key)
        elif key == "delete" and field.text:
            self.require_open_row()
            self.enter(field.write(None))
        elif field.kind == "flag" and (character in _ANSWERS or character == " "):
            self._answer(field, _ANSWERS.get(character, not field.answer))
        elif character == " " and field.choices:
            self._pick(field)
        elif character and field.kind in ("choice", "add"):
            self._pick(field)
            self.app.page.press(key, character)
        elif character or (field.kind == "text" and key == "backspace"):
            self._edit(field.text if character in ("", " ") else "", key, character)

    def paste(self, text: str) -> None:
        if self.cursor.field and self.cursor.field.kind == "text":
            self.require_open_row()
            # Joined by a space, 12 and 345 would read as 12 345.
            if re.search(r"\d *[\r\n\t]\s*\d", text):
                raise Refusal.of("screen.one_value")
            editor = self.editor or Editor()
            editor.insert(text.strip())
            self.editor = editor

    def body(self, width: int, height: int) -> list[Line]:
        drawn = FormLines(self.cursor.rows, width, self.cursor.field, self.editor, self.marks())
        lines, first, last = drawn.draw()
        return self.viewport.around(lines, height, max(first, last - height + 3), last)

    def footer(self, width: int, height: int) -> list[Line]:
        return [rule(width), *self.hint(width)]

    def hint(self, width: int) -> list[Line]:
        """How to answer the field under the cursor. A notice takes most of its place."""
        if not (self.cursor.row and (field := self.cursor.field)):
            return []
        how = how_to_answer(field, self.is_required(field))
        if notice := self.app.notice:
            return wrap(how, width, "muted") if how and notice.role == "good" else []
        return hint_lines(self.cursor.row, field, how, width)

    def decide(self) -> None:
        if not (row := self.cursor.row):
            return
        if len(row.decisions) == 1:
            self._act(row.decisions[0])
        else:
            options = [(one.label, partial(self._act, one)) for one in row.decisions]
            self.app.open(Pick(self.app, Message("screen.decide"), options, [capital(row.remark)]))

    def is_open(self, field: Field) -> bool:
        return not field.text and (field.asked or self.is_required(field))

    def _answer(self, field: Field, answer: bool) -> None:
        """It leads to the next open field, but only Enter leaves the form."""
        self.enter(field.write(answer))
        if self.is_open(field):
            self.cursor.seek(self.is_open, self.cursor.index)

    def require_open_row(self) -> None:
        """The reading that was set aside is evidence, and its replacement would not count."""
        self.require_editable()
        if self.cursor.row and self.cursor.row.struck:
            raise Refusal.of("screen.row_set_aside")

    def _edit(self, text: str, key: str, character: str) -> None:
        self.require_open_row()
        self.editor = Editor(text)
        self.editor.press(key, character)

    def drop(self) -> None:
        if self.editor and self.editor.text:
            self.app.tell(Message.of("screen.dropped", typed=self.editor.text[:60]), "warning")
        self.editor = None

    def _accept(self) -> None:
        if not (field := self.cursor.field):
            return self.finish(False)
        entered = True
        if self.editor:
            self.settle()
        elif field.offer and not field.text:
            self.enter(field.write(field.offer.value))
        elif field.kind in ("choice", "add") and not field.text and self.is_required(field):
            return self._pick(field)
        elif self.holds(field):
            self.app.bell()
            code = "screen.answer_first" if field.kind == "flag" else "screen.value_first"
            return self.app.tell(Message(code), "warning")
        else:
            entered = False
        return self._advance(field, entered)

    def holds(self, field: Field) -> bool:
        """One Enter too many must not confirm a check, or shift the readings by a column."""
        if field.kind == "flag":
            return self.is_open(field)
        return not field.text and (field.needed or self.is_required(field))

    def _advance(self, left: Field, entered: bool) -> None:
        """From an empty field, to the next one to fill; from a filled one, to its neighbour."""
        if self.app.page is not self:
            return

        def wanted(field: Field) -> bool:
            return bool(left.text) or self.is_open(field)

        start = self.cursor.index + (left.kind != "add" or not entered)
        if not self.cursor.seek(wanted, start):
            self.finish(entered)

    def _adding(self) -> Field | None:
        """The nearest field that adds rows: the one below the cursor, else the one above."""
        at, fields = self.cursor.index, [field for _, field in self.cursor.spots]
        return next((one for one in fields[at:] + fields[:at][::-1] if one.kind == "add"), None)

    def _pick(self, field: Field) -> None:
        def choose(choice: Choice) -> None:
            self.cursor.seek(lambda one: one.place == field.place)
            self.enter(field.write(choice.value))
            self._advance(field, True)

        self.require_editable()
        labels = [say(one.label) for one in field.choices]
        now = field.text or (say(field.offer.label) if field.offer else "")
        options = [(one.label, partial(choose, one)) for one in field.choices]
        chosen = labels.index(now) if now in labels else 0
        self.app.open(Pick(self.app, field.label, options, chosen=chosen))

    def _act(self, action: Action) -> None:
        def apply(answer: str = "") -> None:
            self.enter(action.write(answer))
            if self.cursor.row and self.cursor.row.struck:
                self.cursor.seek(self.is_open, self.cursor.index)
            self.acted(action)

        self.require_editable()
        if action.question:
            self.app.open(Prompt(self.app, action.label, apply, [action.question]))
        else:
            apply()

    def acted(self, action: Action) -> None:
        """A row was removed, or a decision on it was stored."""
