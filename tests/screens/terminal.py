"""A real program on a real pseudo-terminal, and what a person would see of it."""

import codecs
import os
import re
import select
import struct
import subprocess
import sys
import time
from contextlib import suppress

import pytest

fcntl, termios = map(pytest.importorskip, ("fcntl", "termios"))

PROGRAM = [sys.executable, "-c", "from fieldkit.cli import main; main()"]
PATIENCE = 60  # Seconds. Only a failing test waits so long.
F2, F9, F10, ENTER, ESCAPE = "\x1bOQ", "\x1b[20~", "\x1b[21~", "\r", "\x1b"

_TOKEN = re.compile(r"\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|([^\x1b])")


def wait_for(condition, pause=lambda: time.sleep(0.02), shown=lambda: ""):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"it never happened:\n{shown()}"
        pause()
    return found


def group_is_gone(leader):
    """Whether nothing of this process group runs. An orphan may wait long to be reaped."""
    listed = subprocess.check_output(["ps", "-A", "-o", "pgid=", "-o", "stat="], text=True)
    processes = map(str.split, listed.splitlines())
    return all(state.startswith("Z") for group, state in processes if int(group) == leader)


class Terminal:
    """`raw` is all that the program has sent. Only text and the cursor's moves are followed."""

    def __init__(self, command=PROGRAM, size=(80, 24), **variables):
        self.master, slave = os.openpty()
        self.resize(*size)
        self.raw, self._done = "", 0
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        own = ("COLUMNS", "LINES", "COLORTERM", "NO_COLOR", "FORCE_COLOR", "TEXTUAL", "TMUX")
        usual = {key: value for key, value in os.environ.items() if not key.startswith(own)}
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=usual | {"TERM": "xterm-256color", "PYTHONUTF8": "1"} | variables,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.hang_up()
        self.process.wait()

    def resize(self, width, height):
        self._cells, self._x, self._y = [[" "] * width for _ in range(height)], 0, 0
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def send(self, *keys):
        os.write(self.master, "".join(keys).encode())

    def enter(self, *values):
        self.send(*(f"{value}{ENTER}" for value in values))

    def read(self, seconds=0.02):
        """What comes within so long."""
        data = b""
        if select.select([self.master], [], [], seconds)[0]:
            with suppress(OSError):  # The program has ended.
                data = os.read(self.master, 2**16)
        self.raw += self._decoder.decode(data)
        for token in _TOKEN.finditer(self.raw, self._done):
            if self.raw[self._done] == "\x1b" and token.start() > self._done:
                break  # The rest of this sequence is yet to come.
            self._obey(*token.groups())
            self._done = token.end()
        return data

    @property
    def text(self):
        return "\n".join("".join(row).rstrip() for row in self._cells)

    def until(self, condition):
        return wait_for(condition, self.read, lambda: self.text)

    def see(self, words):
        self.until(lambda: words in " ".join(self.text.split()))

    def status(self):
        """Wait for the program to end."""
        self.until(lambda: self.process.poll() is not None)
        while self.read(0):
            pass
        return self.process.returncode

    def _obey(self, numbers, command, character):
        if command == "H":
            self._y, self._x = (int(one or 1) - 1 for one in [*numbers.split(";"), ""][:2])
        elif character == "\r":
            self._x = 0
        elif character == "\n":
            self._y += 1
        elif character and character >= " ":
            with suppress(IndexError):
                self._cells[self._y][self._x] = character
            self._x += 1
