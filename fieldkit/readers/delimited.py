"""Lines of text as rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence

from fieldkit.readers import limits
from fieldkit.readers.numbers import Cell, is_number

SPACES = " "
"""The delimiter that stands for any run of spaces and tabs."""

# A heading keeps its unit: `Time (min)` and `Время, мин` are one cell each.
_SPACED_CELL = re.compile(r'"([^"]*)"|([^ \t]+(?:(?<=[^\d\s],) [^ \t]+| [(\[][^)\]]{0,40}[)\]])?)')


def split(line: str, delimiter: str) -> list[str]:
    """The line's cells, trimmed, without the empty ones at its end."""
    if delimiter == SPACES:
        cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
        wide = re.split(r"[ \t]{2,}|\t", line.strip())
        if len(wide) > 1 and '"' not in line and not any(map(is_number, cells[:20])):
            cells = wide  # Headings of several words, set apart by wider gaps.
    elif '"' in line and len(line) <= limits.LINE_CHARACTERS:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return trimmed(cells)


def trimmed(cells: Sequence[str]) -> list[str]:
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def find_delimiter(lines: Sequence[str]) -> str | None:
    """What parts the lines into two numbers or more. A comma comes last: it may be decimal."""
    counts = {
        delimiter: sum(_is_data(split(line, delimiter), delimiter) for line in lines)
        for delimiter in ("\t", ";", "|", SPACES, ",")
    }
    most = max(counts.values())
    return next((one for one, count in counts.items() if most and 2 * count > most), None)


def _is_data(cells: list[str], delimiter: str) -> bool:
    numbers = sum(map(is_number, cells[:20]))
    return numbers >= 2 and (delimiter != SPACES or numbers == len(cells[:20]))


def lines_from(text: str, start: int = 0, end: int | None = None) -> Iterator[tuple[int, str]]:
    """The lines that a header may take, each with its offset in the text."""
    end = len(text) if end is None else end
    stop = min(end, start + limits.HEADER_CHARACTERS)
    while start < stop:
        close = text.find("\n", start, stop)
        if close < 0 and stop < end:
            return
        close = stop if close < 0 else close
        yield start, text[start:close]
        start = close + 1


def line_number(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def is_rule(cells: Sequence[Cell]) -> bool:
    """Whether the row is nothing but dashes, as under headings."""
    return bool(cells) and not any(shown(cell).strip("-–—=_ ") for cell in cells)


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def shown(cell: Cell) -> str:
    """A cell as text."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
