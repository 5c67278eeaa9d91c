"""The widget that pages are drawn on. It repaints only the lines that changed."""

from itertools import zip_longest

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from screens.text import BLANK, Line, plain
from screens.theme import style


class Display(Widget):
    DEFAULT_CSS = "Display { width: 100%; height: 100%; }"
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._theme = ""

    def show(self, lines: list[Line], theme: str) -> None:
        pairs = enumerate(zip_longest(lines, self.lines))
        changed = [Region(0, y, self.size.width, 1) for y, (new, old) in pairs if new != old]
        restyled, self.lines, self._theme = theme != self._theme, lines, theme
        if restyled:
            self.refresh()
        elif changed:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        line = self.lines[y] if y < len(self.lines) else BLANK
        segments = [Segment(plain(text), style(role, self._theme)) for text, role in line]
        strip = Strip(segments).adjust_cell_length(self.size.width, style("text", self._theme))
        return strip.simplify()
