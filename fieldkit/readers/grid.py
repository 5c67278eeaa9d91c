"""A small table of a person's own, as numbered rows of cells."""

import csv
import io
import re
from dataclasses import dataclass, replace
from functools import reduce

from engine.message import Refusal
from fieldkit.readers import limits
from fieldkit.readers.delimited import SPACES, cell_at, is_rule, shown, split, trimmed
from fieldkit.readers.headings import ROLE_UNITS, Heading, is_units_row, parse_heading, rejoined
from fieldkit.readers.numbers import Cell, is_number

ONE_COLUMN = "\t"
_HEADING_ROWS = 100
_COLUMNS = 200
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]\D*)")


@dataclass(frozen=True)
class Row:
    """A row that is not empty; `number` is the one that an editor or a spreadsheet shows."""

    number: int
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        return [shown(cell) for cell in self.cells[:_COLUMNS]]

    @property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.cells[:_COLUMNS]))


@dataclass(frozen=True)
class Grid:
    """The rows under the headings."""

    delimiter: str
    headings: list[Heading]
    rows: list[Row]

    @property
    def preview(self) -> list[str]:
        lines = [[one.text for one in self.headings], *(row.texts for row in self.rows[:6])]
        return [" | ".join(cells) for cells in lines if cells]


def rows_of_sheet(sheet: list[list[Cell]]) -> list[Row]:
    rows = (Row(number, cells) for number, cells in enumerate(sheet, 1))
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def rows_of_text(text: str, delimiter: str) -> list[Row]:
    if text.count("\n") > limits.TABLE_ROWS:
        raise Refusal.of("reader.too_many_injections", limit=limits.INJECTIONS)
    if max(map(len, text.split("\n"))) > limits.LINE_CHARACTERS:
        raise Refusal.of("reader.long_line", line=_longest_line(text))
    if delimiter != SPACES:
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        try:
            return [Row(reader.line_num, [*cells]) for row in reader if (cells := trimmed(row))]
        except csv.Error:  # A stray quote would swallow the rows after it: keep it to its line.
            pass
    lines = enumerate(text.split("\n"), 1)
    return [Row(number, [*cells]) for number, line in lines if (cells := split(line, delimiter))]


def _longest_line(text: str) -> int:
    lengths = [len(line) for line in text.split("\n")]
    return lengths.index(max(lengths)) + 1


def grid_under_headings(rows: list[Row], delimiter: str) -> Grid | None:
    """The table under the row that names the most quantities and has numbers below it."""
    best, most = None, (0, False)
    for index, row in enumerate(rows[:_HEADING_ROWS]):
        names = rejoined(row.texts) if delimiter == "," else row.texts
        if row.has_numbers and not any(parse_heading(name).role for name in names):
            continue
        rest = rows[index + 1 :]
        if len(rest) > 1 and len(rest[0].cells) > 1 and is_rule(rest[0].cells):
            rest.pop(0)
        has_units = bool(rest) and not rest[0].has_numbers and is_units_row(rest[0].texts)
        below = rest.pop(0).texts if has_units else []
        below += [""] * len(names)
        headings = [parse_heading(name, unit) for name, unit in zip(names, below, strict=False)]
        merit = sum(bool(one.role) for one in headings), bool(rest) and rest[0].has_numbers
        if merit[0] and merit > most:
            best, most = Grid(delimiter, headings, rest), merit
    return best and reduce(_with_unit_lifted, range(len(best.headings)), best)


def _with_unit_lifted(grid: Grid, place: int) -> Grid:
    """`2,513 мин` as a number under `мин`. A cell in another unit is left, to be refused."""
    heading = grid.headings[place]
    if not grid.rows or not heading.role or heading.role not in ROLE_UNITS:
        return grid
    parse, _ = ROLE_UNITS[heading.role]
    parts = [_WITH_UNIT.fullmatch(shown(cell_at(row.cells, place))[:80]) for row in grid.rows]
    spelling = heading.unit or (parts[0][2] if parts[0] else "")
    if not any(parts) or not (unit := parse(spelling)):
        return grid
    rows = [
        Row(row.number, [*row.cells[:place], part[1], *row.cells[place + 1 :]])
        if part and is_number(part[1]) and parse(part[2]) == unit
        else row
        for row, part in zip(grid.rows, parts, strict=True)
    ]
    headings = [*grid.headings]
    headings[place] = replace(heading, unit=spelling)
    return Grid(grid.delimiter, headings, rows)


def grid_of_text(text: str) -> Grid | None:
    """The table by the delimiter under which its headings make the most sense."""
    delimiters = [ONE_COLUMN, *(one for one in (";", "|", ",", SPACES) if one in text)]
    grids = [grid_under_headings(rows_of_text(text, one), one) for one in delimiters]
    return max(filter(None, grids), key=_merit, default=None)


def _merit(grid: Grid) -> tuple[int, bool]:
    """How many named columns have a number in them, and whether the rows fit the headings."""
    rows = grid.rows[:10]
    named = [i for i, one in enumerate(grid.headings) if one.role or one.is_counter]
    filled = sum(any(i < len(row.cells) and is_number(row.cells[i]) for row in rows) for i in named)
    return filled, bool(rows) and len(rows[0].cells) == len(grid.headings)
