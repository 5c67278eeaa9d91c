"""A record, with what its documents need to know from outside it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self

from engine.findings import Findings
from engine.names import fold
from engine.procedure import Procedure
from engine.record import Record
from fieldkit.certificates import certificate_numbers
from fieldkit.protocols.model import DASH
from fieldkit.protocols.wording import phrase, said
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary, summaries, superseded
from fieldkit.store.settings import Settings, read_settings
from fieldkit.verification import Verification


@dataclass(frozen=True)
class Dossier:
    """`certificate` is the fund's number; `successor` is the revision that replaces the record.

    Without `plotted`, no instrument file is opened: plain text has no plots.
    """

    store: Store
    verification: Verification
    settings: Settings
    certificate: str
    successor: Summary | None
    plotted: bool

    @classmethod
    def of(cls, store: Store, verification: Verification, *, plotted: bool) -> Self:
        settings, digest = read_settings(store.home), verification.digest
        names = {fold(settings.organisation), fold(verification.record.organisation)} - {""}
        if len(names) > 1:
            # Another laboratory's record is not issued under our accreditation.
            settings = settings._replace(accreditation="", head="", cipher="")
        sealed = verification.state == "sealed"
        certificate = certificate_numbers(store).get(digest, "") if sealed else ""
        successor = superseded(summaries(store)).get(digest) if sealed else None
        return cls(store, verification, settings, said(certificate), successor, plotted)

    @property
    def record(self) -> Record:
        return self.verification.record

    @property
    def procedure(self) -> Procedure:
        return self.verification.procedure

    @property
    def findings(self) -> Findings:
        return self.verification.findings

    @property
    def organisation(self) -> str:
        return said(self.record.organisation or self.settings.organisation)

    @property
    def date(self) -> str:
        return said(self.record.date) if self.record.date else phrase("page.blank")

    @property
    def instrument(self) -> str:
        """`Хроматограф жидкостный Flexar`; a type that says what it is stands alone."""
        kind, typed = said(self.procedure.instrument), said(self.record.instrument.type)
        return typed if kind.split()[0].lower() in typed.lower() else f"{kind} {typed}".strip()

    def word(self, name: str, /, **values: str | int) -> str:
        """A phrase that differs between a verification, a control and an inspection."""
        return phrase(f"{self.findings.purpose}.{name}", **values)

    def moment(self, when: datetime | None) -> str:
        """The clock on site; with its offset if that changed during the work."""
        if not when:
            return DASH
        offsets = {at.utcoffset() for at in self.record.moments}
        return zoned(when) if len(offsets) > 1 else said(when)


def zoned(when: datetime) -> str:
    offset = f"{when:%z}".replace("-", "−")
    return f"{said(when)} (UTC{offset[:3]}:{offset[3:5]})"
