"""Text for the screen. Every word passes through `plain`, so none is ever markup or an escape."""

import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from fieldkit.ascii import in_ascii
from fieldkit.language import say
from screens.theme import Role

_ascii = False


class Span(NamedTuple):
    text: str
    role: Role = "text"


Line = tuple[Span, ...]
BLANK: Line = ()


def use_ascii(wanted: bool) -> None:
    global _ascii
    _ascii = wanted


def is_ascii() -> bool:
    return _ascii


def plain(words: object) -> str:
    """A message, a value or a user's text as one line that the terminal can only show."""
    text = say(words).replace("\n", " ")
    return in_ascii(text) if _ascii else text


def capital(words: object) -> str:
    """Terms are kept in lower case, for use inside sentences. `pH` and `п-ксилол` stay so."""
    text = say(words)
    return text if text[1:2].isupper() or text[1:2] in ("-", "/") else text[:1].upper() + text[1:]


def span(words: object, role: Role = "text") -> Span:
    return Span(plain(words), role)


def cell(words: object, width: int, role: Role = "text", *, right: bool = False) -> Span:
    """Exactly `width` columns. What is cut short says so."""
    text, width = plain(words), max(width, 0)
    if cell_len(text) > width:
        mark = plain("…")
        text = set_cell_size(set_cell_size(text, max(width - len(mark), 0)) + mark, width)
    padding = " " * (width - cell_len(text))
    return Span(padding + text if right else text + padding, role)


def broken(words: object, width: int) -> list[str]:
    """The words in lines of at most `width`."""
    paragraphs = (plain(one) for one in say(words).split("\n"))
    return [line for one in paragraphs for line in textwrap.wrap(one, max(width, 1)) or [""]]


def wrap(words: object, width: int, role: Role = "text", lead: str = " ") -> list[Line]:
    """A paragraph. `lead` opens its first line, and the others hang under it."""
    lead = plain(lead)
    return [
        (Span((" " * len(lead) if index else lead) + text, role),)
        for index, text in enumerate(broken(words, width - len(lead) - 1))
    ]


def clipped(lines: list[Line], most: int) -> list[Line]:
    """At most so many lines of a paragraph. What is cut short says so."""
    if len(lines) <= most:
        return lines
    *whole, last = lines[:most]
    text, role = last[-1]
    return [*whole, (*last[:-1], cell(f"{text}  ", max(cell_len(text), 4), role))]


def spaced(cells: Iterable[Span]) -> Line:
    """A row of a table, with a space after each cell."""
    return tuple(part for one in cells for part in (one, Span(" ")))


def rule(width: int, title: object = "") -> Line:
    """A line across the screen, with a heading in it."""
    heading = span(f" {capital(title)} " if title else "", "heading")
    return span("─", "muted"), heading, span("─" * (width - 1 - length([heading])), "muted")


def length(line: Iterable[Span]) -> int:
    return sum(cell_len(one.text) for one in line)


def in_role(line: Line, role: Role) -> Line:
    return (Span("".join(one.text for one in line), role),)
