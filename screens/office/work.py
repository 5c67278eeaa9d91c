"""Long work, done off the thread that reads the keys, and the page that shows how far it is."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Event, Thread
from typing import TYPE_CHECKING, Generic, TypeVar

from engine.message import Failure, Message
from screens import hangup, keys
from screens.keys import Key
from screens.page import Page
from screens.text import BLANK, Line, span, wrap

if TYPE_CHECKING:
    from screens.app import FieldkitApp

T = TypeVar("T")
REDRAW = 0.25  # Seconds.
_PATIENCE = 5  # Seconds. A share that has gone may never answer.


class Work:
    """What the job's thread and the page share."""

    def __init__(self) -> None:
        self.cancel = Event()
        self.state: tuple[Message, float | None] = Message("office.working"), None

    def show(self, words: Message, done: int = 0, total: int = 0) -> None:
        self.state = words, done / total if total else None

    def check(self) -> None:
        if self.cancel.is_set():
            raise Failure.of("office.stopped")

    def counting(self, code: str) -> Callable[[int, int], None]:
        """A callback for progress, which also ends the job once it is asked to stop."""

        def count(done: int, total: int) -> None:
            self.check()
            self.show(Message.of(code, done=done, total=total), done, total)

        return count


class WorkPage(Page, Generic[T]):
    """It closes by itself, and hands the job's result to `then`, or its `Problem` to the app."""

    help = Message("office.help_work")

    def __init__(
        self,
        app: "FieldkitApp",
        heading: object,
        job: Callable[[Work], T],
        then: Callable[[T], object],
    ) -> None:
        super().__init__(app)
        self.heading, self.then = heading, then
        self.work = Work()
        self._outcome: Future[T] = Future()
        self._timer = app.set_interval(REDRAW, app.tick)
        self._thread = Thread(target=self._run, args=[job], daemon=True)
        self._thread.start()
        hangup.unfinished.add(self._stop)

    def title(self) -> object:
        return self.heading

    def keys(self) -> list[Key]:
        return [Key(keys.BACK, Message("office.stop"), self.work.cancel.set)]

    def body(self, width: int, height: int) -> list[Line]:
        words, share = self.work.state
        if self.work.cancel.is_set():
            words = Message("office.stopping")
        lines = [BLANK, *wrap(words, width, lead="   ")]
        if share is not None:
            size = min(width - 12, 80)
            full = int(share * size)
            bar = span("   " + "█" * full, "good"), span("░" * (size - full), "muted")
            lines += [BLANK, (*bar, span(f" {int(share * 100)} %"))]
        return lines

    def tick(self) -> None:
        if self._outcome.done():
            self.close()
            self.then(self._outcome.result())

    def left(self) -> None:
        self._timer.stop()
        self._stop()
        hangup.unfinished.discard(self._stop)

    def _stop(self) -> None:
        self.work.cancel.set()
        self._thread.join(_PATIENCE)

    def _run(self, job: Callable[[Work], T]) -> None:
        try:
            self._outcome.set_result(job(self.work))
        except Exception as error:
            self._outcome.set_exception(error)
