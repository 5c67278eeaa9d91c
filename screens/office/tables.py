"""A table fitted to the terminal, and a page with a cursor in one."""

from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from engine.message import Message, Problem
from fieldkit.history.table import Row, Table
from screens.page import Page
from screens.text import BLANK, Line, Span, broken, cell, clipped, length, plain, rule, span, wrap
from screens.widgets.scrolling import Cursor

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_GAP = 2
_HEADING = 12  # A longer one may take two lines.
_ROOMY = 110  # From this width on there is room for the `spare` columns.


class TableView:
    """An alert has a `!` besides its colour. With `marked`, each row has a box to tick."""

    def __init__(self, table: Table, spare: Collection[int] = ()) -> None:
        self.table, self.spare = table, spare
        columns = zip_longest(*(row.cells for row in table.rows))
        self._longest = [
            max(map(len, [*broken(heading, _HEADING), *map(plain, set(texts))]))
            for heading, texts in zip(table.headings, columns, strict=False)
        ]

    def lines(
        self, cursor: Cursor | None, width: int, height: int, marked: Collection[str] | None = None
    ) -> list[Line]:
        lead = _lead(marked)
        widths = self._widths(width, lead)
        words = (broken(self.table.headings[column], size) for column, size in widths.items())
        headings: list[Line] = [
            (
                Span(" " * (2 + lead)),
                *(
                    cell(text, size + _GAP, "heading")
                    for text, size in zip(texts, widths.values(), strict=True)
                ),
            )
            for texts in zip_longest(*words, fillvalue="")
        ]

        def line(index: int) -> Line:
            row = self.table.rows[index]
            box = "" if marked is None else "[✓] " if row.id in marked else "[ ] "
            texts = (cell(row.cells[column], size).text for column, size in widths.items())
            text = ("! " if row.alert else "  ") + (" " * _GAP).join(texts)
            return span(box, "key"), Span(text, "bad" if row.alert else "text")

        count, room = len(self.table.rows), height - len(headings)
        if cursor:
            return headings + cursor.rows(line, count, width, room)
        return headings + [(Span("  "), *line(index)) for index in range(min(count, room))]

    def unseen(self, row: Row, width: int, marked: Collection[str] | None) -> list[Line]:
        """The row's cells that are left out or cut short: two lines, unless every row is whole."""
        widths = self._widths(width, _lead(marked))
        if all(widths.get(column, 0) >= size for column, size in enumerate(self._longest)):
            return []
        cells = enumerate(zip(self.table.headings, row.cells, strict=True))
        words = " · ".join(
            f"{heading}: {text}"
            for column, (heading, text) in cells
            if length([span(text)]) > widths.get(column, 0)
        )
        return [*clipped(wrap(words, width), 2), BLANK][:2]

    def _widths(self, width: int, lead: int) -> dict[int, int]:
        """The widest columns give way first."""
        every, room, roomy = enumerate(self._longest), width - 3 - lead, width >= _ROOMY
        widths = {column: min(size, room) for column, size in every}
        widths = {one: size for one, size in widths.items() if roomy or one not in self.spare}
        room -= _GAP * (len(widths) - 1) + 1
        for _ in range(sum(widths.values()) - room):
            widths[max(widths, key=widths.__getitem__)] -= 1
        for column, size in widths.items():
            # A heading stays on one line where it can.
            more = len(plain(self.table.headings[column])) - size
            if 0 < more <= room - sum(widths.values()):
                widths[column] += more
        return widths


def _lead(marked: Collection[str] | None) -> int:
    return 2 if marked is None else 6


class TablePage(Page):
    """Give `load`, which is called again whenever a page above this one closes."""

    empty: Message
    unreadable: Sequence[Problem] = ()
    marked: set[str] | None = None

    def __init__(self, app: "FieldkitApp") -> None:
        super().__init__(app)
        self.cursor = Cursor()
        self.view = self.load()

    def load(self) -> TableView:
        raise NotImplementedError

    def advice(self) -> object:
        """A line or two under the table."""
        return ""

    @property
    def chosen(self) -> Row | None:
        rows = self.view.table.rows
        return rows[self.cursor.index] if rows else None

    def resumed(self) -> None:
        before, self.view = self.chosen, self.load()
        rows = self.view.table.rows
        if before and before.id:
            same = (index for index, row in enumerate(rows) if row.id == before.id)
            self.cursor.index = min(
                same, key=lambda index: abs(index - self.cursor.index), default=self.cursor.index
            )
        self.cursor.press("", len(rows))

    def subtitle(self) -> object:
        return Message.of("home.count", count=len(self.view.table.rows))

    def press(self, key: str, character: str) -> None:
        self.cursor.press(key, len(self.view.table.rows))

    def body(self, width: int, height: int) -> list[Line]:
        if not self.chosen:
            return [BLANK, *wrap(self.empty, width, lead="   ")]
        return self.view.lines(self.cursor, width, height, self.marked)

    def footer(self, width: int, height: int) -> list[Line]:
        lines = unreadable_lines(self.unreadable, width)
        if chosen := self.chosen:
            lines += self.view.unseen(chosen, width, self.marked)
            lines += wrap(self.advice(), width, "muted") if self.advice() else []
        return [rule(width), *lines] if lines else []


def unreadable_lines(problems: Sequence[Problem], width: int) -> list[Line]:
    """A list that may be short of a damaged record says so."""
    if not problems:
        return []
    return wrap(Message.of("office.unreadable", count=len(problems)), width, "warning", " ! ")
