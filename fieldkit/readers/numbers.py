"""Numbers in table cells, and which of comma and point is a table's decimal mark."""

import math
import re
from collections.abc import Iterable, Sequence

from engine.message import Message, Refusal
from engine.quantity import LARGEST
from fieldkit.readers.model import Ambiguity, Answers, Option

Cell = str | float
"""Text, or a number as a workbook stores it."""

_OTHER = {".": ",", ",": "."}
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009'’еЕ", "--     ee")
_NO_VALUE = re.compile(r"#.*|n\W?[ad]\W?|nan|inf|н\W?[до]\W?|нет|[-–—?]+", re.IGNORECASE)
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:(?: \d{{3}})+|(?:[{other}]\d{{3}})+)|\d+)"
        rf"(?:[{mark}]\d+|\.(?<=[{mark}]))?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}


def number(cell: Cell, mark: str) -> float | None:
    """The cell's value with `mark` as the decimal mark, or None if it is not a number so read."""
    if isinstance(cell, str):
        text = (cell if cell.isascii() and "'" not in cell else cell.translate(_PLAIN)).strip()
        if len(text) > 400 or not _NUMBER[mark].fullmatch(text):
            return None
        cell = float(text.replace(" ", "").replace(_OTHER[mark], "").replace(",", "."))
    return cell if math.isfinite(cell) and abs(cell) <= LARGEST else None


def ungrouped(cell: str) -> float | None:
    """A number from a program that never groups thousands, so that either mark is decimal."""
    return number(cell.replace(",", "."), ".")


def is_number(cell: Cell) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_value(text: str) -> bool:
    """A number, a mistyped one, or what a spreadsheet shows in place of one."""
    return is_number(text) or bool(re.fullmatch(r"[\d.,-]\S*", text) or _NO_VALUE.fullmatch(text))


def own_mark(cell: Cell) -> str | None:
    """The decimal mark that the cell proves by itself: `0,5` and `1.234,5` do, `1,234` does not."""
    marks = [mark for mark in _OTHER if number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


def is_doubtful(cell: Cell) -> bool:
    """Whether the cell is like `1,234`: a thousand times more with one mark than with the other."""
    point, comma = number(cell, "."), number(cell, ",")
    return point is not None and comma is not None and point != comma


def decimal_marks(
    columns: Sequence[Sequence[Cell]], delimiter: str, answers: Answers, preview: Iterable[str]
) -> list[str]:
    """Each column's decimal mark: by its own cells, else by the other columns, else by asking."""
    proven = [{mark for cell in column if (mark := own_mark(cell))} for column in columns]
    anywhere = set[str]().union(*proven)
    doubts = [next((str(cell) for cell in column if is_doubtful(cell)), "") for column in columns]
    marks = []
    for own, doubt in zip(proven, doubts, strict=True):
        if len(own) == 1 or not doubt:
            marks.append(min(own or anywhere or {"."}))
        elif own:
            raise Refusal.of("reader.mixed_marks", typed=doubt)
        else:
            mark = _implied_mark(doubt, columns, anywhere, delimiter) or answers.decimal_mark
            if mark not in _OTHER:
                raise _ask_mark(doubt, preview)
            marks.append(mark)
    return marks


def _implied_mark(
    doubt: str, columns: Sequence[Sequence[Cell]], proven: set[str], delimiter: str
) -> str | None:
    written = "," if "," in doubt else "."
    cells = [cell for column in columns for cell in column if isinstance(cell, str)]
    if proven == {written}:
        return written
    if proven == {_OTHER[written]}:
        # So it groups thousands, unless a person has typed in both ways.
        english = written == "," and delimiter != ";"
        grouped = any("," in cell and "." in cell and is_number(cell) for cell in cells)
        return _OTHER[written] if english or grouped else None
    if proven or any(_OTHER[written] in cell and is_doubtful(cell) for cell in cells):
        return None
    # Semicolons between cells, like spaces in thousands, go with a decimal comma.
    spaced = any(" " in cell.translate(_PLAIN).strip() and is_number(cell) for cell in cells)
    return written if written == "." or delimiter == ";" or spaced else None


def _ask_mark(doubt: str, preview: Iterable[str]) -> Ambiguity:
    options = [Option(",", Message("reader.comma")), Option(".", Message("reader.point"))]
    message = Message.of("reader.which_mark", typed=doubt.strip())
    return Ambiguity(message, "decimal_mark", options, preview)
