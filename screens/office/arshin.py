"""ФГИС «Аршин»: the verifications that wait for it, and the taking back of an upload."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Message
from fieldkit.arshin.exports import pending, pending_table, reject
from fieldkit.entry.printing import typed_file
from fieldkit.history.search import read_archive
from screens import keys
from screens.dialogs import Option, Pick, Prompt
from screens.home.actions import Actions
from screens.keys import Key
from screens.office.tables import TablePage, TableView
from screens.office.upload import UploadPage, usual_path

if TYPE_CHECKING:
    from screens.app import FieldkitApp

_MARK, _OPEN, _MARK_ALL, _REJECTED = "space", "f3", "f4", "f8"


class PendingPage(TablePage):
    help = Message("office.help_arshin")
    empty = Message("arshin.nothing_pending")
    marked: set[str]

    def __init__(self, app: "FieldkitApp") -> None:
        self.marked = set()
        super().__init__(app)

    def load(self) -> TableView:
        archive = read_archive(self.app.store)
        table = pending_table(pending(self.app.store, archive))
        self.unreadable, self.ids = archive.unreadable, [row.id for row in table.rows]
        self.marked.intersection_update(self.ids)
        return TableView(table, spare=(0, 1))

    def title(self) -> object:
        return Message("office.arshin")

    def advice(self) -> object:
        return Message("arshin.holidays")

    def keys(self) -> list[Key]:
        named = [Key(_REJECTED, Message("office.rejected"), self._which_upload), *super().keys()]
        if not (chosen := self.chosen):
            return named
        code = "office.export_marked" if self.marked else "office.export_all"
        every = "key.unmark_all" if self.marked else "key.mark_all"
        return [
            *named,
            Key(keys.ACCEPT, Message.of(code, count=len(self.marked or self.ids)), self._export),
            Key(_MARK, Message("office.mark"), partial(self._mark, chosen.id)),
            Key(_OPEN, Message("key.open"), partial(Actions(self.app).open, chosen.id)),
            Key(_MARK_ALL, Message(every), self._mark_all),
        ]

    def _mark(self, record_id: str) -> None:
        self.marked ^= {record_id}
        self.press("down", "")

    def _mark_all(self) -> None:
        self.marked = set() if self.marked else set(self.ids)

    def _export(self) -> None:
        ids = [one for one in self.ids if one in self.marked] or self.ids
        self.app.open(UploadPage(self.app, ids))

    def _which_upload(self) -> None:
        heading, text = Message("office.rejected"), [Message("office.about_rejected")]
        ask = Prompt(self.app, heading, lambda typed: self._take_back(typed_file(typed)), text)
        files = [one for one in usual_path(self.app.store).parent.glob("*.xml") if one.is_file()]
        files.sort(key=lambda one: one.stat().st_mtime, reverse=True)
        options: list[Option] = [
            (Message.of("office.this_file", name=one.name), partial(self._take_back, one))
            for one in files
        ]
        options.append((Message("office.other_file"), partial(self.app.open, ask)))
        self.app.open(Pick(self.app, heading, options, text) if files else ask)

    def _take_back(self, file: Path) -> None:
        count = reject(self.app.store, file)
        self.resumed()
        self.app.tell(Message.of("arshin.returned", count=count), "good")
