"""An instrument's characteristics year by year: a plot of each, with its table."""

from functools import partial
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.history.search import by_instrument, read_archive
from fieldkit.history.trends import Trend, trend_plot, trend_table, trends
from fieldkit.store.index import Summary
from screens import keys
from screens.dialogs import Option, Pick
from screens.home.actions import Actions
from screens.keys import Key
from screens.office.tables import TablePage, TableView, unreadable_lines
from screens.page import Page
from screens.plot import PlotPage
from screens.text import BLANK, Line, wrap

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_CHOOSE = "f2"


def instruments_page(app: "FieldkitApp") -> Page:
    def show(latest: Summary) -> None:
        app.open(TrendsPage(app, latest.type, latest.serial))

    latest = (records[0] for records in by_instrument(read_archive(app.store).standing).values())
    options: list[Option] = [
        (f"{one.type} {one.serial}, {one.owner}", partial(show, one)) for one in latest
    ]
    text = Message("office.which_instrument" if options else "office.no_instruments")
    return Pick(app, Message("office.history"), options or [(Message("key.back"), None)], [text])


class TrendsPage(PlotPage):
    """The latest rows stand under the plot."""

    help = Message("office.help_trends")

    def __init__(self, app: "FieldkitApp", type_name: str, serial: str) -> None:
        archive = read_archive(app.store)
        instrument = Summary("", "draft", type=type_name, serial=serial)
        self.trends, unreadable = trends(app.store, archive, instrument)
        self.unreadable = [*archive.unreadable, *unreadable]
        heading = Message.of("office.history_of", instrument=f"{type_name} {serial}")
        super().__init__(app, heading, [trend_plot(one) for one in self.trends])

    def keys(self) -> list[Key]:
        if not self.trends:
            return Page.keys(self)
        return [
            Key(keys.ACCEPT, Message("office.table"), self._table),
            Key(_CHOOSE, Message("office.characteristic"), self._choose),
            *super().keys(),
        ]

    def body(self, width: int, height: int) -> list[Line]:
        if not self.trends:
            return [BLANK, *wrap(Message("office.no_history"), width, lead="   ")]
        return super().body(width, height)

    def notes(self, width: int) -> list[Line]:
        table, room = trend_table(self.trends[self.index]), self.app.size.height // 4
        latest = table._replace(rows=table.rows[1 - room :])
        return TableView(latest, spare=(1,)).lines(None, width, room + 1)

    def footer(self, width: int, height: int) -> list[Line]:
        return unreadable_lines(self.unreadable, width)

    def _choose(self) -> None:
        options = [(one.title, partial(self.show, at)) for at, one in enumerate(self.trends)]
        self.app.open(Pick(self.app, Message("office.characteristic"), options, chosen=self.index))

    def _table(self) -> None:
        self.app.open(YearsPage(self.app, self.trends[self.index]))


class YearsPage(TablePage):
    help = TrendsPage.help

    def __init__(self, app: "FieldkitApp", trend: Trend) -> None:
        self.trend = trend
        super().__init__(app)
        self.press("end", "")

    def load(self) -> TableView:
        return TableView(trend_table(self.trend), spare=(1,))

    def title(self) -> object:
        return self.trend.title

    def keys(self) -> list[Key]:
        opening = partial(Actions(self.app).open, self.trend.observations[self.cursor.index].id)
        return [Key(keys.ACCEPT, Message("key.open"), opening), *super().keys()]
