"""What a piece of work found, as a page to read."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from engine.message import Message, Problem
from fieldkit.language import explain
from fieldkit.store.index import Summary
from screens import keys
from screens.dialogs import Reader
from screens.frame import LEADS
from screens.keys import Key
from screens.text import BLANK, Line, capital, rule, wrap
from screens.theme import Role

if TYPE_CHECKING:
    from screens.app import FieldkitApp


class Said(NamedTuple):
    """A paragraph, or the heading of those that follow."""

    words: object
    role: Role = "text"


def section(code: str, paragraphs: Iterable[Said]) -> list[Said]:
    """Nothing, if there is nothing under the heading."""
    found = list(paragraphs)
    return [Said(Message(code), "heading"), *found] if found else []


def faults(problems: Iterable[Problem]) -> list[Said]:
    return [Said(explain(one) if one.file else capital(explain(one)), "bad") for one in problems]


def named(record: Summary) -> str:
    """A record as a clerk knows it."""
    parts = record.id, f"{record.type} {record.serial}".strip(), record.owner
    return " · ".join(filter(None, parts))


class ReportPage(Reader):
    """Enter does what is `onward`; with nothing to do, it closes the page."""

    def __init__(
        self, app: "FieldkitApp", heading: object, said: Sequence[Said], onward: Key | None = None
    ) -> None:
        super().__init__(app, heading, self._lay_out)
        self.said, self.onward = said, onward

    def keys(self) -> list[Key]:
        onward = self.onward or Key(keys.ACCEPT, Message("office.close"), self.close)
        return [onward, *super().keys()]

    def _lay_out(self, width: int) -> list[Line]:
        lines = [BLANK]
        for words, role in self.said:
            if role == "heading":
                lines += [BLANK, rule(width, words)]
            else:
                lines += wrap(words, width, role, LEADS.get(role, "   "))
        return lines
