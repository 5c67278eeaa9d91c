"""`fieldkit due`, `history` and `logbook`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from engine.message import Failure
from fieldkit.ascii import needs_ascii
from fieldkit.cli.listing import Owner, Serial, Since, Until, Verdict, name_unreadable, print_table
from fieldkit.cli.options import AsJson, output_option
from fieldkit.cli.output import emit, emit_json, report, warn
from fieldkit.history.due import USUAL_DAYS, coming_due, due_table
from fieldkit.history.logbook import write_logbook
from fieldkit.history.search import read_archive, typed_query
from fieldkit.history.trends import Trend, find_instrument, trend_plot, trend_table, trends
from fieldkit.language import say, tr
from fieldkit.plots.terminal import draw, plain
from fieldkit.store.folder import Store

_PLOT_HEIGHT, _WIDEST_PLOT = 14, 100


def due(
    days: Annotated[int, typer.Option("--days", min=0, help=tr("history.days_help"))] = USUAL_DAYS,
    as_json: AsJson = False,
) -> None:
    store = Store()
    archive = read_archive(store)
    found = coming_due(store, archive, days)
    if as_json:
        for one in found:
            emit_json(one._asdict() | {"last_day": one.last_day.isoformat(), "id": one.id or None})
    else:
        print_table(due_table(found), "history.nothing_due")
    name_unreadable(archive)


def history(
    serial: Annotated[str, typer.Argument(metavar="SERIAL", help=tr("history.instrument_help"))],
    type_name: Annotated[
        str, typer.Option("--type", help=tr("history.type_help"), show_default=False)
    ] = "",
    plot: Annotated[bool, typer.Option("--plot", help=tr("history.plot_help"))] = False,
    as_json: AsJson = False,
) -> None:
    store = Store()
    archive = read_archive(store)
    name_unreadable(archive)
    instrument = find_instrument(archive, serial, type_name)
    found, unreadable = trends(store, archive, instrument)
    if not as_json:
        emit(f"{instrument.type} {instrument.serial}, {instrument.owner}")
    for trend in found:
        if as_json:
            _print_json(trend)
        else:
            _print_trend(trend, plot)
    if not found:
        warn(tr("history.nothing_measured"))
    for problem in unreadable:
        report(problem)


def _print_json(trend: Trend) -> None:
    for seen in trend.observations:
        keys = ("subject", "name", "value", "unit", "limit", "status")
        result = {key: getattr(seen.result, key) for key in keys}
        emit_json({"id": seen.id, "date": seen.day.isoformat()} | result)


def _print_trend(trend: Trend, plot: bool) -> None:
    emit()
    if plot:
        width = max(40, min(shutil.get_terminal_size().columns - 1, _WIDEST_PLOT))
        ascii_only = needs_ascii(sys.stdout.encoding)
        for line in draw(trend_plot(trend), width, _PLOT_HEIGHT, ascii_only=ascii_only):
            emit(plain(line))
    else:
        emit(say(trend.title))
    print_table(trend_table(trend), "history.nothing_measured")


def logbook(
    output: Annotated[Path, output_option("history.logbook_help")],
    serial: Serial = "",
    owner: Owner = "",
    since: Since = "",
    until: Until = "",
    verdict: Verdict = "",
) -> None:
    query, store = typed_query("", serial, owner, since, until, verdict), Store()
    archive = read_archive(store)
    count, unreadable = write_logbook(store, archive, query, output)
    emit(tr("history.logbook_written", file=str(output), count=count))
    for problem in (missing := [*archive.unreadable, *unreadable]):
        report(problem)
    if missing:
        raise Failure.of("history.logbook_short")
