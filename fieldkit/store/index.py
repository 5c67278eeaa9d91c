"""The list of records. It is a cache, checked against each file's size and time on every use."""

import os
import re
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

from engine.message import Problem
from engine.names import fold
from fieldkit.store.cache import read_cache, write_cache
from fieldkit.store.document import ID, State
from fieldkit.store.folder import Store


class Summary(NamedTuple):
    """A record in a line. Dates are ISO text, and what is absent is empty.

    `damaged` stands also for a newer format: `Store.read` says which. `ready` is "yes" if a draft
    may be sealed. `due` is when a second series may start. `amends` is the digest of the revision
    that this one corrects, and `forked_from` the draft that it parted from in a sync.
    """

    id: str
    state: State | Literal["damaged"]
    digest: str = ""
    number: str = ""
    procedure: str = ""
    purpose: str = ""
    kind: str = ""
    date: str = ""
    type: str = ""
    serial: str = ""
    owner: str = ""
    verifier: str = ""
    verdict: str = ""
    ready: str = ""
    valid_until: str = ""
    recheck_due: str = ""
    due: str = ""
    updated: str = ""
    amends: str = ""
    forked_from: str = ""


_last_listed: WeakKeyDictionary[Store, tuple[Summary, ...]] = WeakKeyDictionary()


def summaries(store: Store) -> list[Summary]:
    """Every record, the newest date first. A damaged one is listed as such."""
    if not store.records.is_dir():
        return []
    cached, current = read_cache(store.home, "index"), {}
    with os.scandir(store.records) as entries:
        for entry in entries:
            record_id, _, suffix = entry.name.rpartition(".")
            if suffix == "json" and (record_id in cached or ID.fullmatch(record_id)):
                stamp, row = _stamp(entry), cached.get(record_id)
                if not (row and row[0] == stamp and row[2] != "damaged"):
                    row = [stamp, *_summary(store, record_id)]
                current[record_id] = row
    if current != cached:
        write_cache(store.home, "index", current)
    found = [Summary._make(row[1:]) for row in current.values()]
    found.sort(key=lambda one: (one.date or "9", one.updated, one.id), reverse=True)
    _last_listed[store] = tuple(found)
    return found


def last_listed(store: Store) -> tuple[Summary, ...]:
    """The records as last seen, with no new look at every file: for a suggestion in mid-entry."""
    return _last_listed.get(store) or tuple(summaries(store))


def _stamp(entry: os.DirEntry[str]) -> str:
    try:
        status = entry.stat()
    except OSError:
        return ""
    # A stick's clock ticks in seconds; the inode tells two writes in one tick apart.
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def _summary(store: Store, record_id: str) -> Summary:
    try:
        document = store.read(record_id)
    except Problem:
        return Summary(record_id, "damaged")
    known = {key: value for key, value in document["summary"].items() if key in Summary._fields[3:]}
    return Summary(record_id, document["state"], document["digest"], **known)


def superseded(records: list[Summary]) -> dict[str, Summary]:
    """The sealed revision that replaces each corrected record, by the old one's digest."""
    return {one.amends: one for one in reversed(records) if one.amends and one.state == "sealed"}


def standing(records: list[Summary]) -> list[Summary]:
    """Those that are sealed, and replaced by no revision."""
    replaced = superseded(records)
    return [one for one in records if one.state == "sealed" and one.digest not in replaced]


def instrument_key(type_name: str, serial: str) -> tuple[str, str]:
    """What tells one instrument from another, however its name was typed."""
    return fold(type_name), "-".join(fold(part) for part in re.split(r"(?<=\d)[-/.](?=\d)", serial))
