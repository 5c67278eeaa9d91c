"""How commands speak: results on standard output, everything else on standard error."""

import json
import sys
from collections.abc import Iterable, Sequence

from engine.message import Problem, Refusal
from fieldkit.language import explain, printable

_JSON = json.JSONEncoder(allow_nan=False)


def emit(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def emit_json(*objects: object) -> None:
    """One object a line, in ASCII, so that no console or text in it can garble it."""
    sys.stdout.write("".join(f"{_JSON.encode(one)}\n" for one in objects))


def report(problem: Problem) -> None:
    warn(explain(problem))


def exit_status(problem: Problem) -> int:
    return 2 if isinstance(problem, Refusal) else 1


def emit_table(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Rows of cells in aligned columns."""
    columns = []
    for column in zip(*rows, strict=True):
        # A list may have ten thousand rows, and few cells need any care.
        cells = [one if one.isprintable() else printable(one).replace("\n", " ") for one in column]
        width = max(map(len, cells))
        columns.append([cell.ljust(width) for cell in cells])
    lines = ("  ".join(row).rstrip() for row in zip(*columns, strict=True))
    sys.stdout.write("".join(f"{indent}{line}\n" for line in lines))
