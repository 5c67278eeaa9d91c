"""What the engine says: a code with values. `fieldkit.language` turns it into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

Place = tuple[str | int, ...]
"""A path into a record or a procedure, with lists counted from 0: ("detectors", 0, "unit")."""


@dataclass(frozen=True)
class Words:
    """A text from a procedure file, which carries its own translation."""

    ru: str
    en: str


@dataclass(frozen=True)
class Message:
    """`code` names an entry in `data/translations`: `gap.too_few` is `too_few` in `gap.toml`.

    Values are text, numbers, dates, units, quantities, `Words`, messages or lists of them.
    """

    code: str
    values: Mapping[str, object] = field(default_factory=dict)
    place: Place = ()

    @classmethod
    def of(cls, code: str, /, **values: object) -> Self:
        return cls(code, values)

    def at(self, *place: str | int) -> Self:
        """The same message, about something inside `place`."""
        return replace(self, place=(*place, *self.place))


class Problem(Exception):
    """Something the user is told in words, with the file it concerns (if any)."""

    def __init__(self, *messages: Message, file: str | None = None) -> None:
        super().__init__(*messages)
        self.messages = messages
        self.file = file

    @classmethod
    def of(cls, code: str, /, **values: object) -> Self:
        return cls(Message(code, values))

    @property
    def code(self) -> str:
        return self.messages[0].code

    def at(self, *place: str | int) -> Self:
        self.messages = tuple(message.at(*place) for message in self.messages)
        return self

    def in_file(self, file: object) -> Self:
        """Name the file, unless a more exact one is named already."""
        self.file = self.file or str(file)
        return self


class Refusal(Problem):
    """The input is bad. Commands exit with 2."""


class Failure(Problem):
    """The input is good but the job could not be done. Commands exit with 1."""
