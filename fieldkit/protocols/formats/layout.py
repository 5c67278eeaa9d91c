"""Fitting a table to a width in characters. Every format lays its tables out by this."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile
from operator import not_
from typing import NamedTuple

from rich.cells import cell_len

from fieldkit.protocols.model import Cell, Column, Table, plain

_LONGEST_WORD = 22
"""A longer word may be broken anywhere."""
_PROSE_TAKES = 4
"""Of the width left over, against a column of figures."""
_SHORT_PHRASE = 24
"""A figure with its unit, or a date with its time, stays on one line if there is room."""


class Placed(NamedTuple):
    """A cell, where it starts, and how many columns and rows it takes."""

    cell: Cell
    row: int
    column: int
    across: int
    down: int


@dataclass(frozen=True)
class Grid:
    """A table, or a part of one, that fits. `None` in a row continues the cell above.

    `widths` are what the texts need; `shares` have the padding too, and fill the whole width.
    """

    columns: list[Column]
    rows: list[list[Cell | None]]
    widths: list[int]
    shares: list[float]

    @property
    def groups(self) -> list[tuple[str, int, int]]:
        """Each shared heading's text, first column and span; a lone column has no text."""
        return [(self.columns[one[0]].group, one[0], len(one)) for one in _grouped(self.columns)]

    @property
    def head(self) -> int:
        """How many rows the headings take."""
        return 2 if any(column.group for column in self.columns) else 1

    def placed(self) -> Iterator[Placed]:
        """The headings and then the cells, in reading order."""
        for text, first, span in self.groups:
            title = text or self.columns[first].title
            yield Placed(Cell(title), 0, first, span, 1 if text else self.head)
        for index, column in enumerate(self.columns):
            if column.group:
                yield Placed(Cell(column.title), 1, index, 1, 1)
        for row, cells in enumerate(self.rows):
            for index, cell in enumerate(cells):
                if cell:
                    continued = takewhile(not_, (below[index] for below in self.rows[row + 1 :]))
                    yield Placed(cell, self.head + row, index, 1, 1 + len(list(continued)))


def grids(table: Table, width: int, padding: int) -> Iterator[Grid]:
    """The table whole, or in parts that each begin with its first column.

    `padding` is what a column takes beyond its text.
    """
    rows = [[Cell(one) if isinstance(one, str) else one for one in row] for row in table.rows]
    sizes = [_sizes(column, [row[n] for row in rows]) for n, column in enumerate(table.columns)]
    _widen_for_groups(table.columns, sizes, padding)

    def fits(indexes: Sequence[int]) -> bool:
        return sum(sizes[index][0] + padding for index in indexes) <= width

    parts = [[0]]
    for group in _grouped(table.columns)[1:]:
        for unit in [group] if fits([0, *group]) else [[index] for index in group]:
            if len(parts[-1]) > 1 and not fits([*parts[-1], *unit]):
                parts.append([0])
            parts[-1] += unit
    for part in parts:
        columns, kept = [table.columns[n] for n in part], [[row[n] for n in part] for row in rows]
        kept = _filled(kept) if len(parts) > 1 else kept
        names = _sizes(columns[0], [row[0] for row in kept])
        widths = _shared([names, *(sizes[n] for n in part[1:])], width - padding * len(part))
        takes = [_PROSE_TAKES if column.prose else 1 for column in columns]
        spare = max(width - padding * len(part) - sum(widths), 0) / sum(takes)
        shares = [one + padding + spare * take for one, take in zip(widths, takes, strict=True)]
        yield Grid(columns, kept, widths, shares)


def _filled(rows: list[list[Cell | None]]) -> list[list[Cell | None]]:
    """Without the rows that a part has nothing for. What ran down rows 1 to 8 is named `1–8`."""
    kept: list[list[Cell | None]] = []
    first = None
    for name, *cells in rows:
        if any(cell and cell.text for cell in cells):
            kept.append([first := name, *cells])
        elif first and name and not any(cells):
            kept[-1][0] = Cell(f"{first.text}–{name.text}")
    return kept


def pieces(word: str, width: int) -> Iterator[str]:
    """Where a word too long for `width` may break: after a slash, so as to keep figures whole."""
    for piece in re.split(r"(?<=/)|(?<=\))(?=·)|(?<=·)(?=[(√])", word):
        yield from [piece] if cell_len(piece) <= width else piece


def _grouped(columns: Sequence[Column]) -> list[list[int]]:
    runs = groupby(range(len(columns)), lambda index: columns[index].group or index)
    return [list(indexes) for _, indexes in runs]


def _longest_word(text: str) -> int:
    return min(max(map(cell_len, plain(text).split()), default=1), _LONGEST_WORD)


def _sizes(column: Column, cells: Sequence[Cell | None]) -> list[int]:
    """The least width, the width that keeps figures whole, and the width that wraps nothing."""
    texts = [plain(cell.text) for cell in cells if cell]
    # Bold type is wider.
    words = (_longest_word(cell.text) + (cell.style == "strong") for cell in cells if cell)
    least = max(_longest_word(column.title), *words, 1)
    longest = max((cell_len(line) for text in texts for line in text.split("\n")), default=0)
    whole = max(least, min(longest, _SHORT_PHRASE))
    return [least, whole, max(whole, longest, min(cell_len(plain(column.title)), _SHORT_PHRASE))]


def _widen_for_groups(columns: Sequence[Column], sizes: list[list[int]], padding: int) -> None:
    for group in _grouped(columns):
        needed = _longest_word(columns[group[0]].group) - padding * (len(group) - 1)
        while sum(sizes[index][0] for index in group) < needed:
            narrowest = min((sizes[index] for index in group), key=lambda one: one[0])
            narrowest[:] = [max(size, narrowest[0] + 1) for size in narrowest]


def _shared(sizes: Sequence[list[int]], room: int) -> list[int]:
    """Grow the columns towards each of their sizes in turn, the most cramped first."""
    widths = [1] * len(sizes)
    for stage in range(3):
        while sum(widths) < room:
            short = [index for index, size in enumerate(sizes) if widths[index] < size[stage]]
            if not short:
                break
            widths[min(short, key=lambda n: widths[n] ** 2 / sizes[n][stage])] += 1
    return widths
