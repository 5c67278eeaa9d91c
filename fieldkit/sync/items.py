"""What may lie in a target or a data folder: the names, the limits and the check of each item."""

import hashlib
import json
import re
from typing import NamedTuple

from engine.message import Failure
from fieldkit.readers.limits import FILE_BYTES
from fieldkit.store.document import DIGEST, FORMAT, ID, LARGEST_DOCUMENT, Document, parse_document
from fieldkit.store.ledger import LARGEST_ENTRY, parse_entry
from fieldkit.toml_files import LARGEST_FILE

EXCHANGE, RECORDS, FILES, LEDGER = "exchange", "records", "files", "ledger"
PROCEDURES, DAMAGED = "procedures", "damaged"
SHORT = 16  # Digits of a hash in a name. FAT32 has room for few long names in one folder.

NAMES = {
    EXCHANGE: re.compile(rf"{ID.pattern}\.[0-9a-f]{{{SHORT}}}\.json|[0-9a-f]{{{SHORT}}}\.toml"),
    RECORDS: re.compile(rf"{ID.pattern}\.json"),
    FILES: DIGEST,
    LEDGER: DIGEST,
}
_LARGEST = {FILES: FILE_BYTES, LEDGER: LARGEST_ENTRY}


class Facts(NamedTuple):
    """What is remembered of a checked item. `parts` are a record's files, or an edition's line."""

    id: str = ""
    digest: str = ""
    sealed: bool = False
    parts: tuple[str, ...] | list[str] = ()


class Edition(NamedTuple):
    """A procedure's file. `line` has the hash of each text that it has had, ending with this."""

    id: str
    line: tuple[str, ...]
    text: bytes

    def packed(self) -> bytes:
        head = json.dumps({"format": FORMAT, "id": self.id, "line": self.line})
        return b"# " + head.encode() + b"\n" + self.text


def short_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:SHORT]


def largest(path: str) -> int:
    if path.lower().endswith(".toml"):
        return LARGEST_FILE
    return _LARGEST.get(path.partition("/")[0], LARGEST_DOCUMENT)


def version_path(record_id: str, digest: str) -> str:
    return f"{EXCHANGE}/{record_id}.{digest[:SHORT]}.json"


def edition_path(packed: bytes) -> str:
    return f"{EXCHANGE}/{short_hash(packed)}.toml"


def record_name(path: str) -> str:
    return path.partition("/")[2].partition(".")[0]


def check(path: str, data: bytes) -> Facts:
    """Raises `Failure` unless the bytes are whole, of our format and what the name promises."""
    folder, _, name = path.partition("/")
    if name.endswith(".json"):
        return facts_of(checked_document(path, data))
    if folder == EXCHANGE:
        edition = checked_edition(path, data)
        return Facts(edition.id, parts=edition.line)
    if folder == LEDGER:
        parse_entry(name, data)
    elif hashlib.sha256(data).hexdigest() != name:
        raise Failure.of("store.file_damaged")
    return Facts()


def facts_of(document: Document) -> Facts:
    sealed = document["state"] == "sealed"
    return Facts(document["id"], document["digest"], sealed, document["files"])


def may_restore(damaged: bytes, copy: Facts) -> bool:
    """A draft never stands in for a damaged seal: it could be sealed again under its number."""
    return copy.sealed or not re.search(rb'"state":\s*"sealed"|"seal":\s*\{', damaged)


def checked_document(path: str, data: bytes) -> Document:
    document = parse_document(data)
    if path.startswith(EXCHANGE):
        named = path == version_path(document["id"], document["digest"])
    else:
        named = record_name(path).startswith(document["id"])
    if not named:
        raise Failure.of("store.misnamed", id=document["id"])
    # Versions are put in order by these.
    words = [entry.get(key) for entry in document["journal"] for key in ("id", "at", "action")]
    words += [document["seal"].get("number")] if document["state"] == "sealed" else []
    if not document["journal"] or not all(isinstance(word, str) for word in words):
        raise Failure.of("store.unreadable")
    return document


def checked_edition(path: str, data: bytes) -> Edition:
    if path != edition_path(data):
        raise Failure.of("store.file_damaged")
    head, _, text = data.partition(b"\n")
    try:
        fields = json.loads(head.removeprefix(b"# "))
        if fields["format"] > FORMAT:
            raise Failure.of("store.newer", format=fields["format"])
        edition = Edition(str(fields["id"]), tuple(map(str, fields["line"])), text)
    except (ValueError, LookupError, TypeError, RecursionError):
        raise Failure.of("store.unreadable") from None
    if edition.line[-1:] != (short_hash(text),):
        raise Failure.of("store.unreadable")
    return edition
