"""Ending at once when the terminal is gone. Whatever was accepted is on disk already."""

import os
import select
import signal
import sys
import threading

_HUNG_UP = 129


def end_with_terminal() -> None:
    if sys.platform != "win32":
        # A shell may have left the signal ignored, and not every closed terminal sends it.
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        threading.Thread(target=_watch, args=[sys.stdin.fileno()], daemon=True).start()


def _watch(terminal: int) -> None:
    poll = select.poll()
    poll.register(terminal, select.POLLHUP)
    if any(events & select.POLLHUP for _, events in poll.poll()):
        os._exit(_HUNG_UP)
