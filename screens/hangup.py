"""Ending at once when the terminal is gone. Whatever was accepted is on disk already."""

import atexit
import os
import select
import signal
import sys
import threading
from collections.abc import Callable

_HUNG_UP = 129

unfinished: set[Callable[[], None]] = set()
"""What stops each piece of running work, whose ssh would otherwise outlive the app."""


def end_with_terminal() -> None:
    atexit.register(_stop_work)
    if sys.platform != "win32":
        # A shell may have left the signal ignored, and not every closed terminal sends it.
        signal.signal(signal.SIGHUP, lambda *_: _end())
        threading.Thread(target=_watch, args=[sys.stdin.fileno()], daemon=True).start()


def _watch(terminal: int) -> None:
    poll = select.poll()
    poll.register(terminal, select.POLLHUP)
    if any(events & select.POLLHUP for _, events in poll.poll()):
        _end()


def _end() -> None:
    _stop_work()
    os._exit(_HUNG_UP)


def _stop_work() -> None:
    for stop in list(unfinished):
        stop()
