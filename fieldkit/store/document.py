"""The stored form of a verification: one TinyDB document under a digest.

`docs/stored-format.md` describes its keys. This module needs neither pydantic nor numpy, so that
lists and sync start quickly.
"""

import hashlib
import json
import re
import secrets
from datetime import date
from typing import Any, Literal

from engine.message import Failure

FORMAT = 1
TABLE = "verification"
LARGEST_DOCUMENT = 64 * 2**20

Document = dict[str, Any]
State = Literal["draft", "sealed", "discarded"]

ID = re.compile(r"[0-9]{6}(?:-[0-9A-Z]{1,12}){1,12}")
DIGEST = re.compile(r"[0-9a-f]{64}")

# Crockford's alphabet has no I, L, O or U, which are misread on paper.
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_KEYS = {
    "id": str,
    "state": str,
    "record": dict,
    "procedure": dict,
    "journal": list,
    "files": list,
    "summary": dict,
}


def random_letters(count: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(count))


def new_id(day: date) -> str:
    """The day and 35 random bits: unique across laptops that never meet."""
    return f"{day:%y%m%d}-{random_letters(7)}"


def canonical(data: object) -> bytes:
    """The bytes that a digest is taken over. This spelling must never change."""
    text = json.dumps(data, sort_keys=True, separators=(",", ":"), allow_nan=False)
    return text.encode("ascii")


def digest_of(document: Document) -> str:
    content = {key: value for key, value in document.items() if key != "digest"}
    return hashlib.sha256(canonical(content)).hexdigest()


def with_digest(document: Document) -> Document:
    return document | {"digest": digest_of(document)}


def parse_tables(data: bytes) -> dict[str, dict[str, Any]]:
    """A record's file as TinyDB tables, once it is known to be whole and of our format."""
    document = parse_unchecked(data)
    version = document.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise Failure.of("store.newer", format=version)
    try:
        whole = version == FORMAT and document.get("digest") == digest_of(document)
    except (ValueError, RecursionError):
        whole = False
    if not whole:
        raise Failure.of("store.altered")
    if not _is_well_formed(document):
        raise Failure.of("store.unreadable")
    return {TABLE: {"1": document}}


def parse_document(data: bytes) -> Document:
    """The checked document in a record's file."""
    document: Document = parse_tables(data)[TABLE]["1"]
    return document


def parse_unchecked(data: bytes) -> Document:
    try:
        (document,) = json.loads(data)[TABLE].values()
        return dict(document)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Failure.of("store.unreadable") from None


def _is_well_formed(document: Document) -> bool:
    """Anyone can compute a digest, so what names a file or orders versions is checked too."""
    return (
        all(isinstance(document.get(key), kind) for key, kind in _KEYS.items())
        and bool(ID.fullmatch(document["id"]))
        and document["state"] in ("draft", "sealed", "discarded")
        and (document["state"] == "sealed") == isinstance(document.get("seal"), dict)
        and all(isinstance(one, str) and DIGEST.fullmatch(one) for one in document["files"])
        and all(isinstance(one, dict) and "id" in one for one in document["journal"])
        and all(isinstance(one, str) for one in document["summary"].values())
    )
