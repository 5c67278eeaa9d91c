"""A line of text being typed."""

from engine.message import Refusal
from fieldkit.language import printable
from screens.text import Line, Span, length, span

LONGEST = 4000


class Editor:
    def __init__(self, text: str = "") -> None:
        self.text = text
        self.caret = len(text)

    def insert(self, text: str) -> None:
        text = printable(text.replace("\r\n", " ").replace("\r", " ").replace("\n", " "))
        if len(self.text) + len(text) > LONGEST:
            raise Refusal.of("value.text_too_long", most=LONGEST // 2)
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def press(self, key: str, character: str) -> bool:
        """Whether the key was one for editing."""
        text, caret = self.text, self.caret
        moves = {"left": caret - 1, "right": caret + 1, "home": 0, "end": len(text)}
        cuts = {
            "backspace": (max(caret - 1, 0), caret),
            "delete": (caret, caret + 1),
            "ctrl+u": (0, len(text)),
        }
        if character:
            self.insert(character)
        elif key in moves:
            self.caret = min(max(moves[key], 0), len(text))
        elif key in cuts:
            self.caret, end = cuts[key]
            self.text = text[: self.caret] + text[end:]
        else:
            return False
        return True

    def line(self, width: int) -> Line:
        """Exactly `width` columns, with the caret in sight."""
        before, after = self.text[: self.caret][-width:], self.text[self.caret + 1 :][:width]
        caret = span(self.text[self.caret : self.caret + 1] or " ", "cursor")
        while before and length([span(before), caret]) > width:
            before = before[1:]
        while after and length([span(before), caret, span(after)]) > width:
            after = after[:-1]
        line = span(before, "typing"), caret, span(after, "typing")
        return *line, Span(" " * (width - length(line)), "typing")
