"""The records as the first screen lists them: what needs the verifier comes first."""

from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from engine.names import fold
from fieldkit import clock
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary, summaries, superseded
from fieldkit.sync.receipts import synced_digests

Stage = Literal[
    "due", "ready", "open", "waiting", "damaged", "unsynced", "sealed", "superseded", "discarded"
]
# Sealed records stay in the order of their dates, synced or not.
_RANKS = {stage: min(rank, 5) for rank, stage in enumerate(get_args(Stage))}


class Listed(NamedTuple):
    stage: Stage
    summary: Summary


class Listing:
    """`discarded` lists the discarded drafts in place of everything else."""

    def __init__(self, store: Store, *, discarded: bool = False) -> None:
        everything, now = summaries(store), clock.now()
        replaced, synced = superseded(everything), synced_digests(store)

        def stage(one: Summary) -> Stage:
            if one.state == "draft":
                if one.ready or not one.due:
                    return "ready" if one.ready else "open"
                return "due" if datetime.fromisoformat(one.due) <= now else "waiting"
            if one.state != "sealed":
                return one.state
            if one.digest in replaced:
                return "superseded"
            return "sealed" if one.digest in synced else "unsynced"

        wanted = (one for one in everything if (one.state == "discarded") == discarded)
        listed = (Listed(stage(one), one) for one in wanted)
        self.records = sorted(listed, key=lambda one: _RANKS[one.stage])

    @cached_property
    def _texts(self) -> list[str]:
        found = (one.summary for one in self.records)
        return [fold(f"{one.serial}{one.type}{one.owner}{one.number or one.id}") for one in found]

    def matching(self, search: str) -> list[Listed]:
        """Those with every word in their serial number, type, owner or protocol number."""
        if not (words := [fold(word) for word in search.split()]):
            return self.records
        pairs = zip(self.records, self._texts, strict=True)
        return [one for one, text in pairs if all(word in text for word in words)]


class Resume(NamedTuple):
    """Where the app was last. It is kept in the settings as one line."""

    record: str = ""
    step: str = ""
    detector: int | None = None

    @classmethod
    def read(cls, text: str) -> "Resume":
        record, step, detector = [*text.split(), "", "", ""][:3]
        return cls(record, step, int(detector) if detector.isdecimal() else None)

    def __str__(self) -> str:
        return " ".join(str(part) for part in self if part not in (None, ""))
