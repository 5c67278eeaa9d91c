"""What other machines have delivered to this data folder, kept in sight until it is read."""

from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.language import explain, say
from fieldkit.sync.receipts import has_deliveries
from screens import keys
from screens.dialogs import Reader
from screens.frame import LEADS, Notice
from screens.keys import Key
from screens.text import Line, capital, clipped, rule, wrap

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_LINES = 4


class Arrivals:
    def __init__(self, app: "FieldkitApp") -> None:
        self.app = app
        self.unread: list[Notice] = []
        self._problems: list[Notice] = []

    def take_in(self) -> None:
        if not has_deliveries(self.app.store.home):
            return
        from fieldkit.sync.deliveries import collect

        report = collect(self.app.store)
        # What could not be taken in is tried again every minute, but is told only once.
        problems = [Notice(explain(one), "bad") for one in report.problems]
        self.unread += [one for one in problems if one not in self._problems]
        self.unread += [Notice(say(one), "warning") for one in report.notes]
        self.unread += [Notice(say(one), "good") for one in report.summary if report.received]
        self._problems = problems

    def keys(self) -> list[Key]:
        return [Key(keys.ARRIVALS, Message("home.read_arrivals"), self._read)] * bool(self.unread)

    def lines(self, width: int) -> list[Line]:
        if not self.unread:
            return []
        return [
            rule(width, Message("home.arrivals")),
            *clipped(_laid_out(self.unread, width), _LINES),
        ]

    def _read(self) -> None:
        told, self.unread = self.unread, []
        self.app.open(
            Reader(self.app, Message("home.arrivals"), lambda width: _laid_out(told, width))
        )


def _laid_out(told: list[Notice], width: int) -> list[Line]:
    return [
        line for one in told for line in wrap(capital(one.words), width, one.role, LEADS[one.role])
    ]
