"""Instruments coming due and standards expiring."""

from functools import partial

from engine.fields import whole
from engine.message import Message
from fieldkit.history.due import USUAL_DAYS, Due, coming_due, due_table
from fieldkit.history.search import by_instrument, read_archive
from fieldkit.store.index import instrument_key
from screens import keys
from screens.dialogs import Option, Pick, Prompt
from screens.home.actions import Actions
from screens.home.register import RegisterPage
from screens.keys import Key
from screens.office.report import named
from screens.office.tables import TablePage, TableView
from screens.office.trends import TrendsPage

_OPEN, _PERIOD = "f3", "f4"
_LONGEST_PERIOD = 3660


class DuePage(TablePage):
    help = Message("office.help_due")
    empty = Message("history.nothing_due")
    days = USUAL_DAYS

    def load(self) -> TableView:
        self.archive = read_archive(self.app.store)
        self.unreadable = self.archive.unreadable
        self.found = coming_due(self.app.store, self.archive, self.days)
        return TableView(due_table(self.found), spare=(1,))

    def title(self) -> object:
        return Message("office.due")

    def subtitle(self) -> object:
        return Message.of("office.within", days=self.days, count=len(self.found))

    def keys(self) -> list[Key]:
        always = [Key(_PERIOD, Message("office.period"), self._ask_period), *super().keys()]
        if not self.found:
            return always
        one = self.found[self.cursor.index]
        if one.what == "standard":
            return [Key(keys.ACCEPT, Message("home.register"), self._register), *always]
        return [
            Key(keys.ACCEPT, Message("key.again"), partial(self._again, one)),
            Key(_OPEN, Message("office.last_record"), partial(Actions(self.app).open, one.id)),
            Key(keys.HISTORY, Message("office.years"), partial(self._years, one)),
            *always,
        ]

    def _again(self, one: Due) -> None:
        """The date stays due until the new record is sealed, so one may be begun already."""
        actions = Actions(self.app)
        drafts = by_instrument([each for each in self.archive.records if each.state == "draft"])
        if not (begun := drafts.get(instrument_key(one.name, one.serial))):
            return actions.again(one.id)
        options: list[Option] = [
            (Message.of("office.carry_on", record=named(each)), partial(actions.open, each.id))
            for each in begun
        ]
        options.append((Message("office.begin_another"), partial(actions.again, one.id)))
        return self.app.open(Pick(self.app, Message("office.begun"), options))

    def _years(self, one: Due) -> None:
        self.app.open(TrendsPage(self.app, one.name, one.serial))

    def _register(self) -> None:
        """Both lists have the standards in the order of their dates."""
        page = RegisterPage(self.app)
        earlier = self.found[: self.cursor.index]
        page.cursor.index = sum(one.what == "standard" for one in earlier)
        page.resumed()
        self.app.open(page)

    def _ask_period(self) -> None:
        def accept(typed: str) -> None:
            self.days = whole(0, _LONGEST_PERIOD)(typed)
            self.resumed()

        text = [Message("history.days_help")]
        self.app.open(Prompt(self.app, Message("office.period"), accept, text))
