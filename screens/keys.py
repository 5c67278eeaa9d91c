"""Which key does what. A key means the same on every page of its kind."""

from collections.abc import Callable
from typing import NamedTuple

from engine.message import Message
from fieldkit.language import tr

# Everywhere
HELP, QUIT, BACK, ACCEPT = "f1", "f10", "escape", "enter"
# The list of records
NEW, AGAIN, INSPECT, ARRIVALS, DISCARD, MENU = "f2", "f3", "f4", "f5", "f8", "f9"
# A record and its steps
ADD, WORKING, DECIDE, NEXT_STEP, REMOVE, REVIEW, UNDO = "f2", "f3", "f4", "f7", "f8", "f9", "ctrl+z"
FILES, TRACES, SOLUTIONS, CHARTS = "f5", "f6", "f5", "f6"
# The checklist and the protocol
PRINT, DETAILS, AMEND, JOURNAL, CERTIFICATE, ADOPT = "f2", "f4", "f4", "f5", "f6", "f6"
# A record, and the office's lists
HISTORY = "f8"

_SAME = {"ctrl+k": HELP, "ctrl+q": QUIT, "ctrl+c": QUIT, "ctrl+j": ACCEPT, "ctrl+h": "backspace"}
_LATIN_TWINS = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")
_NAMES = {"escape": "Esc", "delete": "Del", "pageup": "PgUp", "pagedown": "PgDn", "minus": "-"}


class Key(NamedTuple):
    """One that is not `in_bar` is still listed in the help."""

    key: str
    label: Message
    run: Callable[[], object]
    in_bar: bool = True

    @property
    def name(self) -> str:
        if self.key == "space":  # It bears no name on the keyboard.
            return tr("key.space")
        return _NAMES.get(self.key) or self.key.title()


def meant(key: str) -> str:
    """The key as the pages know it, whatever the layout and the terminal call it."""
    key = key.translate(_LATIN_TWINS)
    return _SAME.get(key, key)


def order(key: Key) -> tuple[int, str]:
    """Enter and Esc, then the F-keys as the keyboard has them, then the rest."""
    return (0 if key.key in (ACCEPT, BACK) else 1 if key.key[1:].isdecimal() else 2), key.key
