"""The two themes, in the 16 colours that every terminal has. Colour only repeats what words say."""

from functools import cache
from typing import Literal

from rich.style import Style

Role = Literal[
    "text", "muted", "heading", "bar", "key", "good", "bad", "warning", "cursor", "typing", "struck"
]

# In daylight only black on white can be read, so the light theme has no pale text.
_STYLES: dict[Role, tuple[str, str]] = {
    "text": ("bright_white on black", "black on bright_white"),
    "muted": ("white", "black"),
    "heading": ("bold bright_cyan", "bold blue"),
    "bar": ("bold bright_white on blue", "bright_white on black"),
    "key": ("bold bright_cyan", "bold blue"),
    "good": ("bright_green", "black"),
    "bad": ("bold bright_red", "bold red"),
    "warning": ("bright_yellow", "bold magenta"),
    "cursor": ("reverse", "reverse"),
    "typing": ("bold underline bright_yellow", "underline black on bright_yellow"),
    "struck": ("strike white", "strike"),
}


@cache
def style(role: Role, theme: str) -> Style:
    light = theme == "light"
    return Style.parse(_STYLES["text"][light]) + Style.parse(_STYLES[role][light])
