"""How commands speak: results on standard output, everything else on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence

from engine.message import Problem, Refusal
from fieldkit.language import explain, printable


def emit(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def emit_json(data: object) -> None:
    """One object a line, in ASCII, so that no console or text in it can garble it."""
    print(json.dumps(data, allow_nan=False))


def report(problem: Problem) -> None:
    warn(explain(problem))


def exit_status(problem: Problem) -> int:
    return 2 if isinstance(problem, Refusal) else 1


def emit_table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Rows of cells in aligned columns."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        line = "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print(indent + line.rstrip())
