"""The two ends of a running sync, and the items that merge by copying: files and ledger entries."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from engine.message import Failure, Message
from fieldkit.store.folder import Store
from fieldkit.sync.items import DAMAGED, FILES, Facts
from fieldkit.sync.report import Item, Report, Stopped, Watch
from fieldkit.sync.side import Side


@dataclass(frozen=True)
class Exchange:
    store: Store
    here: Side
    there: Side
    report: Report
    watch: Watch

    def take(self, path: str) -> None:
        self._copy(path, self.there, self.here, self.report.received)

    def give(self, path: str) -> None:
        self._copy(path, self.here, self.there, self.report.sent)

    def _copy(self, path: str, source: Side, target: Side, moved: list[Item]) -> None:
        if target.is_good(path) or not target.may_write(path):
            return
        if (data := source.fetch(path)) is not None:
            self.put(target, path, data, Facts())
            folder, _, name = path.partition("/")
            moved.append(Item("file" if folder == FILES else "entry", name))

    def put(self, side: Side, path: str, data: bytes, facts: Facts) -> None:
        damaged = side.is_damaged(path)
        side.put(path, data, facts)
        if damaged:
            self.note_restored(side, path)

    def note_restored(self, side: Side, path: str, code: str = "sync.restored") -> None:
        where = side.transport.where
        self.report.note(Message.of(code, file=where(path), aside=where(DAMAGED)))

    @contextmanager
    def direction(self) -> Iterator[None]:
        """A full or read-only disk ends one direction. The other may still work."""
        try:
            yield
        except Stopped:
            raise
        except Failure as failure:
            self.report.problems.append(failure)


def file_paths(facts: Facts) -> list[str]:
    return [f"{FILES}/{sha256}" for sha256 in facts.parts]
