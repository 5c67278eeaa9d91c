"""A data folder takes in what other machines left for it when they used it as their target.

They never write its records themselves: over SSH they could not take its lock.
"""

from engine.message import Failure
from fieldkit.store.folder import Store
from fieldkit.sync.editions import Editions
from fieldkit.sync.exchange import Exchange
from fieldkit.sync.items import EXCHANGE, FILES, RECORDS
from fieldkit.sync.receiving import note_rival_amendments, receive_records
from fieldkit.sync.report import Report, Watch
from fieldkit.sync.side import Side
from fieldkit.sync.transport import Folder


def collect(store: Store) -> Report:
    """Costs one listing when nothing waits. What cannot be taken in now waits for the next call."""
    here, inbox = (Side(Folder(store.home), {}, dry_run=False) for _ in range(2))
    run = Exchange(store, here, inbox, Report(str(store.home)), Watch())
    try:
        inbox.scan([EXCHANGE])
        if inbox.listing:
            here.scan([RECORDS, FILES])
            for path in receive_records(run) + Editions(run, {}).receive():
                inbox.remove(path)
            _turn_away(run)
    except Failure as failure:
        run.report.problems.append(failure)
    note_rival_amendments(run)
    return run.report


def _turn_away(run: Exchange) -> None:
    """The sender of a damaged item will miss it, and send it again."""
    run.report.problems += run.there.problems("sync.damaged_delivery")
    for path in [one for one in run.there.bad if run.there.is_damaged(one)]:
        run.there.set_aside(path)
