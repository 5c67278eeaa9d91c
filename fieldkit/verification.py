"""A stored verification, opened: its record, its procedure, its findings and its history."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from engine.evaluate import evaluate
from engine.findings import Findings
from engine.message import Failure, Refusal
from engine.procedure import Procedure
from engine.record import SERIES_NAMES, Record, SourceFile
from engine.schema import validate
from fieldkit.journal import JournalEntry
from fieldkit.store.document import Document, State
from fieldkit.store.folder import Store
from fieldkit.store.frozen import thaw


@dataclass(frozen=True)
class Seal:
    """`number` is the protocol's; `version` is that of the program which made the findings."""

    number: str
    at: datetime
    by: str
    version: str


@dataclass(frozen=True)
class Amendment:
    """What a revision corrects, and why. The first correction is revision 2."""

    id: str
    number: str
    digest: str
    reason: str
    revision: int


@dataclass(frozen=True)
class Verification:
    """The findings of a sealed one are those frozen in it; a draft's are computed afresh."""

    id: str
    state: State
    digest: str
    record: Record
    procedure: Procedure
    findings: Findings
    seal: Seal | None
    amends: Amendment | None
    document: Document = field(repr=False)

    @property
    def number(self) -> str:
        """The protocol's number. A draft has only its id."""
        return self.seal.number if self.seal else self.id

    @property
    def journal(self) -> list[JournalEntry]:
        return [JournalEntry.load(entry) for entry in self.document["journal"]]


def load(store: Store, typed_id: str) -> Verification:
    record_id = store.find(typed_id)
    try:
        return opened(record_id, store.read(record_id))
    except Failure as failure:
        raise failure.in_file(store.path(record_id)) from None


def opened(record_id: str, document: Document) -> Verification:
    """Raises `Failure` if the document, though whole, is not one that this program wrote."""
    try:
        record = validate(Record, document["record"])
        procedure = _carried(json.dumps(document["procedure"]))
        frozen, amends = document.get("seal"), document.get("amends")
        seal = frozen and Seal(
            frozen["number"], datetime.fromisoformat(frozen["at"]), frozen["by"], frozen["version"]
        )
        findings = thaw(frozen["findings"]) if frozen else evaluate(procedure, record)
        return Verification(
            record_id,
            document["state"],
            document["digest"],
            record,
            procedure,
            findings,
            seal or None,
            Amendment(**amends) if amends else None,
            document,
        )
    except (Refusal, LookupError, TypeError, ValueError) as error:
        raise Failure.of("store.unreadable") from error


@lru_cache(maxsize=16)
def _carried(text: str) -> Procedure:
    return validate(Procedure, json.loads(text))


def sources(record: Record) -> Iterator[SourceFile]:
    """Every instrument file that the record's figures came from."""
    for detector in record.detectors:
        if detector.baseline.source:
            yield detector.baseline.source
        for name in SERIES_NAMES:
            yield from getattr(detector, name).sources


def summary_of(document: Document, record: Record, findings: Findings) -> dict[str, str]:
    """What lists show without opening the record: see `fieldkit.store.index.Summary`."""
    waiting = [step.detector for step in findings.steps if step.state == "waiting"]
    waits = [findings.detectors[index].wait for index in waiting if index is not None]
    due = min((wait.due for wait in waits if wait and wait.due), default=None)
    summary = {
        "number": document.get("seal", {}).get("number"),
        "procedure": document["procedure"]["id"],
        "purpose": findings.purpose,
        "kind": record.kind,
        "date": record.date,
        "type": record.instrument.type,
        "serial": record.instrument.serial,
        "owner": record.instrument.owner,
        "verifier": record.verifier,
        "verdict": findings.verdict,
        "ready": "yes" if findings.conclusive else None,
        "valid_until": findings.valid_until,
        "recheck_due": findings.recheck_due,
        "due": due and due.isoformat(),
        "updated": document["journal"][-1]["at"],
        "amends": document.get("amends", {}).get("digest"),
        "forked_from": document.get("forked_from"),
    }
    return {key: str(value) for key, value in summary.items() if value}
