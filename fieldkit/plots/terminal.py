"""A plot as lines of text, in braille or in ASCII."""

import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby

from fieldkit.ascii import in_ascii
from fieldkit.figures import Language
from fieldkit.language import current_language, say
from fieldkit.plots.canvas import Canvas, Cell, symbol
from fieldkit.plots.frame import WHOLE, Window, ranges, ticks
from fieldkit.plots.model import Label, Plot, Points, Role

_FEWEST_ROWS = 3


@dataclass(frozen=True)
class Run:
    """Characters of one role; axes, their words and empty space have none."""

    text: str
    role: Role | None = None


Line = tuple[Run, ...]


def plain(line: Line) -> str:
    return "".join(run.text for run in line).rstrip()


def draw(
    plot: Plot,
    width: int,
    height: int,
    window: Window = WHOLE,
    *,
    ascii_only: bool = False,
    language: Language | None = None,
) -> list[Line]:
    """Exactly `height` lines of `width` characters. A low plot gives up its legend and title."""
    language = language or current_language()

    def words(label: Label) -> str:
        text = _narrow(say(label, language))
        return in_ascii(text) if ascii_only else text

    legend = _legend(plot, width, words, ascii_only)
    legend = legend[: max(0, height - 3 - 2 * _FEWEST_ROWS)]
    heading = " — ".join(filter(None, map(words, (plot.title, plot.y.label))))
    title = [_text(words(heading))] if heading and height >= 3 + _FEWEST_ROWS else []
    rows = max(1, height - len(title) - len(legend) - 2)
    x, y = ranges(plot, window)
    levels = [(at, words(text)) for at, text in ticks(plot.y, y, (rows + 2) // 2, language)]
    margin = min(max((len(text) for _, text in levels), default=0), width // 2)
    canvas = Canvas(max(1, width - margin - 1), rows, x, y, ascii_only)
    _paint(canvas, plot, words)
    marked = {canvas.row(at): text for at, text in levels}
    body = [
        _text(words(marked.get(row, "").rjust(margin)[:margin] + "│┤"[row in marked])) + cells
        for row, cells in enumerate(canvas.cells)
    ]
    marks = [(at, words(text)) for at, text in ticks(plot.x, x, canvas.width // 10, language)]
    foot = [_text(words(text)) for text in _foot(canvas, margin, marks, words(plot.x.label))]
    return [_runs(cells, width) for cells in [*title, *body, *foot, *legend][: max(height, 0)]]


def _paint(canvas: Canvas, plot: Plot, words: Callable[[Label], str]) -> None:
    for layer in plot.layers:
        canvas.draw(layer)
    for layer in plot.layers:
        for point in layer.points if isinstance(layer, Points) else ():
            if point.label and canvas.shows(point.x, point.y):
                canvas.write(point.x, point.y, words(point.label), layer.role)


def _foot(canvas: Canvas, margin: int, marks: list[tuple[float, str]], label: str) -> list[str]:
    """The x axis, and under it each tick's words that have room before the axis's own."""
    rule, below = ["─"] * canvas.width, ""
    room = margin + 1 + canvas.width - len(label)
    for at, text in marks:
        column = canvas.column(at)
        rule[column] = "┬"
        start = max(0, margin + 1 + column - len(text) // 2)
        start = start if label else min(start, room - len(text))
        if (start > len(below) or not below) and start + len(text) + bool(label) <= room:
            below = below.ljust(start) + text
    return [" " * margin + "└" + "".join(rule), below.ljust(room) + label]


def _legend(
    plot: Plot, width: int, words: Callable[[Label], str], ascii_only: bool
) -> list[list[Cell]]:
    lines: list[list[Cell]] = []
    for layer in plot.legend:
        entry = [(symbol(layer, ascii_only), layer.role), *_text(f" {words(layer.label)}")]
        if lines and len(lines[-1]) + 3 + len(entry) <= width:
            lines[-1] += _text("   ") + entry
        else:
            lines.append(entry)
    return lines


def _text(text: str) -> list[Cell]:
    return [(character, None) for character in text]


def _runs(cells: Iterable[Cell], width: int) -> Line:
    filled = [*cells, *_text(" " * width)][: max(width, 0)]
    groups = groupby(filled, key=lambda cell: cell[1])
    return tuple(Run("".join(one for one, _ in group), role) for role, group in groups)


def _narrow(text: str) -> str:
    """One cell for each character, whatever a file's name holds."""
    if text.isascii():
        return text.replace("\n", " ")
    composed = unicodedata.normalize("NFC", text.replace("\n", " "))
    kept = (one for one in composed if unicodedata.category(one) not in ("Mn", "Me", "Cf"))
    return "".join("?" if unicodedata.east_asian_width(one) in "WF" else one for one in kept)
