"""What runs out soon: verifications, calibrations and the register's standards."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from fieldkit import clock, figures
from fieldkit.history.search import Archive, by_instrument
from fieldkit.history.table import Row, Table, table
from fieldkit.language import tr
from fieldkit.standards import registered
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary

USUAL_DAYS = 60

What = Literal["verification", "recheck", "standard"]


class Due(NamedTuple):
    """`last_day` is still in order; `days_left` is negative after it.

    `name` is the instrument's type, or the standard's name and number. `id` is the record that
    set the date; a standard has none, and no owner.
    """

    what: What
    last_day: date
    days_left: int
    name: str
    serial: str
    owner: str = ""
    id: str = ""


def coming_due(store: Store, archive: Archive, days: int = USUAL_DAYS) -> list[Due]:
    """All that is overdue or falls due within `days`, the earliest first."""
    today = clock.today()
    found = [*_instruments(archive, today), *_standards(store, today)]
    return sorted((one for one in found if one.days_left <= days), key=lambda one: one.last_day)


def _instruments(archive: Archive, today: date) -> Iterator[Due]:
    for records in by_instrument(archive.standing).values():
        # An instrument last found unfit has no date: its earlier pass no longer counts.
        verified = next((one for one in records if one.purpose == "verification"), None)
        # A failed recheck sets no date, so the one before it stays due until a good calibration.
        calibrated = next((one for one in records if one.recheck_due), None)
        dates: list[tuple[What, str, Summary]] = []
        if verified and verified.valid_until:
            dates.append(("verification", verified.valid_until, verified))
        if calibrated:
            dates.append(("recheck", calibrated.recheck_due, calibrated))
        for what, iso, one in dates:
            day = date.fromisoformat(iso)
            yield Due(what, day, (day - today).days, one.type, one.serial, one.owner, one.id)


def _standards(store: Store, today: date) -> Iterator[Due]:
    for one in registered(store):
        if day := one.valid_until:
            yield Due("standard", day, (day - today).days, f"{one.name}, {one.number}", one.serial)


def due_table(found: list[Due]) -> Table:
    def row(one: Due) -> Row:
        late = one.days_left < 0
        left = tr("history.overdue", days=-one.days_left) if late else str(one.days_left)
        when = (figures.day(one.last_day), left, tr(f"history.due_{one.what}"))
        return Row(one.id, (*when, one.serial, one.name, one.owner), alert=late)

    headings = ("history.last_day", "history.days_left", "history.what")
    return table((*headings, "history.serial", "history.name", "history.owner"), map(row, found))
