"""A page: what fills the terminal between the title and the keys.

Pages are drawn as lines on one Textual widget, and a key is dealt with before the next is read.
So what is typed ahead over a slow link lands in the right field, and only changed lines are sent.
"""

from typing import TYPE_CHECKING

from engine.message import Message
from screens import keys
from screens.keys import Key
from screens.text import Line

if TYPE_CHECKING:
    from screens.app import FieldkitApp


class Page:
    """Any method may raise a `Problem`: the app shows it and carries on."""

    help: Message | None = None
    # Whether the footer stands right under a short body, and not at the foot of the terminal.
    footer_follows = False

    def __init__(self, app: "FieldkitApp") -> None:
        self.app = app

    def title(self) -> object:
        raise NotImplementedError

    def subtitle(self) -> object:
        """The right end of the title bar."""
        return ""

    def body(self, width: int, height: int) -> list[Line]:
        """At most `height` lines."""
        raise NotImplementedError

    def footer(self, width: int, height: int) -> list[Line]:
        """Lines that stay above the keys while the body scrolls. `height` is the terminal's."""
        return []

    def keys(self) -> list[Key]:
        """Help and quitting are added to these."""
        return [Key(keys.BACK, Message("key.back"), self.close)]

    def press(self, key: str, character: str) -> None:
        """A key that `keys` does not name. `character` is empty unless it is printable."""

    def paste(self, text: str) -> None:
        """Text from the clipboard."""

    @property
    def typing(self) -> bool:
        """Whether the page holds text that is not accepted yet."""
        return False

    @property
    def unsaved(self) -> bool:
        """Whether quitting would lose something that `settle` cannot store."""
        return False

    def settle(self) -> None:
        """Accept what is typed, or raise. It precedes every key but Enter, Esc, help and undo."""

    def resumed(self) -> None:
        """The page above this one has closed."""

    def left(self) -> None:
        """The page is closing, or the app is."""

    def tick(self) -> None:
        """A minute has passed."""

    def close(self) -> None:
        self.app.close(self)
