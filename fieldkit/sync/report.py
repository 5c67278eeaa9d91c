"""What a sync says while it runs, and when it is over."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from threading import Event
from typing import Literal, NamedTuple, TypeVar

from engine.message import Failure, Message, Problem

ItemKind = Literal["record", "file", "entry", "procedure"]
Stage = Literal["connecting", "checking", "receiving", "sending"]
T = TypeVar("T")


class Stopped(Failure):
    """The whole sync must end here: it was cancelled, or the link is gone."""


class Item(NamedTuple):
    """`name` is a record's or a procedure's id, or the hash of a file or a ledger entry."""

    kind: ItemKind
    name: str


class Progress(NamedTuple):
    """`done` of `total` items; a stage may come round again with a new total."""

    stage: Stage
    done: int
    total: int

    @property
    def message(self) -> Message:
        return Message.of(f"sync.{self.stage}", done=self.done, total=self.total)


@dataclass
class Report:
    """`notes` need the user's attention; `problems` were left undone, and make the exit 1."""

    target: str
    dry_run: bool = False
    sent: list[Item] = field(default_factory=list)
    received: list[Item] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def summary(self) -> list[Message]:
        """What moved, in a line for each direction."""
        if not self.sent and not self.received:
            return [Message("sync.nothing_moved" if self.problems else "sync.nothing_new")]
        codes = ("would_send", "would_receive") if self.dry_run else ("sent", "received")
        return [
            Message.of(f"sync.{code}", items=_counted(items))
            for code, items in zip(codes, (self.sent, self.received), strict=True)
            if items
        ]

    def note(self, message: Message) -> None:
        if message not in self.notes:
            self.notes.append(message)


def _counted(items: list[Item]) -> list[Message]:
    counts = Counter(item.kind for item in set(items))
    return [Message.of(f"sync.count_{kind}", count=counts[kind]) for kind in sorted(counts)[::-1]]


@dataclass(frozen=True)
class Watch:
    """The caller's view of a running sync, and its way to stop it from another thread."""

    progress: Callable[[Progress], object] | None = None
    cancel: Event | None = None

    def check(self) -> None:
        if self.cancel and self.cancel.is_set():
            raise Stopped.of("sync.cancelled")

    def tell(self, stage: Stage, done: int = 0, total: int = 0) -> None:
        if self.progress:
            self.progress(Progress(stage, done, total))

    def over(self, stage: Stage, items: Collection[T]) -> Iterator[T]:
        for done, item in enumerate(items):
            self.tell(stage, done, len(items))
            self.check()
            yield item
        if items:
            self.tell(stage, len(items), len(items))
