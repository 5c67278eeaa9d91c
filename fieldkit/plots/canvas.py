"""A grid of characters on which layers are drawn. Each role has a character of its own."""

import numpy as np

from engine.signal.decimate import decimate
from engine.trace import Array, Trace
from fieldkit.plots.frame import curves_of
from fieldkit.plots.model import Curve, Layer, Points, Range, Role, Segment

# For a line, then for a mark; each in Unicode, then in ASCII.
_LINES: dict[Role, str] = {
    "signal": "⠒*",
    "baseline": "__",
    "bound": "│!",
    "noise": "░:",
    "drift": "~~",
    "pulse": "xx",
    "centre": "─-",
    "warning": "·.",
    "action": "═=",
    "limit": "##",
}
_MARKS: dict[Role, str] = {"signal": "●o", "warning": "▲^", "action": "■@", "limit": "XX"}
_BRAILLE = 0x2800
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))

Cell = tuple[str, Role | None]


def symbol(layer: Layer, ascii_only: bool) -> str:
    marks = _MARKS if isinstance(layer, Points) else {}
    return marks.get(layer.role, _LINES[layer.role])[ascii_only]


class Canvas:
    """`cells` are by row from the top, then by column."""

    def __init__(self, width: int, height: int, x: Range, y: Range, ascii_only: bool) -> None:
        self.width, self.height, self._x, self._y = width, height, x, y
        self._ascii = ascii_only
        self.cells: list[list[Cell]] = [[(" ", None)] * width for _ in range(height)]

    def column(self, x: float) -> int:
        share = (x - self._x[0]) / (self._x[1] - self._x[0])
        return max(0, min(int(share * self.width), self.width - 1))

    def row(self, y: float) -> int:
        return int(self._rows(np.array([y]), self.height)[0])

    def shows(self, x: float, y: float) -> bool:
        return self._x[0] <= x <= self._x[1] and self._y[0] <= y <= self._y[1]

    def draw(self, layer: Layer) -> None:
        cell = symbol(layer, self._ascii), layer.role
        if isinstance(layer, Points):
            for point in layer.points:
                if self.shows(point.x, point.y):
                    self.cells[self.row(point.y)][self.column(point.x)] = cell
        elif isinstance(layer, Segment) and layer.start[0] == layer.end[0]:
            x, (low, high) = layer.start[0], sorted((layer.start[1], layer.end[1]))
            if self._x[0] <= x <= self._x[1] and low <= self._y[1] and high >= self._y[0]:
                for row in range(self.row(high), self.row(low) + 1):
                    self.cells[row][self.column(x)] = cell
        for curve in curves_of(layer):
            if curve.role == "signal" and not self._ascii:
                self._draw_dots(curve)
                continue
            strokes = self._strokes(curve, self.width, self.height)
            # The level runs through the middle of the signal, and would hide it unless dashed.
            for column, top, bottom in strokes[:: 3 if curve.role == "drift" else 1]:
                for row in range(top, bottom + 1):
                    self.cells[row][column] = cell

    def write(self, x: float, y: float, text: str, role: Role) -> None:
        """Put a label beside a point, if there is room for it on either side."""
        row, column = self.cells[self.row(y)], self.column(x)
        for start in (column + 2, column - len(text) - 1):
            end = start + len(text)
            room, around = row[start:end], row[max(start - 1, 0) : end + 1]
            free = all(one == " " for one, _ in room) and not any(c.isalnum() for c, _ in around)
            if start >= 0 and end <= self.width and free:
                row[start : start + len(text)] = [(character, role) for character in text]
                return

    def _draw_dots(self, curve: Curve) -> None:
        for column, top, bottom in self._strokes(curve, 2 * self.width, 4 * self.height):
            for row in range(top, bottom + 1):
                dots = ord(self.cells[row // 4][column // 2][0]) - _BRAILLE
                dots = (dots if 0 <= dots < 256 else 0) | _DOTS[column % 2][row % 4]
                self.cells[row // 4][column // 2] = chr(_BRAILLE + dots), "signal"

    def _strokes(self, curve: Curve, columns: int, rows: int) -> list[tuple[int, int, int]]:
        """Each column that the curve crosses, with its top and bottom row there."""
        found = decimate(Trace(curve.x, curve.y), columns, *self._x)
        seen = (found.high >= self._y[0]) & (found.low <= self._y[1])
        places = (found.time[seen] - self._x[0]) / (self._x[1] - self._x[0]) * columns
        tops, bottoms = self._rows(found.high[seen], rows), self._rows(found.low[seen], rows)
        return list(zip(places.astype(int).tolist(), tops, bottoms, strict=True))

    def _rows(self, y: Array, rows: int) -> list[int]:
        shares = (self._y[1] - y) / (self._y[1] - self._y[0])
        return list(np.clip(shares * rows, 0, rows - 1).astype(int).tolist())
