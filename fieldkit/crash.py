"""An unexpected error leaves a log file and a one-line message."""

import os
import platform
import tempfile
import traceback
from datetime import UTC, datetime
from pathlib import Path

from fieldkit.language import tr
from fieldkit.paths import default_home
from fieldkit.version import __version__


def log_crash(error: BaseException) -> str:
    """Write the traceback to a log, and give the line to show the user."""
    now = datetime.now(UTC)
    about = f"fieldkit {__version__}, Python {platform.python_version()}, {platform.platform()}"
    text = f"{now.isoformat()}\n{about}\n\n{''.join(traceback.format_exception(error))}\n"
    for folder in (default_home() / "logs", Path(tempfile.gettempdir())):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            handle, name = tempfile.mkstemp(".log", f"fieldkit-{now:%Y%m%d-%H%M%S}-", folder)
            with os.fdopen(handle, "w", encoding="utf-8", errors="replace") as log:
                log.write(text)
        except OSError:
            continue
        return tr("cli.crash", error=type(error).__name__, log=name)
    return tr("cli.crash_unlogged", error=repr(error)[:200])
