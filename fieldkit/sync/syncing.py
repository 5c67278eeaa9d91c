"""A sync from start to end."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event

from engine.message import Failure, Problem, Refusal
from fieldkit.store.cache import read_cache, write_cache
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings, read_settings
from fieldkit.sync.editions import Editions
from fieldkit.sync.exchange import Exchange, file_paths
from fieldkit.sync.items import DAMAGED, EXCHANGE, FILES, LEDGER, PROCEDURES, RECORDS, short_hash
from fieldkit.sync.receipts import keep_receipts, receipts_of
from fieldkit.sync.receiving import note_rival_amendments, receive_records
from fieldkit.sync.report import Progress, Report, Stopped, Watch
from fieldkit.sync.sending import Dispatch
from fieldkit.sync.shelf import Shelf
from fieldkit.sync.side import Side, writing_to
from fieldkit.sync.target import Target, connected, parse_target
from fieldkit.sync.transport import Folder, Transport

# Records are listed before files, and written after them: a record that is seen has its files.
_OWN = (RECORDS, FILES, LEDGER)
_FAR = (EXCHANGE, *_OWN)


def sync(
    store: Store,
    target: str | None = None,
    *,
    send_only: bool = False,
    dry_run: bool = False,
    batch: bool = True,
    progress: Callable[[Progress], object] | None = None,
    cancel: Event | None = None,
) -> Report:
    """Exchange records with `target`, or with the last one used and in the same direction.

    Raises `Refusal` or `Failure` if the target cannot be reached; whatever goes wrong later is in
    the report. With `batch`, ssh fails where it would have asked a question.
    """
    last = read_settings(store.home)
    chosen = parse_target(last.sync_target if target is None else target)
    send_only = send_only or (target is None and last.send_only)
    watch, report = Watch(progress, cancel), Report(chosen.name, dry_run)
    _require_other_folder(store, chosen)
    with connected(chosen, batch, watch) as transport:
        _open(transport, dry_run)
        if not dry_run and (last.sync_target, last.send_only) != (chosen.name, send_only):
            with suppress(Failure):
                change_settings(store.home, sync_target=chosen.name, send_only=send_only)
        caches = "checked", f"checked-{short_hash(chosen.name.encode(errors='replace'))}"
        before = [read_cache(store.home, name) for name in caches]
        here = Side(Folder(store.home), before[0], dry_run)
        there = Side(transport, before[1], dry_run)
        here.scan(_OWN)
        there.scan(_FAR)
        run = Exchange(store, here, there, report, watch)
        try:
            _exchange(run, send_only)
        finally:
            for name, rows, side in zip(caches, before, (here, there), strict=True):
                if not dry_run and side.rows != rows:
                    write_cache(store.home, name, side.rows)
    return report


def _require_other_folder(store: Store, target: Target) -> None:
    with suppress(OSError, RuntimeError):
        folder, home = Path(target.path).resolve(), store.home.resolve()
        ours = any(folder.is_relative_to(home / name) for name in (*_FAR, PROCEDURES))
        if not target.server and (folder == home or ours):
            raise Refusal.of("sync.own_folder").in_file(target.name)


def _open(transport: Transport, dry_run: bool) -> None:
    """A missing folder is made only if its parent is there: else the stick is probably out."""
    try:
        found = transport.list("")
    except (FileNotFoundError, NotADirectoryError):
        found = {}
        with suppress(OSError):
            if transport.status("").kind != "folder":  # Another laptop may have just made it.
                raise Refusal.of("sync.not_a_folder").in_file(transport.where("")) from None
        if not transport.has_parent():
            raise Failure.of("sync.no_folder").in_file(transport.where("")) from None
        if not dry_run:
            with writing_to(transport, ""):
                transport.make_folder("")
    except OSError as error:
        failure = Failure.of("store.cannot_read", reason=error.strerror)
        raise failure.in_file(transport.where("")) from None
    for name in (*_FAR, PROCEDURES, DAMAGED):
        if name in found and found[name].kind != "folder":  # A link would lead out of the target.
            raise Failure.of("sync.not_our_folder").in_file(transport.where(name))


def _exchange(run: Exchange, send_only: bool) -> None:
    here, there, report = run.here, run.there, run.report
    dispatch = Dispatch(run, receipts_of(run.store, report.target), send_only)
    try:
        here.reread_some()
        there.reread_some()
        for path in run.watch.over("checking", here.listing.keys() - here.facts.keys()):
            here.fetch(path)
        _exchange_procedures(run, send_only)
        if not send_only:
            with run.direction():
                receive_records(run)
                _copy(run, taking=True)
        with run.direction():
            dispatch.send()
            _copy(run, taking=False)
        there.sweep()
        report.problems += _left_over(run)
    except Stopped as stopped:
        report.problems.append(stopped)
    finally:
        if not report.dry_run:
            keep_receipts(run.store, report.target, dispatch.confirmed())
    note_rival_amendments(run)


def _exchange_procedures(run: Exchange, send_only: bool) -> None:
    far = Shelf(run.there)
    editions = Editions(run, far.editions)
    run.report.problems += editions.shelf.problems
    with run.direction():
        editions.send()
    if not send_only:
        run.report.problems += far.problems
        far.remember_edits()
        with run.direction():
            editions.receive()


def _needed_files(run: Exchange) -> dict[str, str]:
    """The files of this folder's records, each with the id of one that needs it."""
    return {file: facts.id for facts in run.here.facts.values() for file in file_paths(facts)}


def _copy(run: Exchange, taking: bool) -> None:
    """Ledger entries, and such files as a record that is held already has lost."""
    source, target = (run.there, run.here) if taking else (run.here, run.there)
    wanted = {path for path in source.listing if path.startswith(LEDGER)}
    wanted |= _needed_files(run).keys() & source.listing.keys() if taking else set()
    missing = sorted(wanted - target.facts.keys())
    for path in run.watch.over("receiving" if taking else "sending", missing):
        (run.take if taking else run.give)(path)


def _left_over(run: Exchange) -> list[Problem]:
    here, there = run.here, run.there
    needed = _needed_files(run)
    lost = needed.keys() - here.facts.keys() - here.listing.keys() - there.listing.keys()
    return [
        *here.problems("sync.damaged_here"),
        *there.problems("sync.damaged_there"),
        *(
            Failure.of("sync.stranger").in_file(there.transport.where(one))
            for one in there.strangers
        ),
        *(
            Failure.of("sync.file_lost", id=needed[path]).in_file(here.transport.where(path))
            for path in sorted(lost)
        ),
    ]
