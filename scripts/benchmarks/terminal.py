"""The app in a real pseudo-terminal of 80x24: its first screen, an entry, and the bytes sent."""

import os
import pty
import select
import subprocess
import sys
import termios
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from benchmarks.measure import FIELDKIT, Bench, Command, Row, run, shown
from benchmarks.office import filled_home
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries

_BARE = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self): yield Static("F1")
Bare().run()
"""
_AT_TIME = """
import datetime, sys
from fieldkit import cli, clock
when = datetime.datetime.fromisoformat(sys.argv.pop())
clock.now = lambda: when
cli.main()
"""
_F2, _DOWN = "\x1bOQ", "\x1b[B"
_ROOM = "21,5\r45\r99,8\r"
_INJECTIONS = "".join(f"{120 + n / 10}\r{2000 + 4 * n}\r{10_000 + 30 * n}\r" for n in range(5))
_LATER = _INJECTIONS.replace("120", "121")
_SETTING_UP = (
    "PGC5009\r\r0071\rАО «Заказчик»\r00000-00\rбазовая\r\r\rПоверитель\rООО «Пример»\r"
    f"\r\r2025\r31.12.2027\r\r{_ROOM}++\r+++\r+\r\r\r\r300\r\r0,01\r\r\r\r"
)
_SITTINGS = {
    "2026-05-12T10:00:00+03:00": [_F2, *_SETTING_UP, *_INJECTIONS, "\r"],
    "2026-05-14T10:30:00+03:00": [*f"\r\r{_ROOM}+{_LATER}\r\r", _DOWN, "\r", "\r"],
}
_QUIET, _PATIENCE = 0.04, 30.0


class Terminal:
    """`sent` counts the bytes that the program has written."""

    def __init__(self, handle: int) -> None:
        self.handle, self.sent = handle, 0

    def read(self, wait: float) -> bytes:
        data = os.read(self.handle, 2**16) if select.select([self.handle], [], [], wait)[0] else b""
        self.sent += len(data)
        return data

    def read_all(self) -> None:
        while self.read(2):
            pass

    def wait_for(self, marker: bytes) -> None:
        seen = b""
        while marker not in seen:
            if not (data := self.read(_PATIENCE)):
                sys.exit(f"The app never showed {marker!r}.")
            seen += data

    def press(self, key: str) -> float:
        """The time until the last byte of the answer."""
        began = ended = time.perf_counter()
        os.write(self.handle, key.encode())
        wait = 2.0
        while self.read(wait):
            ended, wait = time.perf_counter(), _QUIET
        return ended - began


@contextmanager
def _opened(command: Command, home: Path) -> Iterator[Terminal]:
    """The program, once it has drawn its first screen."""
    outer, inner = pty.openpty()
    termios.tcsetwinsize(inner, (24, 80))
    variables = os.environ | {"FIELDKIT_HOME": str(home), "TERM": "xterm-256color"}
    process = subprocess.Popen(
        command, stdin=inner, stdout=inner, stderr=inner, env=variables, start_new_session=True
    )
    try:
        (terminal := Terminal(outer)).wait_for(b"F1")
        yield terminal
    finally:
        process.kill()
        process.wait()
        os.close(inner)
        os.close(outer)


def _first_screen(command: Command, home: Path) -> float:
    began = time.perf_counter()
    with _opened(command, home):
        return time.perf_counter() - began


def rows(bench: Bench) -> Iterator[Row]:
    for count in (0, bench.records, bench.records * 10):
        home, size = filled_home(bench.folder, count), f"{count:,} records"
        run([*FIELDKIT, "list"], home)
        commands = ([sys.executable, "-c", _BARE], FIELDKIT)
        rounds = [[_first_screen(one, home) for one in commands] for _ in range(bench.runs)]
        floor, ours = map(median, zip(*rounds, strict=True))
        found, bare = f"{shown(ours)}, ×{ours / floor:.2f}", f"{shown(floor)}, bare Textual"
        row = Row("First screen", size, found, bare)
        yield row._replace(target="×2", met=ours <= 2 * floor) if count <= 10_000 else row
    for count in (bench.records, bench.records * 10):
        yield from _typed_verification(filled_home(bench.folder / "typed", count), count)


def _typed_verification(home: Path, count: int) -> Iterator[Row]:
    entries, sent = [], 0
    earlier = {one.id for one in summaries(Store(home))}
    for when, keys in _SITTINGS.items():
        with _opened([sys.executable, "-c", _AT_TIME, when], home) as terminal:
            terminal.read_all()  # Nobody types in the first seconds, and the app loads in them.
            for before, key in zip(["", *keys], keys, strict=False):
                seconds = terminal.press(key)
                if key == "\r" and before.isdigit():
                    entries.append(seconds)
            terminal.read_all()
            sent += terminal.sent
    typed = [one for one in summaries(Store(home)) if one.id not in earlier]
    if [(one.state, one.verdict) for one in typed] != [("sealed", "fit")]:
        sys.exit("The typed verification did not end sealed and fit: the keys are out of date.")
    found, size = (
        f"{shown(median(entries))}; the slowest {shown(max(entries))}",
        f"{count:,} records",
    )
    yield Row("An entry stored and shown", size, found, "", "50 ms", max(entries) < 0.05)
    yield Row("Sent to the terminal", size, f"{sent / 1000:.0f} kB", "", "1 MB", sent < 1e6)
