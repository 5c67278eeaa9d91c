"""Facts kept beside the records: certificate numbers, exports, the register of standards.

Each entry is a small file that never changes, named by its SHA-256, so two folders merge by
copying. Of the entries with one kind and key, the one written with the others in view wins.
"""

import hashlib
import json
import os
from typing import Any, NamedTuple

from engine.message import Failure
from fieldkit import clock
from fieldkit.store.atomic import write_atomically
from fieldkit.store.cache import read_cache, write_cache
from fieldkit.store.document import DIGEST, FORMAT, canonical
from fieldkit.store.folder import Store

LARGEST_ENTRY = 2**20


class Entry(NamedTuple):
    """`turn` counts the entries for this kind and key; a `value` of None withdraws the fact."""

    kind: str
    key: str
    turn: int
    at: str
    by: str
    value: Any


def entry_names(store: Store) -> list[str]:
    names = os.listdir(store.ledger) if store.ledger.is_dir() else []  # noqa: PTH208
    return sorted(filter(DIGEST.fullmatch, names))


def parse_entry(name: str, data: bytes) -> Entry:
    if hashlib.sha256(data).hexdigest() != name:
        raise Failure.of("store.file_damaged")
    try:
        fields = json.loads(data)
        if fields["format"] > FORMAT:
            raise Failure.of("store.newer", format=fields["format"])
        entry = Entry._make(fields[key] for key in Entry._fields)
    except (ValueError, LookupError, TypeError, RecursionError):
        raise Failure.of("store.unreadable") from None
    if [type(one) for one in entry[:5]] != [str, str, int, str, str]:
        raise Failure.of("store.unreadable")
    return entry


def read_entry(store: Store, name: str) -> Entry:
    path = store.ledger / name
    try:
        with path.open("rb") as file:
            return parse_entry(name, file.read(LARGEST_ENTRY))
    except OSError as error:
        raise Failure.of("store.cannot_read", reason=error.strerror).in_file(path) from None
    except Failure as failure:
        raise failure.in_file(path) from None


def entries(store: Store, kind: str) -> list[Entry]:
    """The entries of one kind, in the order in which they take effect."""
    cached, current = read_cache(store.home, "ledger"), {}
    for name in entry_names(store):
        try:
            current[name] = cached.get(name) or list(read_entry(store, name))
        except Failure:
            continue  # The audit reports it, and a sync restores it.
    if current.keys() != cached.keys():
        write_cache(store.home, "ledger", current)
    found = [Entry._make(row) for row in current.values() if row[0] == kind]
    return sorted(found, key=lambda entry: (entry.turn, entry.at))


def latest(store: Store, kind: str) -> dict[str, Any]:
    """The facts of one kind that stand now, by key."""
    values = {entry.key: entry.value for entry in entries(store, kind)}
    return {key: value for key, value in values.items() if value is not None}


def add(store: Store, kind: str, values: dict[str, Any], by: str) -> None:
    """Record a value for each key, unless it is the one that stands already."""
    with store.locked():
        standing = {entry.key: entry for entry in entries(store, kind)}
        for key, value in values.items():
            last = standing.get(key)
            if value != (last.value if last else None):
                entry = Entry(kind, key, last.turn + 1 if last else 1, clock.stamp(), by, value)
                data = canonical({"format": FORMAT} | entry._asdict())
                write_atomically(store.ledger / hashlib.sha256(data).hexdigest(), data)
