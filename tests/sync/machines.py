"""Data folders, and what the tests of sync do to them."""

import hashlib
import json

from fieldkit import drafts
from fieldkit.store.document import TABLE, with_digest
from fieldkit.store.index import summaries
from fieldkit.sync.syncing import sync
from fieldkit.verification import load
from tests.jobs import draft


def synced(store, target, **options):
    """Sync, expecting no problem."""
    report = sync(store, str(target), **options)
    assert [(one.code, one.file) for one in report.problems] == []
    return report


def problems(store, target, **options):
    return sorted(one.code for one in sync(store, str(target), **options).problems)


def notes(report):
    return [note.code for note in report.notes]


def moved(report):
    return report.sent + report.received


def edit(store, record_id, owner):
    return drafts.enter(store, load(store, record_id), {("instrument", "owner"): owner})


def with_file(store, data=b"0 1\n1 2\n"):
    """A draft whose baseline came from an instrument's file."""
    source = {"name": "blank.txt", "sha256": store.put_file(data), "start": 0, "end": 3600}
    return draft(store, changes={"detectors.0.baseline.source": source})


def owners(store):
    return {one.id: one.owner for one in summaries(store)}


def held(store):
    """Every file that sync moves, by its place."""
    return {
        f"{folder}/{path.name}": hashlib.sha256(path.read_bytes()).hexdigest()
        for folder in ("records", "files", "ledger")
        for path in (store.home / folder).glob("[!.]*")
    }


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def copies(target, record_id=""):
    return sorted((target / "exchange").glob(f"{record_id}*.json"))


def spoil(path):
    """Change a byte near the end, and give the damaged bytes."""
    data = bytearray(path.read_bytes())
    data[-min(len(data), 20)] ^= 1
    path.write_bytes(data)
    return bytes(data)


def kept_aside(folder):
    return [path.read_bytes() for path in (folder / "damaged").iterdir()]


def plant(target, document, name=None):
    """Put a document on the target with a true digest, whatever it holds."""
    document = with_digest(document)
    path = target / "exchange" / f"{name or document['id']}.{document['digest'][:16]}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({TABLE: {"1": document}}))
    return path
