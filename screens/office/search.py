"""Finding records, and writing the journal of verifications for those that match."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.message import Message, Problem
from fieldkit import clock
from fieldkit.entry.form import Choice, Row
from fieldkit.entry.forms.builder import Fields
from fieldkit.entry.printing import free_path, typed_file
from fieldkit.history.logbook import write_logbook
from fieldkit.history.search import (
    VERDICTS,
    Query,
    read_archive,
    records_table,
    search,
    typed_query,
)
from fieldkit.store.index import Summary
from screens import keys
from screens.dialogs import confirm_replacing
from screens.home.actions import Actions
from screens.keys import Key
from screens.office.options import OptionsPage
from screens.office.report import ReportPage, Said, faults, section
from screens.office.tables import TablePage, TableView
from screens.office.trends import TrendsPage
from screens.office.work import Work, WorkPage
from screens.text import BLANK, Line, rule

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_FILTERS = ("serial", "owner", "since", "until", "verdict")
_LOGBOOK = "f5"
_SPARE = (0,)


def _query(values: dict[str, Any]) -> Query:
    return typed_query(**{key: values[key] for key in _FILTERS})


class FilterPage(OptionsPage):
    """The first records that match are shown under the filters."""

    def __init__(self, app: "FieldkitApp", **values: Any) -> None:
        self.archive = read_archive(app.store)
        super().__init__(app, **dict.fromkeys(_FILTERS, "") | values)

    @property
    def candidates(self) -> list[Summary]:
        return self.archive.records

    def subtitle(self) -> object:
        return Message.of("home.count", count=len(self.found))

    def rows(self) -> Sequence[Row]:
        form = Fields(self.values)
        verdicts = [Choice(one, Message(f"term.verdict_{one}")) for one in VERDICTS]
        choices = [Choice("", Message("office.any")), *verdicts]
        form.add(*map(self.option, _FILTERS[:-1]))
        form.add(self.option("verdict", Fields.choice, choices=choices))
        return form.rows

    def check(self, values: dict[str, Any]) -> None:
        _query(values)

    def rebuild(self) -> None:
        super().rebuild()
        self.found = search(self.candidates, _query(self.values))

    def body(self, width: int, height: int) -> list[Line]:
        lines = super().body(width, height)
        if not self.found:
            return [*lines, BLANK, rule(width, Message("office.none_found"))]
        lines += [BLANK, rule(width, Message.of("office.found", count=len(self.found)))]
        first = TableView(records_table(self.archive, self.found[:height]), _SPARE)
        return lines + first.lines(None, width, height - len(lines))


class SearchPage(FilterPage):
    help = Message("office.help_search")

    def title(self) -> object:
        return Message("office.search")

    @property
    def action(self) -> Message:
        return Message("office.to_list")

    def start(self) -> None:
        self.app.open(FoundPage(self))


class FoundPage(TablePage):
    help = Message("office.help_found")
    empty = Message("history.no_records")

    def __init__(self, filters: SearchPage) -> None:
        self.filters = filters
        super().__init__(filters.app)

    def load(self) -> TableView:
        self.filters.archive = archive = read_archive(self.app.store)
        self.filters.rebuild()
        self.unreadable = archive.unreadable
        return TableView(records_table(archive, self.filters.found), _SPARE)

    def title(self) -> object:
        return self.filters.title()

    def keys(self) -> list[Key]:
        if not self.chosen:
            return super().keys()
        app, one = self.app, self.filters.found[self.cursor.index]
        return [
            Key(keys.ACCEPT, Message("key.open"), partial(Actions(app).open, one.id)),
            *super().keys(),
            Key(keys.AGAIN, Message("key.again"), partial(Actions(app).again, one.id)),
            Key(
                _LOGBOOK,
                Message("office.logbook"),
                lambda: app.open(LogbookPage(app, **self.filters.values)),
            ),
            Key(
                keys.HISTORY,
                Message("office.years"),
                lambda: app.open(TrendsPage(app, one.type, one.serial)),
            ),
        ]


class LogbookPage(FilterPage):
    help = Message("office.help_logbook")

    def __init__(self, app: "FieldkitApp", **filters: Any) -> None:
        path = free_path(app.store, f"logbook_{clock.today()}.csv")
        super().__init__(app, **filters, csv=str(path))

    @property
    def candidates(self) -> list[Summary]:
        return self.archive.verifications

    def title(self) -> object:
        return Message("office.logbook")

    @property
    def action(self) -> Message:
        return Message.of("office.write", count=len(self.found))

    def rows(self) -> Sequence[Row]:
        file = self.option("csv")
        return [*super().rows(), Row("field", file.label, [file])]

    def start(self) -> None:
        path = typed_file(self.values["csv"])
        confirm_replacing(self.app, path, partial(self._write, path))

    def _write(self, path: Path) -> None:
        def job(work: Work) -> tuple[int, list[Problem]]:
            progress = work.counting("office.reading")
            return write_logbook(self.app.store, self.archive, _query(self.values), path, progress)

        self.app.open(WorkPage(self.app, self.title(), job, partial(self._written, path)))

    def _written(self, path: Path, outcome: tuple[int, list[Problem]]) -> None:
        count, unreadable = outcome
        said = [Said(Message.of("history.logbook_written", file=path, count=count), "good")]
        if missing := [*self.archive.unreadable, *unreadable]:
            said += section("office.damaged", faults(missing))
            said.append(Said(Message("history.logbook_short"), "warning"))
        self.close()
        self.app.open(ReportPage(self.app, self.title(), said))
