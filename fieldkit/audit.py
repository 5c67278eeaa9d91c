"""Checking all that the store holds against its digests, and sealed records against the engine.

Nothing is written, not even a cache: the audit reads the files themselves.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from engine.message import Message, Problem
from fieldkit import certificates
from fieldkit.arshin import exports
from fieldkit.language import explain
from fieldkit.recomputing import discrepancies
from fieldkit.store import ledger
from fieldkit.store.document import DIGEST, TABLE
from fieldkit.store.folder import AtomicStorage, Store
from fieldkit.verification import Amendment, opened

# A digest is anyone's to compute, so a whole file may still hold anything.
_NONSENSE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, RecursionError)


class Fault(NamedTuple):
    """`id` is the record that it concerns, if it concerns one."""

    file: Path
    id: str
    message: Message

    @property
    def text(self) -> str:
        named = self.id and self.id != self.file.stem
        return explain(
            Problem(self.message, file=f"{self.file} ({self.id})" if named else str(self.file))
        )


@dataclass
class Audit:
    """How much was checked, and all that was found."""

    records: int = 0
    recomputed: int = 0
    files: int = 0
    entries: int = 0
    faults: list[Fault] = field(default_factory=list)

    @property
    def conclusion(self) -> Message:
        counts = vars(self) | {"faults": len(self.faults)}
        return Message("audit.faulty" if self.faults else "audit.sound", counts)


def audit(store: Store, progress: Callable[[int, int], None] = lambda done, total: None) -> Audit:
    """`progress` is told how many files of how many are done; it may raise to stop the audit."""
    ids, entries = store.ids(), ledger.entry_names(store)
    held = store.files.iterdir() if store.files.is_dir() else ()
    files = sorted(one.name for one in held if DIGEST.fullmatch(one.name))
    auditor = _Auditor(store, Audit(len(ids), 0, len(files), len(entries)))
    # The records go first: the ledger refers to them.
    checks = [(auditor.record, ids), (auditor.file, files), (auditor.entry, entries)]
    work = [(check, name) for check, names in checks for name in names]
    for done, (check, name) in enumerate(work, 1):
        check(name)
        progress(done, len(work))
    auditor.revisions()
    auditor.renamed(set(ids))
    return auditor.found


@dataclass
class _Auditor:
    store: Store
    found: Audit
    sealed: dict[str, tuple[str, int]] = field(default_factory=dict)
    """Each sealed record's number and revision, by its digest."""
    amendments: dict[str, Amendment] = field(default_factory=dict)
    holders: dict[str, list[str]] = field(default_factory=dict)

    def _report(self, file: Path, record_id: str, *messages: Message) -> None:
        self.found.faults += [Fault(file, record_id, message) for message in messages]

    def record(self, record_id: str) -> None:
        path = self.store.path(record_id)
        try:
            for message in self._record_faults(record_id):
                self._report(path, record_id, message)
        except Problem as problem:
            self._report(path, record_id, *problem.messages)
        except _NONSENSE:
            self._report(path, record_id, Message("store.unreadable"))

    def _record_faults(self, record_id: str) -> Iterator[Message]:
        document = self.store.read(record_id)
        for sha256 in document["files"]:
            self.holders.setdefault(sha256, []).append(record_id)
            if not self.store.has_file(sha256):
                yield Message.of("audit.file_missing", sha256=sha256)
        one = opened(record_id, document)
        if one.amends:
            self.amendments[record_id] = one.amends
        if one.seal:
            self.sealed[one.digest] = (one.number, one.amends.revision if one.amends else 1)
            self.found.recomputed += 1
            yield from discrepancies(one)

    def file(self, sha256: str) -> None:
        path = self.store.files / sha256
        try:
            with path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() == sha256:
                    return
            message = Message("store.file_damaged")
        except OSError as error:
            message = Message.of("store.cannot_read", reason=error.strerror)
        for record_id in self.holders.get(sha256, [""]):
            self._report(path, record_id, message)

    def entry(self, name: str) -> None:
        path = self.store.ledger / name
        try:
            entry = ledger.read_entry(self.store, name)
        except Problem as problem:
            self._report(path, "", *problem.messages)
            return
        # This is the only trace that a deleted record leaves.
        if entry.kind in (certificates.KIND, exports.KIND) and entry.key not in self.sealed:
            self._report(path, "", Message.of("audit.record_missing", digest=entry.key))

    def revisions(self) -> None:
        for record_id, amends in self.amendments.items():
            number, revision = self.sealed.get(str(amends.digest), ("", 0))
            if (amends.number, amends.revision) != (number, revision + 1):
                code = "audit.amends_other" if number else "audit.amends_missing"
                message = Message.of(code, number=amends.number)
                self._report(self.store.path(record_id), record_id, message)

    def renamed(self, ids: set[str]) -> None:
        """A record whose file was given another name is in no list and no sync."""
        for path in sorted(self.store.records.glob("[!.]*")):
            if path.suffix == ".json" and path.stem in ids:
                continue
            with suppress(Problem):
                tables = AtomicStorage(path).read()
                if tables and (held := tables[TABLE]["1"]["id"]) not in ids:
                    self._report(path, "", Message.of("store.misnamed", id=held))
