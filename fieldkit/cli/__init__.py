"""The `fieldkit` command. Each subcommand's module is loaded only when it is run."""

import io
import os
import sys
from collections.abc import Sequence

from engine.message import Problem
from fieldkit.language import tr, use_language
from fieldkit.paths import default_home
from fieldkit.store.settings import saved_language


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe or a file gets UTF-8 on every system; a console shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Run a command line and give its exit status. Nothing leaves here as a traceback."""
    from fieldkit.cli.output import exit_status, report, warn

    try:
        use_language(saved_language(default_home()))
        status = _dispatch(arguments)
        sys.stdout.flush()
    except Problem as problem:
        report(problem)
        return exit_status(problem)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python must not flush to it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        warn(tr("cli.system_error", file=error.filename or "fieldkit", reason=error.strerror))
        return 1
    except Exception as error:
        from fieldkit.crash import log_crash

        warn(log_crash(error))
        return 1
    return status


def _dispatch(arguments: Sequence[str]) -> int:
    if not arguments:
        # Typer and what it loads would double the time to the first screen.
        from fieldkit.cli.terminal import open_app

        return open_app()
    from fieldkit.cli.commands import invoke

    return invoke(arguments)
