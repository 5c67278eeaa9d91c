"""A person's own table with a row for each injection, from a file or from the clipboard."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

from engine import units
from engine.message import Message, Refusal
from engine.units import Unit
from fieldkit.readers import limits, workbook
from fieldkit.readers.columns import bad_cell
from fieldkit.readers.delimited import SPACES, cell_at, shown
from fieldkit.readers.formats import refusals_naming, text_of
from fieldkit.readers.grid import (
    ONE_COLUMN,
    Grid,
    Row,
    grid_of_text,
    grid_under_headings,
    rows_of_sheet,
    rows_of_text,
)
from fieldkit.readers.headings import ROLE_UNITS, Heading, Role
from fieldkit.readers.model import NO_ANSWERS, Ambiguity, Answers, Option
from fieldkit.readers.numbers import (
    Cell,
    decimal_marks,
    is_doubtful,
    is_number,
    is_value,
    number,
    own_mark,
)
from fieldkit.readers.text import check_size

_SUMMARY = re.compile(
    r"\W*(средн|ср\b|[xх] ?ср|о?с\.?к\.?о\b|ст(анд)?\w*\.? ?откл|отн\w*\.? |итог|всего|сумма"
    r"|размах|мин(имум)?\W*$|макс|медиана|норма|предел|допуск|mean|average|avg|r?sd\b|cv\b"
    r"|(rel\w*\.? )?st(an)?d\w*\.? ?dev|stdev|std\W*$|total|sum\b|min(imum)?\W*$|max|median"
    r"|range|limit|x̄|σ)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """Values as written, in the column's own unit; None where the table does not say."""

    heading: str
    unit: Unit | None
    values: tuple[float, ...]


Columns = Mapping[Role, Column]
"""The columns that a table has, all of one length."""


@dataclass(frozen=True)
class Block:
    """Pasted numbers. If they came with headings, `columns` has those that were recognised."""

    rows: tuple[tuple[float, ...], ...]
    columns: Columns


def read_injections(data: bytes, answers: Answers = NO_ANSWERS, name: str = "") -> Columns:
    """A CSV, TSV or XLSX table. `name` is the file's, for refusals."""
    with refusals_naming(name):
        check_size(len(data), limits.TABLE_BYTES)
        if workbook.recognises(data):
            sheet = workbook.read_sheet(data, answers, lambda rows: bool(_grid_of_sheet(rows)))
            grid = _grid_of_sheet(sheet)
        else:
            grid = grid_of_text(text_of(data))
        if not grid:
            raise Refusal.of("reader.no_headings")
        return _columns(grid, answers)


def read_block(text: str, answers: Answers = NO_ANSWERS) -> Block:
    """A column, a row or a block copied from a spreadsheet. A bare comma never parts cells."""
    check_size(len(text.strip()), limits.TABLE_BYTES)
    text = re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").replace("\0", "\ufffd")
    if grid := grid_of_text(text):
        columns = _columns(grid, answers)
        rows = zip(*(column.values for column in columns.values()), strict=True)
        return Block(tuple(rows), columns)
    text = text if re.search("[\t;]", text) else re.sub(r"(?<=\d), +", "\t", text)
    delimiter = next((one for one in "\t;" if one in text), ONE_COLUMN)
    found = rows_of_text(text, delimiter)
    if not any(row.has_numbers for row in found):
        found, delimiter = rows_of_text(text, SPACES), SPACES
    titled = len(found) > 1 and not any(map(is_value, found[0].texts))
    grid = Grid(delimiter, [], found[titled:])
    used = sorted({i for row in grid.rows for i, cell in enumerate(row.cells) if is_number(cell)})
    values = _values(grid, _series(grid, used), used, answers)
    return Block(tuple(zip(*values, strict=True)), {})


def _grid_of_sheet(sheet: workbook.Rows) -> Grid | None:
    return grid_under_headings(rows_of_sheet(sheet), ONE_COLUMN)


def _places(grid: Grid, answers: Answers) -> dict[Role, int]:
    """The column of each quantity, in the table's order. One left quite empty is not there."""
    # Commas and spaces also occur inside headings: there an empty column means that they slipped.
    present = [
        i
        for i, heading in enumerate(grid.headings)
        if grid.delimiter in (",", SPACES) or any(cell_at(row.cells, i) != "" for row in grid.rows)
        if heading.role
    ]
    places: dict[Role, int] = {}
    for role in get_args(Role):
        likely = [i for i in present if grid.headings[i].role == role]
        answer = getattr(answers, f"{role}_column")
        if len(likely) > 1 and (answer or 0) - 1 not in likely:
            options = [Option(i + 1, _label(grid, i)) for i in likely]
            message = Message.of("reader.which_column", columns=[one.label for one in options])
            raise Ambiguity(message, f"{role}_column", options, grid.preview)
        if likely:
            places[role] = likely[0] if len(likely) == 1 else answer - 1
    return dict(sorted(places.items(), key=lambda item: item[1]))


def _label(grid: Grid, place: int) -> Message | str:
    if not grid.headings:
        return str(place + 1)
    return Message.of("reader.column", number=place + 1, heading=grid.headings[place].text)


def _series(grid: Grid, places: list[int]) -> list[Row]:
    """The injections: the rows above any statistics, signatures and notes."""
    if len(grid.rows) > limits.TABLE_ROWS:
        raise Refusal.of("reader.too_many_injections", limit=limits.INJECTIONS)
    # A sample may be called STD or «Средний», but then the first injection is called so too.
    labels = {i for row in grid.rows[:1] for i in _summary_labels(row) if len(grid.rows) > 1}
    closing = (i for i, row in enumerate(grid.rows) if _summary_labels(row) - labels)
    end = next(closing, len(grid.rows))
    for row in grid.rows[end:]:
        if row.has_numbers and all(is_number(cell) for cell in row.cells if cell != ""):
            raise Refusal.of("reader.second_series", row=row.number)
    rows = grid.rows[:end]
    while rows and not any(map(is_value, rows[-1].texts)):
        rows.pop()
    if not rows or not places:
        raise Refusal.of("reader.no_injections")
    if len(rows) > limits.INJECTIONS:
        raise Refusal.of("reader.too_many_injections", limit=limits.INJECTIONS)
    _check_rows(grid, rows)
    return rows


def _summary_labels(row: Row) -> set[int]:
    """The row's label, if it names a statistic. Words to the right of numbers are remarks."""
    for place, cell in enumerate(row.cells):
        if is_number(cell):
            break
        if _SUMMARY.match(shown(cell)[:80]):
            return {place}
    return set()


def _check_rows(grid: Grid, rows: list[Row]) -> None:
    counters = [
        i
        for i, heading in enumerate(grid.headings)
        if heading.is_counter and is_number(cell_at(rows[0].cells, i))
    ]
    for row in rows:
        beyond = row.cells[len(grid.headings) :] if grid.headings else []
        if grid.delimiter in (",", SPACES) and any(map(is_number, beyond)):
            raise Refusal.of("reader.extra_cells", row=row.number)
        # Among numbered injections a row without a number may well be their mean.
        if counters and not any(shown(cell_at(row.cells, i))[:1].isdigit() for i in counters):
            raise Refusal.of("reader.unnumbered_row", row=row.number)


def _columns(grid: Grid, answers: Answers) -> Columns:
    places = _places(grid, answers)
    rows = _series(grid, list(places.values()))
    values = _values(grid, rows, list(places.values()), answers)
    return {
        role: Column(grid.headings[place].text, _unit(grid.headings[place], role), column)
        for (role, place), column in zip(places.items(), values, strict=True)
    }


def _unit(heading: Heading, role: Role) -> Unit | None:
    if role not in ROLE_UNITS or not heading.unit.strip("-–— "):
        return None
    parse, example = ROLE_UNITS[role]
    if unit := parse(heading.unit):
        return unit
    raise Refusal.of("reader.bad_unit", heading=heading.text, typed=heading.unit, example=example)


def _values(
    grid: Grid, rows: list[Row], places: list[int], answers: Answers
) -> list[tuple[float, ...]]:
    for row in rows:
        for place in places:
            if not is_number(cell := cell_at(row.cells, place)):
                raise bad_cell(row.number, _label(grid, place), shown(cell))
    columns = [[row.cells[place] for row in rows] for place in places]
    if not answers.decimal_mark and _has_decimal_commas(grid, places, columns):
        answers = replace(answers, decimal_mark=",")
    marks = decimal_marks(columns, grid.delimiter, answers, grid.preview)
    return [_numbers(column, mark) for column, mark in zip(columns, marks, strict=True)]


def _has_decimal_commas(grid: Grid, places: list[int], columns: list[list[Cell]]) -> bool:
    """Russian never groups thousands by commas, and no peak comes after 1,234 minutes."""
    texts = [[cell for cell in column if isinstance(cell, str)] for column in columns]
    if not grid.headings or any("." in cell for column in texts for cell in column):
        return False
    return any(
        re.search("[а-я]", heading.text, re.IGNORECASE)
        or (heading.time_unit == units.unit("min") and any("," in cell for cell in column))
        for heading, column in zip((grid.headings[i] for i in places), texts, strict=True)
    )


def _numbers(cells: list[Cell], mark: str) -> tuple[float, ...]:
    values = tuple(number(cell, own_mark(cell) or mark) or 0.0 for cell in cells)
    smallest = min(map(abs, values))
    for cell, value in zip(cells, values, strict=True):
        # `2,513` typed among `2.51` and `2.52` is not two thousand.
        if is_doubtful(cell) and mark not in str(cell) and abs(value) > 100 * smallest > 0:
            raise Refusal.of("reader.mixed_marks", typed=cell)
    return values
