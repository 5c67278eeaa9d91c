"""A table in the current language, ready for a command to print or a screen to show."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from fieldkit import figures
from fieldkit.language import tr


class Row(NamedTuple):
    """`id` is the record that the row opens, if any. `alert`: failed, or overdue.

    Cells hold a user's text as it was typed: make them printable, and never read them as markup.
    """

    id: str
    cells: tuple[str, ...]
    alert: bool = False


class Table(NamedTuple):
    headings: tuple[str, ...]
    rows: list[Row]


def table(headings: Iterable[str], rows: Iterable[Row]) -> Table:
    """`headings` are message codes."""
    return Table(tuple(map(tr, headings)), list(rows))


@lru_cache(maxsize=4096)
def day_text(iso: str) -> str:
    """A summary's date as it is printed; none gives nothing."""
    try:
        return figures.day(date.fromisoformat(iso))
    except ValueError:
        return iso
