"""How versions of a record are reconciled. No step looks at a clock or at who is asking, so every
machine comes to the same files under the same names.

A family is a record with all that parted from it: its documents, by the names of their files.
"""

import hashlib
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from fieldkit.store.document import ID, Document, with_digest

Family = dict[str, Document]


def root_of(record_id: str) -> str:
    """The id that a whole family's ids begin with."""
    return "-".join(record_id.split("-")[:2])


def changes(family: Family, arrival: Document) -> Family:
    """What to write to take a version in. Stopping anywhere in this order loses nothing."""
    name = arrival["id"]
    if is_held(arrival, family):
        return {}
    if not (held := family.get(name)):
        return {name: arrival}
    keeper, other = sorted((held, arrival), key=_claim)
    taken = {name: arrival} if keeper is arrival else {}
    after = family | taken
    if is_held(other, after) or is_covered(other, after.values()):
        return taken
    if other["state"] == "sealed":
        return {_second_name(other, after): other} | taken
    return changes(after, _fork(other, after)) | taken


def is_held(version: Document, family: Family) -> bool:
    return any(one["digest"] == version["digest"] for one in family.values())


def is_covered(version: Document, others: Iterable[Document]) -> bool:
    """Whether this unsealed version is in another one: the same, or an earlier state of it."""
    line = _line(version)
    return version["state"] != "sealed" and any(
        theirs[: len(line)] == line and (theirs != line or other["record"] == version["record"])
        for other in others
        for theirs in [_line(other)]
    )


def _entries(document: Document) -> list[dict[str, Any]]:
    """What people did. Without the marks of forks, a line that grew elsewhere is still itself."""
    return [entry for entry in document["journal"] if entry["action"] != "fork"]


def _line(document: Document) -> list[str]:
    return [entry["id"] for entry in _entries(document)]


def _claim(document: Document) -> tuple[Any, ...]:
    """The least keeps the id: the seal numbered with it, any seal, the line that parted first.

    A line comes before its own beginning, and so keeps the id however long either side goes on.
    """
    if document["state"] == "sealed":
        return 0, document["seal"]["number"], document["digest"]
    steps = [(int(one["action"] == "discard"), one["at"], one["id"]) for one in _entries(document)]
    return 1, [*steps, (2, "", "")], document["digest"]


def _second_name(sealed: Document, family: Family) -> str:
    """Its protocol's number, so that the paper finds it on every machine."""
    number = str(sealed["seal"]["number"])
    if ID.fullmatch(number) and number.startswith(f"{sealed['id']}-") and number not in family:
        return number
    return f"{sealed['id']}-{sealed['digest'][:8].upper()}"


def _fork(version: Document, family: Family) -> Document:
    """The version as a record of its own, named after its first entry that its rivals lack."""
    line = _line(version)
    shared = max(_shared(line, _line(one)) for one in family.values() if one["id"] == version["id"])
    seed = line[shared] if shared < len(line) else version["digest"]
    mark = hashlib.sha256(seed.encode(errors="replace")).hexdigest().upper()
    entry = {"id": mark[:12], "at": version["journal"][-1]["at"], "by": "fieldkit"}
    entry |= {"action": "fork", "changes": [], "about": version["id"]}
    parted = {"forked_from": version["id"]}
    own = {
        "id": f"{root_of(version['id'])}-{mark[:6]}",
        "journal": [*version["journal"], entry],
        "summary": version["summary"] | parted,
    }
    return with_digest(version | parted | own)


def _shared(one: list[str], other: list[str]) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))
