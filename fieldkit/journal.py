"""The journal: who changed which field of a record, when, and from what to what."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple, Self

from engine.message import Message, Place
from fieldkit import clock
from fieldkit.language import spell_place
from fieldkit.store.document import random_letters

Action = Literal["begin", "enter", "undo", "adopt", "discard", "restore", "amend", "seal", "fork"]


class Change(NamedTuple):
    """Values are job data; None is no value."""

    place: Place
    old: Any
    new: Any


@dataclass(frozen=True)
class JournalEntry:
    """`about` is the id of the entry undone, the reason for amending, or the job's file name."""

    id: str
    at: datetime
    by: str
    action: Action
    changes: tuple[Change, ...] = ()
    about: str = ""

    @classmethod
    def new(cls, by: str, action: Action, changes: Sequence[Change] = (), about: str = "") -> Self:
        return cls(random_letters(12), clock.now(), by, action, tuple(changes), about)

    @classmethod
    def load(cls, data: dict[str, Any]) -> Self:
        changes = tuple(
            Change(tuple(one["place"]), one["old"], one["new"]) for one in data["changes"]
        )
        at = datetime.fromisoformat(data["at"])
        return cls(data["id"], at, data["by"], data["action"], changes, data["about"])

    def dump(self) -> dict[str, Any]:
        changes = [one._asdict() | {"place": list(one.place)} for one in self.changes]
        return vars(self) | {"at": self.at.isoformat(), "changes": changes}


def differences(old: Any, new: Any, place: Place = ()) -> Iterator[Change]:
    """The changes that, made in order with `put`, turn `old` into `new`."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), (*place, key))
    elif isinstance(old, list) and isinstance(new, list) and _lines_up(old, new):
        for index, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, (*place, index))
        yield from (Change((*place, at), None, new[at]) for at in range(len(old), len(new)))
        yield from (
            Change((*place, at), old[at], None) for at in range(len(old) - 1, len(new) - 1, -1)
        )
    else:
        yield Change(place, old, new)


def _lines_up(old: list[Any], new: list[Any]) -> bool:
    """Whether an index means the same item in both: nothing was taken from the middle."""
    return len(old) == len(new) or old[: len(new)] == new[: len(old)]


def value_at(data: Any, place: Place) -> Any:
    for part in place:
        try:
            data = data[part]
        except (LookupError, TypeError):
            return None
    return data


def put(data: Any, place: Place, value: Any) -> None:
    """Set a value, making the tables on the way. None removes it; the next index appends."""
    part, rest = place[0], place[1:]
    present = value_at(data, (part,)) is not None
    if value is None and not present:
        return
    if value is None and not rest:
        del data[part]
    elif rest and present:
        put(data[part], rest, value)
    elif rest:
        put(data, (part,), [] if isinstance(rest[0], int) else {})
        put(data[part], rest, value)
    elif isinstance(part, int) and not present:
        data.append(value)
    else:
        data[part] = value


def overlap(one: Place, other: Place) -> bool:
    """Whether one place is the other, or lies inside it."""
    return one[: len(other)] == other[: len(one)]


def leaves(change: Change) -> Iterator[Change]:
    """A change field by field, for people to read."""
    old, new = (value if isinstance(value, dict) else {} for value in change[1:])
    tables = [one for value in change[1:] if isinstance(value, list) for one in value]
    if old or new:
        for key in old | new:
            yield from leaves(Change((*change.place, key), old.get(key), new.get(key)))
    elif any(isinstance(one, dict) for one in tables):
        for index in range(len(tables)):
            pair = (value_at(value, (index,)) for value in change[1:])
            yield from leaves(Change((*change.place, index), *pair))
    elif change.old != change.new:
        yield change


def describe(entry: JournalEntry) -> list[Message]:
    """Who did what and when, then a line for each field."""
    action = Message.of(f"journal.{entry.action}", about=entry.about)
    return [
        Message.of("journal.heading", at=entry.at, by=entry.by or "—", action=action),
        *(describe_change(leaf) for change in entry.changes for leaf in leaves(change)),
    ]


def describe_change(change: Change) -> Message:
    old, new = ("—" if value is None else _exact(value) for value in change[1:])
    return Message.of("journal.change", field=spell_place(change.place), old=old, new=new)


def _exact(value: Any) -> str:
    """As stored, to the last digit."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
