"""Taking back the last entry, and saying what that changed."""

from typing import TYPE_CHECKING

from engine.message import Message, Place
from fieldkit.entry.opened import Opened
from fieldkit.entry.places import named_changes
from fieldkit.language import say

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_MOST_NAMED = 3


def undo(app: "FieldkitApp", opened: Opened) -> Place:
    """Gives the place of the change."""
    before = opened.verification
    opened.undo()
    changes = named_changes(opened.store, before, opened.verification)
    more = ["…"] * (len(changes) > _MOST_NAMED)
    named = "; ".join([*map(say, changes[:_MOST_NAMED]), *more])
    app.tell(Message.of("screen.undone", changes=named or Message("screen.last_entry")), "good")
    return changes[-1].place if changes else ()
