"""`fieldkit list`, and the filters and tables that the office's commands share."""

from typing import Annotated

import typer

from fieldkit.cli.options import AsJson, option
from fieldkit.cli.output import emit_json, emit_table, report, warn
from fieldkit.history.search import Archive, read_archive, records_table, search, typed_query
from fieldkit.history.table import Table
from fieldkit.language import tr
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary

Serial = Annotated[str, option("--serial", "TEXT", "history.serial_help")]
Owner = Annotated[str, option("--owner", "TEXT", "history.owner_help")]
Since = Annotated[str, option("--from", "DATE", "history.from_help")]
Until = Annotated[str, option("--to", "DATE", "history.to_help")]
Verdict = Annotated[str, option("--verdict", "VERDICT", "history.verdict_help")]
State = Annotated[str, option("--state", "STATE", "history.state_help")]


def list_records(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORD]...", help=tr("history.words_help"))
    ] = None,
    serial: Serial = "",
    owner: Owner = "",
    since: Since = "",
    until: Until = "",
    verdict: Verdict = "",
    state: State = "",
    as_json: AsJson = False,
) -> None:
    query = typed_query(" ".join(words or ()), serial, owner, since, until, verdict, state)
    archive = read_archive(Store())
    found = search(archive.records, query)
    if as_json:
        later = {digest: revision.id for digest, revision in archive.replaced.items()}
        emit_json(*(record_json(one) | {"superseded_by": later.get(one.digest)} for one in found))
    else:
        print_table(records_table(archive, found), "history.no_records")
    name_unreadable(archive)


def record_json(one: Summary) -> dict[str, str | None]:
    return {
        "id": one.id,
        "state": one.state,
        "verdict": one.verdict,
        "serial": one.serial,
        "type": one.type,
        "owner": one.owner,
        "procedure": one.procedure,
        "purpose": one.purpose,
        "kind": one.kind or None,
        "number": one.number or None,
        "date": one.date or None,
        "valid_until": one.valid_until or None,
    }


def print_table(table: Table, if_empty: str) -> None:
    if table.rows:
        emit_table([table.headings, *(row.cells for row in table.rows)])
    else:
        warn(tr(if_empty))


def name_unreadable(archive: Archive) -> None:
    """Last, where a long table cannot push it off the screen."""
    for problem in archive.unreadable:
        report(problem)
