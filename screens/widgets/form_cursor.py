"""The field that the cursor is on, in a form that is rebuilt after every entry."""

from collections.abc import Callable, Sequence

from engine.message import Place
from fieldkit.entry.form import Field, Row

_PAGE = 10  # Rows.


class FormCursor:
    def __init__(self) -> None:
        self.rows: Sequence[Row] = ()
        self.spots: list[tuple[Row, Field]] = []
        self.index = 0

    @property
    def field(self) -> Field | None:
        return self.spots[self.index][1] if self.spots else None

    @property
    def row(self) -> Row | None:
        return self.spots[self.index][0] if self.spots else None

    def load(self, rows: Sequence[Row]) -> None:
        """Stay on the same field; if it is gone, on the one that took its position."""
        before = self.field
        self.rows, self.spots = rows, [(row, field) for row in rows for field in row.fields]
        if not (before and before.kind != "add" and self.seek(lambda f: f.place == before.place)):
            self.index = max(min(self.index, len(self.spots) - 1), 0)

    def seek(self, wanted: Callable[[Field], object], start: int = 0) -> bool:
        """Go to the first such field from `start` on, if there is one."""
        for index in range(start, len(self.spots)):
            if wanted(self.spots[index][1]):
                self.index = index
                return True
        return False

    def seek_unanswered(self, start: int = 0) -> None:
        self.seek(lambda field: field.asked and not field.text, start)

    def go_to(self, place: Place) -> bool:
        """Go to the field at a place, or to one inside it: an empty, asked one first."""
        inside = [field for _, field in self.spots if field.place[: len(place)] == place]
        best = min(inside, key=lambda field: (bool(field.text), not field.asked), default=None)
        return self.seek(lambda field: field is best)

    def move(self, key: str) -> None:
        rows = {"up": -1, "down": 1, "pageup": -_PAGE, "pagedown": _PAGE}
        count = len(self.spots)
        cells = {"left": -1, "shift+tab": -1, "right": 1, "tab": 1, "home": -count, "end": count}
        if key in cells:
            self.index = max(min(self.index + cells[key], count - 1), 0)
        elif key in rows and self.row:
            column = [field is self.field for field in self.row.fields].index(True)
            filled = [row for row in self.rows if row.fields]
            at = [row is self.row for row in filled].index(True)
            fields = filled[max(min(at + rows[key], len(filled) - 1), 0)].fields
            self.seek(lambda field: field is fields[min(column, len(fields) - 1)])
