"""`fieldkit arshin`."""

from pathlib import Path
from typing import Annotated

import typer

from engine.message import Failure, Problem, Refusal
from fieldkit.arshin.exports import pending, pending_table, reject
from fieldkit.arshin.upload import Upload, prepare, write_upload
from fieldkit.cli.listing import name_unreadable, print_table, record_json
from fieldkit.cli.options import AsJson, option, output_option
from fieldkit.cli.output import emit, emit_json, report, warn
from fieldkit.history.search import read_archive
from fieldkit.language import say, tr
from fieldkit.store.folder import Store


def arshin(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help=tr("arshin.ids_help"))
    ] = None,
    output: Annotated[Path | None, output_option("arshin.output_help")] = None,
    cipher: Annotated[str | None, option("--cipher", "АБВ", "arshin.cipher_help")] = None,
    attach: Annotated[bool, typer.Option("--attach", help=tr("arshin.attach_help"))] = False,
    partial: Annotated[bool, typer.Option("--partial", help=tr("arshin.partial_help"))] = False,
    waiting: Annotated[bool, typer.Option("--pending", help=tr("arshin.pending_help"))] = False,
    rejected: Annotated[Path | None, option("--rejected", "FILE", "arshin.rejected_help")] = None,
    as_json: AsJson = False,
) -> None:
    store = Store()
    jobs = sum(map(bool, (output, waiting, rejected)))
    if jobs != 1 or (not output and (ids or attach or partial)) or (as_json and rejected):
        raise Refusal.of("arshin.usage")
    if output:
        upload = prepare(store, ids or (), cipher=cipher, attach=attach)
        _write(store, upload, output, partial, as_json)
    elif rejected:
        emit(tr("arshin.returned", count=reject(store, rejected)))
    else:
        _print_pending(store, as_json)


def _write(store: Store, upload: Upload, path: Path, partial: bool, as_json: bool) -> None:
    for problem in upload.unreadable:
        report(problem)
    for item in upload.items:
        if item.gaps or item.notes:
            report(Problem(*item.gaps, *item.notes, file=item.id))
    if upload.held and not (partial and upload.ready):
        raise Failure.of("arshin.held_some" if upload.ready else "arshin.held_all")
    if not upload.items:
        warn(tr("arshin.nothing_pending"))
        return
    written = write_upload(store, upload, path)
    for note in written.notes:
        warn(say(note))
    for file, count in written.files.items():
        if as_json:
            emit_json({"file": str(file), "records": count})
        else:
            emit(tr("arshin.written", file=str(file), count=count))
    if upload.held:
        raise Failure.of("arshin.left_out", ids=[item.id for item in upload.held])


def _print_pending(store: Store, as_json: bool) -> None:
    archive = read_archive(store)
    found = pending(store, archive)
    if as_json:
        for one in found:
            left = {"working_days_left": one.days_left, "overdue": one.overdue}
            emit_json({**record_json(one.record), "deadline": one.deadline.isoformat(), **left})
    else:
        print_table(pending_table(found), "arshin.nothing_pending")
        if found:
            warn(tr("arshin.holidays"))
    name_unreadable(archive)
