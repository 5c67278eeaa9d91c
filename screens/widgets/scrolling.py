"""A cursor in a list, and the part of a list that is in sight."""

from collections.abc import Callable, Sequence

from engine.message import Message
from screens.text import Line, Span, cell, in_role, span


class Viewport:
    """It moves no further than it must, and marks an edge that has more beyond it."""

    def __init__(self) -> None:
        self.top = 0
        self.height = 1

    def show(
        self, line: Callable[[int], Line], count: int, height: int, first: int, last: int
    ) -> list[Line]:
        """Of `count` lines, those around `first` to `last`. No other is drawn."""
        self.height = height
        margin = 1 if height > 4 else 0
        self.top = min(max(self.top, last + 1 + margin - height), first - margin)
        self.top = max(min(self.top, count - height), 0)
        end = min(self.top + height, count)
        lines = [line(index) for index in range(self.top, end)]
        if margin and self.top:
            lines[0] = (span(Message.of("screen.more_above", count=self.top + 1), "muted"),)
        if margin and end < count:
            lines[-1] = (span(Message.of("screen.more_below", count=count - end + 1), "muted"),)
        return lines

    def around(self, lines: Sequence[Line], height: int, first: int, last: int) -> list[Line]:
        return self.show(lines.__getitem__, len(lines), height, first, last)


class Cursor(Viewport):
    """The chosen row of a list with a line for each row."""

    def __init__(self, index: int = 0) -> None:
        super().__init__()
        self.index = index

    def press(self, key: str, count: int) -> bool:
        """Whether the key was one for moving."""
        page = max(self.height - 2, 1)
        steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
        steps |= {"shift+tab": -1, "tab": 1, "home": -count, "end": count}
        self.index = max(min(self.index + steps.get(key, 0), count - 1), 0)
        return key in steps

    def rows(self, line: Callable[[int], Line], count: int, width: int, height: int) -> list[Line]:
        """`line` draws a row, two columns narrower than `width`."""
        self.index = max(min(self.index, count - 1), 0)

        def marked(index: int) -> Line:
            return (
                pointed(line(index), width) if index == self.index else (Span("  "), *line(index))
            )

        return self.show(marked, count, height, self.index, self.index)


def pointed(line: Line, width: int) -> Line:
    """The row under the cursor."""
    return (cell("› " + in_role(line, "cursor")[0].text.rstrip(), width, "cursor"),)
