"""Opening the terminal app."""

import os
import sys
from pathlib import Path

from engine.message import Failure


def has_terminal() -> bool:
    usable = os.name == "nt" or os.environ.get("TERM") != "dumb"
    return usable and all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def open_app(home: Path | None = None, *, demo: bool = False) -> int:
    if not has_terminal():
        raise Failure.of("cli.no_terminal")
    from screens.app import run_app

    return run_app(home, demo=demo)
