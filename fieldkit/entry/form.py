"""A form as data: rows of fields, each knowing what a typed answer changes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from engine.message import Message, Place, Refusal
from fieldkit.language import say

if TYPE_CHECKING:
    from fieldkit.readers.model import Answers

Changes = dict[Place, Any]
"""Values by their places, as `drafts.enter` takes them."""


# No single letters: the key of a Latin "y" gives "н" under a Russian layout.
_ANSWERS = {"да": True, "yes": True, "нет": False, "no": False}
_NUMBER = re.compile(r"[0-9][0-9.,]*")


class Choice(NamedTuple):
    value: Any
    label: object


@dataclass(frozen=True)
class Field:
    """`text` is the stored value in words. `write` takes text, a choice's value, or None to clear.

    A `text` field's choices are only suggestions; an `add` field's make new rows. Enter leads to a
    field that is `asked`, takes the `offer` of an empty one, and does not pass an empty one that is
    `needed`. `allowed` stands beside the field, and `hint` is shown while the cursor is on it.
    """

    place: Place
    label: object
    text: str
    write: Callable[[Any], Changes]
    kind: Literal["text", "choice", "flag", "add"] = "text"
    unit: str = ""
    allowed: object = ""
    hint: object = ""
    asked: bool = False
    needed: bool = False
    offer: Choice | None = None
    choices: Sequence[Choice] = ()
    answer: bool | None = None
    paste: Callable[[str, "Answers"], Changes] | None = None

    def changes(self, typed: str) -> Changes:
        """What typed text changes. A suggestion may be typed by its name."""
        if not (typed := typed.strip()):
            return self.write(None)
        if self.kind == "flag":
            if typed.lower() not in _ANSWERS:
                raise Refusal.of("form.yes_or_no", typed=typed[:60])
            return self.write(_ANSWERS[typed.lower()])
        names = {say(one.label): one.value for one in reversed(self.choices)}
        # A reading typed a field too soon must not be kept as the name of a gas.
        if names and _NUMBER.fullmatch(typed) and not any(one[:1].isdigit() for one in names):
            raise Refusal.of("form.name_expected", typed=typed[:60])
        return self.write(names.get(typed, typed))


class Action(NamedTuple):
    """Something to do with a row. `write` takes the answer to `question`, if there is one."""

    label: Message
    write: Callable[[str], Changes]
    question: Message | None = None


@dataclass(frozen=True)
class Row:
    """A `field` row has a label and one field; a `check` row has the field first.

    The rows of a grid share `widths`: the label's, then each column's. `captions` and `figures`
    have `cells` of text in place of fields. `remark` follows the row; `struck` rows do not count.
    """

    kind: Literal["heading", "note", "field", "check", "grid", "captions", "figures"]
    label: object = ""
    fields: Sequence[Field] = ()
    cells: Sequence[object] = ()
    widths: Sequence[int] = ()
    remark: object = ""
    struck: bool = False
    removal: Action | None = None
    decisions: Sequence[Action] = ()


def flag_text(answer: bool | None) -> str:
    return "" if answer is None else say(Message("form.yes" if answer else "form.no"))
