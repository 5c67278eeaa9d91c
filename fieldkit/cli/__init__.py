"""The `fieldkit` command. Each subcommand's module is loaded only when it is run."""

import gc
import glob
import io
import os
import sys
from collections.abc import Sequence

from engine.message import Problem
from fieldkit.language import say, tr, use_language
from fieldkit.paths import default_home
from fieldkit.store.settings import saved_language

_STORE_NOTHING = {"check", "blank", "trace", "solution", "demo", "selftest"}
_ONLY_LOOK = {"-h", "--help", "--version", "--dry-run"}


def main() -> None:
    # Imports make many objects and little garbage: collecting it eagerly costs a tenth of a start.
    gc.set_threshold(50_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe or a file gets UTF-8 on every system; a console shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    status = run(with_wildcards(sys.argv[1:]) if os.name == "nt" else sys.argv[1:])
    gc.freeze()  # Nor is it worth collecting on the way out.
    sys.exit(status)


def with_wildcards(arguments: Sequence[str]) -> list[str]:
    """Windows shells leave `*.cdf` for the program to expand."""
    if not {"check", "trace"} & {*arguments[:1]}:
        return list(arguments)
    found = (sorted(glob.glob(one.replace("[", "[[]"))) for one in arguments)  # noqa: PTH207
    return [name for one, names in zip(arguments, found, strict=True) for name in names or [one]]


def run(arguments: Sequence[str]) -> int:
    """Run a command line and give its exit status. Nothing leaves here as a traceback."""
    from fieldkit.cli.output import exit_status, report, warn

    try:
        use_language(saved_language(default_home()))
        if _takes_deliveries(arguments):
            _take_deliveries()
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


def _takes_deliveries(arguments: Sequence[str]) -> bool:
    """The app takes them in itself, and shows on its first screen what came."""
    return bool(arguments) and not (_STORE_NOTHING & {*arguments[:1]} or _ONLY_LOOK & {*arguments})


def _take_deliveries() -> None:
    """Other machines may have used this data folder as the target of their sync."""
    from fieldkit.sync.receipts import has_deliveries

    if has_deliveries(default_home()):
        from fieldkit.cli.output import report, warn
        from fieldkit.store.folder import Store
        from fieldkit.sync.deliveries import collect

        collected = collect(Store())
        for note in collected.notes:
            warn(say(note))
        for problem in collected.problems:
            report(problem)


def _dispatch(arguments: Sequence[str]) -> int:
    if not arguments:
        # Typer and what it loads would double the time to the first screen.
        from fieldkit.cli.terminal import open_app

        return open_app()
    from fieldkit.cli.commands import invoke

    return invoke(arguments)
