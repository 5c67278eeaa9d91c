"""A document as plain data. Its strings are only ever text: no format reads markup in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from fieldkit.language import printable
from fieldkit.plots.model import Plot

# A subscript stands between two control characters, which a user's text has lost by then.
LOWER, RAISE = "\x0e", "\x0f"
DASH = "—"


def runs(text: str) -> list[tuple[str, bool]]:
    """The text's parts, each with whether it is a subscript."""
    parts = re.split(f"{LOWER}([^{LOWER}{RAISE}]*){RAISE}", text)
    return [(printable(part), bool(index % 2)) for index, part in enumerate(parts) if part]


def plain(text: str) -> str:
    return "".join(part for part, _ in runs(text))


@dataclass(frozen=True)
class Title:
    """The document's name, with the organisation's lines `above` it and its own `below`."""

    text: str
    above: Sequence[str] = ()
    below: Sequence[str] = ()


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """An `item` is one of a list; a `boxed` paragraph must not be overlooked."""

    text: str
    style: Literal["plain", "note", "strong", "item", "boxed"] = "plain"


@dataclass(frozen=True)
class Fields:
    """Labels with their values."""

    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    """Neighbours of one `group` share a heading above their own. `prose` is set to the left."""

    title: str
    group: str = ""
    prose: bool = False


@dataclass(frozen=True)
class Cell:
    text: str
    style: Literal["plain", "strong", "struck"] = "plain"


Row = Sequence[Cell | str | None]
"""None continues the cell above."""


@dataclass(frozen=True)
class Table:
    """The first column names the rows: it is repeated if the table has to be split."""

    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Figure:
    caption: str
    plot: Plot


@dataclass(frozen=True)
class Figures:
    figures: Sequence[Figure]
    across: Literal[1, 2] = 1


@dataclass(frozen=True)
class Signatures:
    """Each signer's post and name; `hints` stand under the lines for the signature and the name."""

    signers: Sequence[tuple[str, str]]
    hints: tuple[str, str]


@dataclass(frozen=True)
class Together:
    """Blocks that belong on one page, if they fit on one."""

    blocks: Sequence["Block"]


Block = Title | Heading | Paragraph | Fields | Table | Figures | Signatures | Together


@dataclass(frozen=True)
class Document:
    """Every page bears `name`, `footer` and, if there is one, the `mark`, such as ЧЕРНОВИК."""

    name: str
    author: str
    made: datetime
    mark: str
    footer: str
    blocks: Sequence[Block]
