"""The number that the federal fund gives a sealed record. It is kept beside the record."""

from engine.fields import parse_text
from engine.message import Failure
from fieldkit.drafts import author
from fieldkit.store import ledger
from fieldkit.store.folder import Store
from fieldkit.verification import Verification

KIND = "certificate"


def certificate_numbers(store: Store) -> dict[str, str]:
    """By the digest of the sealed record."""
    return {digest: str(number) for digest, number in ledger.latest(store, KIND).items()}


def set_certificate_number(store: Store, verification: Verification, number: str) -> None:
    """An empty number withdraws a wrong one. The record and its digest do not change."""
    if verification.state != "sealed" or verification.findings.purpose != "verification":
        raise Failure.of("draft.no_certificate", id=verification.id)
    ledger.add(store, KIND, {verification.digest: parse_text(number) or None}, author(store))
