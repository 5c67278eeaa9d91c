"""Concluding a record, and correcting a concluded one."""

from engine.fields import parse_text
from engine.message import Failure, Message, Refusal
from fieldkit.drafts import author, begin, load_draft
from fieldkit.journal import JournalEntry
from fieldkit.store.document import random_letters
from fieldkit.store.folder import Store
from fieldkit.store.frozen import freeze
from fieldkit.store.index import summaries
from fieldkit.verification import Verification, load, opened, summary_of
from fieldkit.version import __version__


def seal(store: Store, record_id: str, reviewed: str | None = None) -> Verification:
    """Freeze a record with its findings. `reviewed` is the digest of what the verifier saw."""
    with store.locked():
        current = load_draft(store, record_id)
        _require_sealable(current, reviewed)
        document = current.document
        for sha256 in document["files"]:
            store.file(sha256)
        # A draft that has travelled may be sealed in two places, and each needs its own number.
        at_home = document.get("origin") == store.identity()
        number = current.id if at_home else f"{current.id}-{random_letters(3)}"
        entry = JournalEntry.new(author(store, current.record), "seal")
        frozen = {"number": number, "at": entry.at.isoformat(), "by": entry.by}
        frozen |= {"version": __version__, "findings": freeze(current.findings)}
        journal = [*document["journal"], entry.dump()]
        document = document | {"state": "sealed", "seal": frozen, "journal": journal}
        document["summary"] = summary_of(document, current.record, current.findings)
        return opened(current.id, store.write(current.id, document))


def _require_sealable(current: Verification, reviewed: str | None) -> None:
    if reviewed not in (None, current.digest):
        raise Failure.of("draft.changed")
    if not (findings := current.findings).conclusive:
        # An unfit record lacks only what names it: the steps after a failure are not required.
        details = findings.step("details")
        missing = details.missing if details and findings.verdict == "unfit" else findings.missing
        raise Failure(Message.of("draft.incomplete", id=current.id), *missing)


def amend(store: Store, record_id: str, reason: str) -> Verification:
    """Start the next revision of a sealed record. The old one stands until the new is sealed."""
    if not (reason := parse_text(reason)):
        raise Refusal.of("draft.reason_required")
    with store.locked():
        old = load(store, record_id)
        if old.state != "sealed":
            raise Failure.of("draft.not_sealed", id=old.id)
        for other in summaries(store):
            if other.amends == old.digest and other.state != "discarded":
                raise Failure.of("draft.amended", id=old.id, other=other.id)
        revision = old.amends.revision + 1 if old.amends else 2
        amends = {"id": old.id, "number": old.number, "digest": old.digest}
        correction = amends | {"reason": reason, "revision": revision}
        return begin(store, old.procedure, old.record, about=reason, amends=correction)
