"""A verifier at the keyboard, for Pilot tests."""

import asyncio
import re
from contextlib import asynccontextmanager
from datetime import datetime

from rich.cells import cell_len
from textual import events

from fieldkit import clock
from fieldkit.store.folder import Store
from fieldkit.verification import load
from screens.app import FieldkitApp
from screens.office.work import WorkPage
from screens.text import length

MORNING = "2026-05-12T10:00:00+03:00"
NASTY = "[mV] [/] \x1b[31m\x9b2J\x07\u202e{0}漢"


def set_clock(monkeypatch, when=MORNING):
    monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(when))


def check(user, seen):
    """Every line fits, and the terminal is sent nothing that it would obey."""
    width = user.app.size.width
    assert all(length(line) <= width + 1 for line in user.app.canvas.lines), user.text
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]", user.text)
    for key in user.app.page_keys(user.app.page):
        assert not key.in_bar or f"{key.name} " in "\n".join(user.lines[-2:]) + " ", user.text
    assert max(map(cell_len, user.lines)) <= width
    seen.append(user.text)


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


@asynccontextmanager
async def running(size=(80, 24)):
    """The app on the test's data folder."""
    app = FieldkitApp()
    async with app.run_test(size=size) as pilot:
        await pilot.pause()
        yield Verifier(pilot)


class Verifier:
    """Keys are sent without a pause between them, as over a slow link. `keystrokes` counts them."""

    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.keystrokes = 0

    async def press(self, *keys):
        """Named keys, such as `f2`, or single characters."""
        for key in keys:
            name = {" ": "space", "\n": "enter", "\t": "tab"}.get(key, key)
            self.app.post_message(events.Key(name, key if len(key) == 1 else None))
        self.keystrokes += len(keys)
        await self.pilot.pause(0)

    async def type(self, text):
        await self.press(*text)

    async def enter(self, *values):
        """Each value with Enter after it; an empty one is Enter alone."""
        await self.type("".join(f"{value}\n" for value in values))

    async def confirm(self, *counts):
        """Yes to so many checks in each step."""
        await self.enter(*("+" * count for count in counts))

    async def seal(self):
        """From the protocol on screen to the list of documents."""
        await self.press("enter", "down", "enter")

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.pilot.pause(0)

    async def choose(self, words):
        """In a list of options, the first that has these words."""
        await self.enter(words)

    async def wait_for_work(self):
        await until(lambda: not isinstance(self.app.page, WorkPage))

    async def run(self, *keys):
        """Keys that may start long work."""
        await self.press(*keys)
        await self.wait_for_work()

    async def menu(self, words):
        await self.run("f9", *words, "enter")

    async def go_to(self, words):
        """Move down from the top until the cursor's line has these words."""
        await self.press("home")
        for _ in range(80):
            if words in self.cursor_line:
                return
            await self.press("down")
        raise AssertionError(f"no line with {words!r}:\n{self.text}")

    async def open(self, words):
        await self.go_to(words)
        await self.press("enter")

    async def back_to(self, page):
        for _ in range(6):
            if self.app.page is page:
                return
            await self.press("escape")
        raise AssertionError(f"Esc does not lead back:\n{self.text}")

    @property
    def lines(self):
        """What the terminal shows."""
        canvas = self.app.canvas
        return [canvas.render_line(y).text.rstrip() for y in range(self.app.size.height)]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def words(self):
        """The screen as running text, for phrases that wrap."""
        return " ".join(self.text.split())

    @property
    def title(self):
        return self.lines[0]

    @property
    def cursor_line(self):
        return next((line for line in reversed(self.lines) if line[:2] in ("› ", "> ")), "")

    @property
    def stored(self):
        """The record last opened, read from the disk."""
        return load(Store(), self.app.settings.resume.split()[0])
