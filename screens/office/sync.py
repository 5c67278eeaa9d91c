"""Sync from the app: the options, the run and its report."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from engine.message import Message, Refusal
from fieldkit.entry.form import Row
from fieldkit.entry.forms.builder import Fields
from fieldkit.store.folder import Store
from fieldkit.store.index import Summary, summaries
from fieldkit.store.settings import read_settings
from fieldkit.sync.report import Item, Report
from fieldkit.sync.syncing import sync
from fieldkit.sync.target import parse_target
from screens import keys
from screens.keys import Key
from screens.office.options import OptionsPage
from screens.office.report import ReportPage, Said, faults, named, section
from screens.office.work import Work, WorkPage

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_MOST_NAMED = 200


class SyncPage(OptionsPage):
    help = Message("office.help_sync")

    def __init__(self, app: "FieldkitApp") -> None:
        last = read_settings(app.store.home)
        super().__init__(app, target=last.sync_target, send_only=last.send_only, dry_run=False)

    def title(self) -> object:
        return Message("office.sync")

    @property
    def action(self) -> Message:
        return Message("office.try" if self.values["dry_run"] else "office.sync_now")

    def rows(self) -> Sequence[Row]:
        form = Fields(self.values)
        form.note(Message("office.about_sync"))
        form.add(self.option("target"))
        form.add(self.option("send_only", Fields.flag), self.option("dry_run", Fields.flag))
        return form.rows

    def check(self, values: dict[str, Any]) -> None:
        if values["target"]:
            parse_target(values["target"])

    def start(self) -> None:
        if not self.values["target"]:
            self.cursor.go_to(("target",))
            raise Refusal.of("office.no_target")
        job = partial(_run, self.app.store, **self.values)
        self.app.open(WorkPage(self.app, self.title(), job, self._report))

    def _report(self, said: list[Said]) -> None:
        onward = None
        if self.values["dry_run"]:
            onward = Key(keys.ACCEPT, Message("office.sync_now"), self._in_earnest)
        else:
            self.close()
        self.app.open(ReportPage(self.app, self.title(), said, onward))

    def _in_earnest(self) -> None:
        self.app.page.close()
        self.enter({("dry_run",): False})
        self.start()


def _run(store: Store, work: Work, *, target: str, send_only: bool, dry_run: bool) -> list[Said]:
    report = sync(
        store,
        target,
        send_only=bool(send_only),
        dry_run=bool(dry_run),
        progress=lambda one: work.show(one.message, one.done, one.total),
        cancel=work.cancel,
    )
    return _said(report, {one.id: one for one in summaries(store)})


def _said(report: Report, records: dict[str, Summary]) -> list[Said]:
    """What needs the user comes before the lists of what went well."""
    if report.problems:
        outcome = Said(Message.of("office.synced_in_part", target=report.target), "bad")
    else:
        outcome = Said(Message.of("office.synced", target=report.target), "good")
    sent, received = "office.sent", "office.received"
    if report.dry_run:
        outcome = Said(Message.of("office.tried", target=report.target), "warning")
        sent, received = "office.to_send", "office.to_receive"
    return [
        outcome,
        *map(Said, report.summary),
        *section("office.undone", faults(report.problems)),
        *section("office.attention", (Said(one, "warning") for one in report.notes)),
        *section(sent, _moved(report.sent, records)),
        *section(received, _moved(report.received, records)),
    ]


def _moved(items: list[Item], records: dict[str, Summary]) -> Iterator[Said]:
    shown = sorted({one for one in items if one.kind in ("procedure", "record")})
    for kind, name in shown[:_MOST_NAMED]:
        if kind == "procedure":
            yield Said(Message.of("office.procedure", id=name))
        else:
            yield Said(named(records[name]) if name in records else name)
    if len(shown) > _MOST_NAMED:
        yield Said(Message.of("office.and_more", count=len(shown) - _MOST_NAMED), "muted")
