"""Long columns of numbers from text, at the speed of `numpy.loadtxt`.

The text is read in pieces. A piece that numpy does not take is read cell by cell, which either
copes with it (grouped thousands, quotes, empty rows) or names the line at fault.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from engine.message import Refusal
from engine.quantity import LARGEST
from engine.trace import Array
from fieldkit.readers import limits
from fieldkit.readers.delimited import SPACES, cell_at, line_number, split
from fieldkit.readers.numbers import number

_PIECE = 2**17
_GROUP_SPACE = re.compile(r"[ \u00a0\u202f](?<=\d.)(?<![\d.,]\d{3}.)(?<![.,]\d.)(?=\d{3}(?!\d))")


@dataclass(frozen=True)
class Layout:
    """Rows of at most `width` cells, of which `columns` are read, each with its decimal mark."""

    delimiter: str
    width: int
    columns: tuple[int, ...]
    marks: tuple[str, ...]


def read_columns(text: str, start: int, end: int, layout: Layout) -> list[Array]:
    """The chosen columns of the rows in `text[start:end]`."""
    rows = text.count("\n", start, end) + 1
    limits.check_points(rows - 2)
    if rows * len(layout.columns) > limits.VALUES:
        raise Refusal.of("reader.too_many_values", limit=limits.VALUES)
    table, filled = np.empty((len(layout.columns), rows)), 0
    while start < end:
        stop = text.find("\n", start + _PIECE, end)
        stop = end if stop < 0 else stop
        if stop - start > _PIECE + limits.LINE_CHARACTERS:
            raise Refusal.of("reader.long_line", line=line_number(text, stop))
        values = _read_quickly(text[start:stop], layout)
        if values is None:
            values = _read_carefully(text, start, stop, layout)
        table[:, filled : filled + len(values)] = values.T
        filled += len(values)
        start = stop + 1
    return list(table[:, :filled])


def _read_quickly(piece: str, layout: Layout) -> Array | None:
    if piece.startswith('"') and "\t" not in piece.replace('"\t"', ""):
        # With every cell in quotes, what stands between them is the delimiter, even a comma.
        bare = f"\n{piece}\n".replace(f'"{layout.delimiter}"', "\t").replace('"\n', "\n")
        piece, layout = bare.replace('\n"', "\n"), replace(layout, delimiter="\t")
    if len(set(layout.marks)) > 1 or '"' in piece or not piece.strip():
        return None
    if layout.marks[0] == ",":
        if layout.delimiter == ",":
            return None
        piece = piece.replace(".", "?").replace(",", ".")
    if layout.delimiter == SPACES:
        whole = _load(piece, None, None)
        fits = whole is not None and whole.shape[1] == layout.width
        return whole[:, layout.columns] if whole is not None and fits else None
    piece = f"{piece}\n".replace(f"{layout.delimiter}\n", "\n")
    values = _load(piece, layout.delimiter, layout.columns)
    if values is None:
        values = _load(_GROUP_SPACE.sub("", piece), layout.delimiter, layout.columns)
    # numpy does not look at the cells that it skips, so a row with too many would pass.
    if values is None or piece.count(layout.delimiter) != len(values) * (layout.width - 1):
        return None
    return values


def _load(piece: str, delimiter: str | None, columns: tuple[int, ...] | None) -> Array | None:
    if not piece.strip():
        return None
    try:
        values = np.loadtxt(
            piece.split("\n"), delimiter=delimiter, usecols=columns, comments=None, ndmin=2
        )
    except ValueError:
        return None
    return values if (np.abs(values) <= LARGEST).all() else None


def _read_carefully(text: str, start: int, end: int, layout: Layout) -> Array:
    rows = []
    for index, line in enumerate(text[start:end].split("\n")):
        if not (cells := split(line, layout.delimiter)):
            continue
        if len(cells) > layout.width:
            raise Refusal.of("reader.extra_cells", row=line_number(text, start) + index)
        row = [
            number(cell_at(cells, column), mark)
            for column, mark in zip(layout.columns, layout.marks, strict=True)
        ]
        if None in row:
            column = layout.columns[row.index(None)]
            raise bad_cell(line_number(text, start) + index, column + 1, cell_at(cells, column))
        rows.append(row)
    return np.array(rows, dtype=np.float64).reshape(-1, len(layout.columns))


def bad_cell(row: int, column: object, cell: object) -> Refusal:
    if cell == "":
        return Refusal.of("reader.empty_cell", row=row, column=column)
    return Refusal.of("reader.bad_cell", row=row, column=column, typed=str(cell)[:40])
