"""Draw the manual's screenshots into docs/, from the real app on the demo's data."""

import asyncio
import os
import random
import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from html import escape
from pathlib import Path
from unittest.mock import patch

import environment

if __name__ == "__main__":
    environment.enter()

from rich.cells import cell_len
from rich.color import Color
from rich.segment import Segment
from rich.style import Style

from fieldkit import clock
from fieldkit.demo import EXAMPLES, add_example
from fieldkit.store.folder import Store
from screens.app import FieldkitApp

NOW = datetime.fromisoformat("2026-06-11T11:40:00+03:00")
COLUMNS, ROWS = 80, 24
CELL, LINE, MARGIN = 9, 19, 8  # Pixels.
FONT = "font-family='DejaVu Sans Mono,Consolas,Menlo,monospace' font-size='14.95'"
PALETTE = (
    *("#14171c", "#c0392b", "#2e9e4f", "#b8900a", "#1f4e9c", "#9b4dca", "#1a9aa8", "#b4bac4"),
    *("#6b7280", "#ff7b72", "#7ee08a", "#ffd866", "#79b8ff", "#d9a0ff", "#6fdcec", "#f5f7fa"),
)
_BEFORE_SERIES = ("22,1", "46", "99,4", "++", "+++", "+", "0,009")
_SERIES = (
    *("80,11", "1549,2", "9931", "79,93", "1556,7", "9987", "80,24", "1544,0", "9902"),
    *("80,02", "1552,3", "9958", "80,16", "1547,5", "9920"),
)


def _typed(*values: str) -> list[str]:
    return [key for value in values for key in (*value, "enter")]


# Each picture, and the keys that lead to it from the one before.
WALK = {
    "home": [],
    "slip": [*"A-1042", "f3", *_typed(*_BEFORE_SERIES, *_SERIES[:8], "990,2")],
    "series": ["ctrl+z", *_typed(*_SERIES[8:])],
    "checklist": ["enter"],
    "protocol": ["escape", *"F-3315", "enter", "enter", "enter"],
}


def _colour(colour: Color | None, usual: int) -> str:
    return PALETTE[usual if colour is None or colour.number is None else colour.number]


def _drawn(segments: Sequence[Segment], row: int) -> Iterator[str]:
    left, top = MARGIN, MARGIN + row * LINE
    for text, given, _ in segments:
        style, width = given or Style(), cell_len(text) * CELL
        ink, paper = _colour(style.color, 15), _colour(style.bgcolor, 0)
        if style.reverse:
            ink, paper = paper, ink
        if paper != PALETTE[0]:
            yield f"<rect x='{left}' y='{top}' width='{width}' height='{LINE}' fill='{paper}'/>"
        if words := text.strip():
            # The stated length keeps the columns in a font of any width.
            start = left + (len(text) - len(text.lstrip())) * CELL
            place = f"x='{start}' y='{top + 14}' textLength='{cell_len(words) * CELL}'"
            weight = " font-weight='bold'" if style.bold else ""
            yield f"<text {place} fill='{ink}'{weight}>{escape(words)}</text>"
        left += width


def picture(app: FieldkitApp) -> str:
    """What the terminal shows, as an SVG that needs no other file."""
    width, height = app.size.width * CELL + 2 * MARGIN, app.size.height * LINE + 2 * MARGIN
    size = f"width='{width}' height='{height}'"
    rows = (_drawn(list(app.canvas.render_line(row)), row) for row in range(app.size.height))
    return "\n".join(
        [
            f"<svg xmlns='http://www.w3.org/2000/svg' {size} viewBox='0 0 {width} {height}'"
            f" xml:space='preserve' style='white-space:pre' {FONT}>",
            f"<rect {size} rx='6' fill='{PALETTE[0]}'/>",
            *filter(None, map("".join, rows)),
            "</svg>\n",
        ]
    )


async def walk(home: Path, language: str) -> None:
    for name in EXAMPLES:
        add_example(Store(home), name)
    app = FieldkitApp(home)
    app.change_settings(cipher="АБВ")
    async with app.run_test(size=(COLUMNS, ROWS)) as pilot:
        for name, keys in WALK.items():
            await pilot.press(*keys)
            path = environment.ROOT / "docs" / f"{name}.{language}.svg"
            path.write_text(picture(app), encoding="utf-8", newline="\n")


def main() -> None:
    for language in ("en", "ru"):
        variables = {"FIELDKIT_LANG": language, "FIELDKIT_ASCII": "0"}
        with (
            tempfile.TemporaryDirectory() as home,
            patch.dict(os.environ, variables, FIELDKIT_HOME=home),
            patch.object(clock, "now", lambda: NOW),
            # Records' numbers are random, and would change every picture at every run.
            patch("secrets.choice", random.Random(0).choice),
        ):
            asyncio.run(walk(Path(home), language))


if __name__ == "__main__":
    main()
