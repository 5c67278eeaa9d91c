"""Which records have gone into an upload, and how long the others may wait."""

import hashlib
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from engine.message import Failure, Refusal
from fieldkit import clock, figures
from fieldkit.certificates import certificate_numbers
from fieldkit.drafts import author
from fieldkit.history.search import Archive
from fieldkit.history.table import Row, Table, day_text, table
from fieldkit.language import printable, tr
from fieldkit.store import ledger
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary
from fieldkit.store.settings import LONGEST_DEADLINE, read_settings

KIND = "export"
NEAR_DAYS = 5


class Export(NamedTuple):
    """The day on which a record was written to an upload, and that file's name and hash."""

    day: date
    file: str
    sha256: str


class Pending(NamedTuple):
    """`days_left` counts working days after today; `overdue` once the deadline has passed."""

    record: Summary
    deadline: date
    days_left: int
    overdue: bool


def exports(store: Store) -> dict[str, Export]:
    """By the digest of the sealed record."""
    found = {}
    for digest, value in ledger.latest(store, KIND).items():
        with suppress(LookupError, TypeError, ValueError):
            found[digest] = Export(date.fromisoformat(value["day"]), value["file"], value["sha256"])
    return found


def mark_exported(store: Store, digests: list[str], file: Path, data: bytes) -> None:
    value = {"day": clock.today().isoformat(), "file": printable(file.name)}
    value["sha256"] = hashlib.sha256(data).hexdigest()
    ledger.add(store, KIND, dict.fromkeys(digests, value), author(store))


def exported_in(store: Store, file: Path) -> list[str]:
    """The records whose last export is this very file, whatever it is called now."""
    with file.open("rb") as opened:
        sha256 = hashlib.file_digest(opened, "sha256").hexdigest()
    return [digest for digest, export in exports(store).items() if export.sha256 == sha256]


def reject(store: Store, file: Path) -> int:
    """The portal refused this upload: its records are to be exported again. Gives how many."""
    if not file.is_file():
        raise Refusal.of("arshin.no_file").in_file(file)
    if not (digests := exported_in(store, file)):
        raise Failure.of("arshin.not_an_upload").in_file(file)
    ledger.add(store, KIND, dict.fromkeys(digests), author(store))
    return len(digests)


def in_fund(store: Store) -> set[str]:
    """Exported, or given a number by the fund after being entered there in another way."""
    return {*exports(store), *certificate_numbers(store)}


def not_exported(store: Store, archive: Archive) -> list[Summary]:
    """The oldest first."""
    gone = in_fund(store)
    return [one for one in reversed(archive.verifications) if one.digest not in gone]


def deadline(verified_on: date, working_days: int) -> date:
    """Monday to Friday all count. A holiday can only move the true deadline later."""
    return date.fromisoformat(str(np.busday_offset(verified_on, working_days, roll="backward")))


def pending(store: Store, archive: Archive) -> list[Pending]:
    """What is not yet exported, the nearest deadline first."""
    days = read_settings(store.home).deadline_days
    if not 0 < days <= LONGEST_DEADLINE:
        raise Refusal.of("arshin.bad_deadline", days=days, most=LONGEST_DEADLINE)
    today, day, found = clock.today(), timedelta(days=1), []
    for one in not_exported(store, archive):
        last = deadline(date.fromisoformat(one.date), days)
        left = int(np.busday_count(min(today, last) + day, last + day))
        found.append(Pending(one, last, left, overdue=today > last))
    return found


def pending_table(found: list[Pending]) -> Table:
    def row(one: Pending) -> Row:
        record = one.record
        left = tr("arshin.overdue") if one.overdue else str(one.days_left)
        dates = (day_text(record.date), figures.day(one.deadline), left)
        cells = (record.id, *dates, record.serial, record.type, record.owner)
        return Row(record.id, cells, alert=one.days_left <= NEAR_DAYS)

    headings = ("history.id", "history.date", "arshin.deadline", "arshin.days_left")
    return table((*headings, "history.serial", "history.type", "history.owner"), map(row, found))
