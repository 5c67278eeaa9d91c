"""Drawing the rows of a form or a grid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from engine.message import Message, Place
from fieldkit.entry.form import Field, Row
from fieldkit.language import say
from screens.text import Line, Span, broken, capital, cell, length, plain, rule, span, wrap
from screens.theme import Role
from screens.widgets.editor import Editor

_BOXES = {True: "[✓]", False: "[✗]", None: "[ ]"}
_NUMBER_WIDTH, _REMARK_WIDTH, _MOST_GROWTH = 12, 20, 8


@dataclass(frozen=True)
class FormLines:
    """`marks` are the signs that stand by fields: `?` for a query, `!` for a fault."""

    rows: Sequence[Row]
    width: int
    current: Field | None
    editor: Editor | None
    marks: Mapping[Place, str]

    def draw(self) -> tuple[list[Line], int, int]:
        """The lines, with the first and the last of those to keep in sight."""
        labels = [len(plain(row.label)) for row in self.rows if row.kind == "field"]
        label_width = min(max(labels, default=0), self.width * 9 // 20)
        lines: list[Line] = []
        first = last = start = 0
        for row in self.rows:
            drawn = self._row(row, label_width)
            if any(field is self.current for field in row.fields):
                first, last = max(start, len(lines) - 4), len(lines) + len(drawn) - 1
            lines += drawn
            # The headings above a row, and the figures below it, are seen with it.
            if row.kind == "figures" and last == len(lines) - len(drawn) - 1:
                last = len(lines) - 1
            start = len(lines) if row.fields else start
        return lines, first, last

    def _row(self, row: Row, label_width: int) -> list[Line]:
        match row.kind:
            case "heading":
                return [rule(self.width, row.label)]
            case "note":
                return wrap(row.label, self.width, "muted", "  ")
            case "field":
                return self._labelled(row, label_width)
            case "check":
                return self._check(row)
            case _:
                return self._grid(row)

    def _pointer(self, row: Row) -> Span:
        return span("› " if any(field is self.current for field in row.fields) else "  ", "key")

    def _mark(self, field: Field) -> Span:
        mark = self.marks.get(field.place, " ")
        return Span(mark, "bad" if mark == "!" else "warning")

    def _value(self, field: Field, width: int, role: Role = "text") -> Line:
        if field is self.current and self.editor:
            return self.editor.line(width)
        text = field.text
        if field.kind == "flag":
            text = f"{_BOXES[field.answer]} {text}"
        elif field.kind == "add":
            text, role = f"+ {capital(field.label)}…", "key"
        elif not text:
            text, role = f"({say(field.offer.label)})" if field.offer else "_", "muted"
        return (cell(text, width, "cursor" if field is self.current else role),)

    def _labelled(self, row: Row, label_width: int) -> list[Line]:
        field = row.fields[0]
        if field.kind == "add":
            width = min(len(plain(field.label)) + 5, self.width - 3)
            return [(self._pointer(row), *self._value(field, width))]
        label, *more = broken(capital(row.label), label_width)
        room = self.width - label_width - 5
        beside = [one for one in (field.unit, say(field.allowed), say(row.remark)) if one]
        longest = max(_NUMBER_WIDTH, len(plain(field.text)) + 1)
        width = min(longest, room - _NUMBER_WIDTH) if beside else room
        line = self._pointer(row), cell(label, label_width + 1, "muted"), self._mark(field)
        after = broken("  ".join(beside), max(room - width, _NUMBER_WIDTH))
        lines: list[Line] = [(*line, *self._value(field, width), Span(f" {after[0]}", "muted"))]
        for left, right in zip_longest(more, after[1:], fillvalue=""):
            lines.append(
                (cell(f"  {left}", label_width + width + 5, "muted"), Span(right, "muted"))
            )
        return lines

    def _check(self, row: Row) -> list[Line]:
        field = row.fields[0]
        clause = span(Message.of("screen.clause", clause=row.remark) if row.remark else "", "muted")
        room = self.width - 12 - length([clause])
        label, *more = broken(row.label, room - 1)
        box = self._value(field, 8, "bad" if field.answer is False else "good")
        line = self._pointer(row), *box, Span(" "), cell(label, room), clause
        return [line, *((Span(" " * 11 + text),) for text in more)]

    def _grid(self, row: Row) -> list[Line]:
        lead, *widths = row.widths
        spare = self.width - 3 - lead - sum(widths) - len(widths) - _REMARK_WIDTH
        widths = [one + min(max(spare // len(widths), 0), _MOST_GROWTH) for one in widths]
        role: Role = "struck" if row.struck else "text" if row.kind != "captions" else "muted"
        if row.cells:
            return self._cells(row, lead, widths, role)
        line: Line = self._pointer(row), cell(capital(row.label), lead, "muted")
        for width, field in zip(widths, row.fields, strict=False):
            line += self._mark(field), *self._value(field, width, role)
        remark = span(row.remark, "warning" if row.struck else "muted")
        if length([*line, remark]) < self.width:
            return [(*line, Span(" "), remark)]
        return [line, *wrap(row.remark, self.width, remark.role, " " * (lead + 3))]

    def _cells(self, row: Row, lead: int, widths: list[int], role: Role) -> list[Line]:
        columns = [broken(text, width) for text, width in zip(row.cells, widths, strict=True)]
        return [
            (
                cell("" if index else f"  {capital(row.label)}", lead + 2, "muted"),
                *(
                    cell(f" {text}", width + 1, role)
                    for text, width in zip(texts, widths, strict=True)
                ),
            )
            for index, texts in enumerate(zip_longest(*columns, fillvalue=""))
        ]
