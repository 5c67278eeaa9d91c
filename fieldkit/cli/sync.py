"""`fieldkit sync`."""

import sys
import time
from typing import Annotated

import typer

from engine.message import Problem
from fieldkit.cli.options import AsJson
from fieldkit.cli.output import emit, emit_json, report, warn
from fieldkit.language import explain, say, tr
from fieldkit.store.folder import Store
from fieldkit.sync import syncing
from fieldkit.sync.report import Item, Progress, Report


def sync(
    target: Annotated[
        str | None, typer.Argument(metavar="TARGET", help=tr("sync.target"), show_default=False)
    ] = None,
    send_only: Annotated[bool, typer.Option("--send-only", help=tr("sync.send_only"))] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help=tr("sync.dry_run"))] = False,
    as_json: AsJson = False,
) -> None:
    meter = _Meter()
    try:
        done = syncing.sync(
            Store(),
            target,
            send_only=send_only,
            dry_run=dry_run,
            batch=not (sys.stdin and sys.stdin.isatty()),
            progress=meter.show,
        )
    except Problem as problem:
        if as_json:
            emit_json({"target": target, "errors": [explain(problem)]})
        raise
    finally:
        meter.clear()
    (_print_json if as_json else _print)(done)
    for one in done.problems:
        report(one)
    raise typer.Exit(1 if done.problems else 0)


def _print(done: Report) -> None:
    if done.dry_run:
        for mark, items in (("->", done.sent), ("<-", done.received)):
            for name in _names(items, "record") + _names(items, "procedure"):
                emit(f"{mark} {name}")
    for message in (*done.summary, *done.notes):
        emit(say(message))
    if done.dry_run:
        emit(tr("sync.was_dry"))


def _print_json(done: Report) -> None:
    keys = {"records": "record", "files": "file", "entries": "entry", "procedures": "procedure"}
    emit_json(
        {
            "target": done.target,
            "dry_run": done.dry_run,
            "sent": {key: _names(done.sent, kind) for key, kind in keys.items()},
            "received": {key: _names(done.received, kind) for key, kind in keys.items()},
            "notes": [say(note) for note in done.notes],
            "errors": [explain(problem) for problem in done.problems],
        }
    )


def _names(items: list[Item], kind: str) -> list[str]:
    return sorted({item.name for item in items if item.kind == kind})


class _Meter:
    """One line that is rewritten on a terminal; in a log, a line every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._pause = 0.1 if self._live else 5
        self._shown, self._width = time.monotonic(), 0

    def show(self, progress: Progress) -> None:
        if time.monotonic() - self._shown < self._pause:
            return
        self._shown, line = time.monotonic(), say(progress.message)
        if self._live:
            print(f"\r{line.ljust(self._width)}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        else:
            warn(line)

    def clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
