"""A short form of options, which ends in doing something."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from engine.message import Message
from fieldkit.entry.form import Changes, Field
from fieldkit.entry.forms.builder import Fields
from screens import keys
from screens.form import FormPage
from screens.keys import Key

if TYPE_CHECKING:
    from screens.app import FieldkitApp

START = "f2"


class OptionsPage(FormPage):
    """Enter visits every option before it starts the work, so none is passed unseen."""

    def __init__(self, app: "FieldkitApp", **values: Any) -> None:
        super().__init__(app)
        self.values = values
        self.rebuild()

    @property
    def action(self) -> Message:
        raise NotImplementedError

    def start(self) -> None:
        raise NotImplementedError

    def check(self, values: dict[str, Any]) -> None:
        """Raise if an option is not fit to be kept."""

    def save(self, changes: Changes) -> None:
        values = self.values | {str(key): value or "" for (key,), value in changes.items()}
        self.check(values)
        self.values = values

    def finish(self, entered: bool) -> None:
        """A choice from a list starts nothing."""

    def keys(self) -> list[Key]:
        last = self.cursor.index == len(self.cursor.spots) - 1
        label = self.action if last else Message("key.onward")
        own = [Key(keys.ACCEPT, label, self._onward), Key(START, self.action, self.start, not last)]
        usual = super().keys()
        return own + [one for one in usual if one.key != keys.ACCEPT]

    def option(self, key: str, make: Callable[..., Field] = Fields.text, **more: Any) -> Field:
        """Its label is `office.<key>`, and its hint `office.<key>_hint`."""
        values = self.values | ({key: bool(self.values[key])} if make is Fields.flag else {})
        words = {"label": Message(f"office.{key}"), "hint": Message(f"office.{key}_hint")}
        return make(Fields(values), (key,), **words | more)

    def _onward(self) -> None:
        self.settle()
        if self.cursor.index == len(self.cursor.spots) - 1:
            self.start()
        else:
            self.cursor.move("down")
