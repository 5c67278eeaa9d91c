"""The record that the app has open, as it is on disk."""

from engine.message import Failure, Message
from engine.record import Standard
from fieldkit import drafts, sealing, standards
from fieldkit.entry.form import Changes
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings, read_settings
from fieldkit.verification import Verification, load


class Opened:
    """After a `Failure`, such as a conflict with another copy, it holds the record as it is now."""

    def __init__(self, store: Store, verification: Verification) -> None:
        self.store = store
        self.verification = verification
        self._standards: list[Standard] = verification.record.standards

    def reload(self) -> None:
        if self.store.read(self.verification.id)["digest"] != self.verification.digest:
            self.verification = load(self.store, self.verification.id)

    def require_draft(self) -> None:
        if self.verification.state != "draft":
            raise Failure(Message(f"screen.only_read_{self.verification.state}"))

    def enter(self, changes: Changes) -> None:
        self.require_draft()
        try:
            self.verification = drafts.enter(self.store, self.verification, changes)
        except Failure:
            self.reload()
            raise

    def undo(self) -> None:
        self.require_draft()
        try:
            self.verification, _ = drafts.undo(self.store, self.verification)
        except Failure:
            self.reload()
            raise

    def seal(self) -> None:
        """Seal the record exactly as it was last shown."""
        try:
            self.verification = sealing.seal(
                self.store, self.verification.id, reviewed=self.verification.digest
            )
        except Failure:
            self.reload()
            raise
        # An old record's copy of a standard must not replace the register's newer one.
        known = set(map(standards.standard_key, standards.registered(self.store)))
        used = self.verification.record.standards
        self._register([one for one in used if standards.standard_key(one) not in known])

    def remember(self) -> None:
        """Keep for later records the standards typed here, and the first verifier named."""
        record, settings = self.verification.record, read_settings(self.store.home)
        self._register([one for one in record.standards if one not in self._standards])
        self._standards = record.standards
        named = {key: getattr(record, key) for key in ("verifier", "organisation")}
        new = {key: value for key, value in named.items() if value and not getattr(settings, key)}
        began_here = self.verification.document.get("origin") == self.store.identity()
        if new and began_here and self.verification.state == "draft":
            change_settings(self.store.home, **new)

    def _register(self, used: list[Standard]) -> None:
        if used:
            standards.register(self.store, used, drafts.author(self.store))
