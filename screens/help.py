"""Help on a page. Its list of keys is a menu too, for terminals that swallow the F-keys."""

from typing import TYPE_CHECKING

from engine.message import Message
from screens import keys
from screens.keys import Key
from screens.page import Page
from screens.text import Line, cell, clipped, rule, span, wrap
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp


class HelpPage(Page):
    def __init__(self, app: "FieldkitApp", about: Page) -> None:
        super().__init__(app)
        self.about = about
        self.cursor = Cursor()

    @property
    def actions(self) -> list[Key]:
        named = [one for one in self.app.page_keys(self.about) if one.key != keys.HELP]
        return sorted(named, key=lambda one: one.key in (keys.ACCEPT, keys.BACK))

    def title(self) -> object:
        return Message.of("help.title", page=self.about.title())

    def keys(self) -> list[Key]:
        return [Key(keys.ACCEPT, Message("key.do"), self._do), *super().keys()]

    def press(self, key: str, character: str) -> None:
        self.cursor.press(key, len(self.actions))

    def body(self, width: int, height: int) -> list[Line]:
        text = clipped(wrap(self.about.help or "", min(width, 100)), height - 6)
        actions = self.actions
        widest = max(len(one.name) for one in actions)

        def line(index: int) -> Line:
            return cell(actions[index].name, widest + 2, "key"), span(actions[index].label)

        lines = [*text, rule(width, Message("help.keys"))]
        return lines + self.cursor.rows(line, len(actions), width, height - len(lines))

    def _do(self) -> None:
        key = self.actions[self.cursor.index]
        self.close()
        self.app.use_key(key)
