"""The data folder: a TinyDB file for each verification, and instrument files by their hash."""

import hashlib
import json
import os
import re
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from tinydb import Storage, TinyDB
from tinydb.table import Table

from engine.message import Failure, Refusal
from fieldkit.paths import default_home
from fieldkit.store.atomic import locked, write_atomically
from fieldkit.store.document import (
    ID,
    LARGEST_DOCUMENT,
    TABLE,
    Document,
    parse_tables,
    random_letters,
    with_digest,
)

# What people type for a letter of an id: its Cyrillic twin, or O and I for 0 and 1.
_TWINS = str.maketrans("АВЕКМНОРСТХУOIL", "ABEKMH0PCTXY011")


class AtomicStorage(Storage):
    """TinyDB's own storage rewrites its file in place, and a kill in mid-write loses it."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def read(self) -> dict[str, dict[str, Any]] | None:
        try:
            with self._path.open("rb") as file:
                return parse_tables(file.read(LARGEST_DOCUMENT))
        except FileNotFoundError:
            return None
        except OSError as error:
            failure = Failure.of("store.cannot_read", reason=error.strerror)
            raise failure.in_file(self._path) from None
        except Failure as failure:
            raise failure.in_file(self._path) from None

    def write(self, data: dict[str, dict[str, Any]]) -> None:
        text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        if len(encoded := text.encode()) > LARGEST_DOCUMENT:
            raise Failure.of("store.too_large").in_file(self._path)
        write_atomically(self._path, encoded)


class Store:
    """One data folder. Nothing is created in it until something is written."""

    def __init__(self, home: Path | None = None) -> None:
        self.home = (home or default_home()).absolute()
        self.records = self.home / "records"
        self.files = self.home / "files"
        self.ledger = self.home / "ledger"

    def locked(self) -> AbstractContextManager[None]:
        """Hold this around each read-modify-write."""
        return locked(self.home)

    def path(self, record_id: str) -> Path:
        return self.records / f"{record_id}.json"

    def ids(self) -> list[str]:
        names = os.listdir(self.records) if self.records.is_dir() else []  # noqa: PTH208
        return sorted(one[:-5] for one in names if one.endswith(".json") and ID.fullmatch(one[:-5]))

    def find(self, typed: str) -> str:
        """The id that `typed` stands for: all of it, a protocol's number, or a unique part."""
        wanted = typed.strip().upper().translate(_TWINS)
        if ID.fullmatch(wanted) and self.path(wanted).exists():
            return wanted
        found = [
            one
            for one in (self.ids() if re.fullmatch("[0-9A-Z-]{4,}", wanted) else [])
            if one.startswith(wanted) or one[7:].startswith(wanted) or one == wanted[:-4]
        ]
        if not found:
            raise Refusal.of("store.no_record", typed=typed[:60])
        if len(found) > 1:
            raise Refusal.of("store.which_record", typed=typed[:60], ids=found[:6])
        return found[0]

    def _table(self, record_id: str) -> Table:
        return TinyDB(self.path(record_id), storage=AtomicStorage).table(TABLE, cache_size=0)

    def read(self, record_id: str) -> Document:
        """Raises `Failure` if the file is damaged, or of a newer format."""
        if not (documents := self._table(record_id).all()):
            raise Refusal.of("store.no_record", typed=record_id)
        if not record_id.startswith(documents[0]["id"]):
            raise Failure.of("store.misnamed", id=documents[0]["id"]).in_file(self.path(record_id))
        return dict(documents[0])

    def write(self, record_id: str, document: Document) -> Document:
        """Store a new record or a draft's next state. A sealed or unreadable file is never lost."""
        document = with_digest(document)

        def become(stored: Any) -> None:
            if stored["state"] == "sealed":
                raise Failure.of("store.sealed", id=record_id)
            stored.clear()
            stored.update(document)

        with self.locked():
            table = self._table(record_id)
            if self.path(record_id).exists():
                table.update(become)
            else:
                table.insert(document)
        return document

    def put_file(self, data: bytes) -> str:
        """Keep an instrument's file, and give its SHA-256."""
        sha256 = hashlib.sha256(data).hexdigest()
        path = self.files / sha256
        if not (path.is_file() and path.read_bytes() == data):
            write_atomically(path, data)
        return sha256

    def has_file(self, sha256: str) -> bool:
        return (self.files / sha256).is_file()

    def file(self, sha256: str) -> bytes:
        path = self.files / sha256
        try:
            data = path.read_bytes()
        except OSError:
            raise Failure.of("store.file_missing").in_file(path) from None
        if hashlib.sha256(data).hexdigest() != sha256:
            raise Failure.of("store.file_damaged").in_file(path)
        return data

    def identity(self) -> str:
        """A random name for this data folder, by which it knows the drafts that it began."""
        path = self.home / "identity"
        with self.locked():
            if not path.exists():
                write_atomically(path, random_letters(16).encode())
            return path.read_bytes()[:16].decode("ascii", "replace")
