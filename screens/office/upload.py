"""An upload for the fund: its options, what each record lacks, and only then the file."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.message import Message, Refusal
from fieldkit import clock
from fieldkit.arshin.gaps import cipher_gaps
from fieldkit.arshin.upload import Upload, Written, prepare, write_upload
from fieldkit.entry.form import Row
from fieldkit.entry.forms.builder import Fields
from fieldkit.entry.printing import free_path, typed_file
from fieldkit.preferences import parse_cipher
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.store.settings import read_settings
from screens import keys
from screens.keys import Key
from screens.office.options import OptionsPage
from screens.office.report import ReportPage, Said, faults, named, section
from screens.office.work import Work, WorkPage
from screens.text import capital

if TYPE_CHECKING:
    from screens.app import FieldkitApp


def usual_path(store: Store) -> Path:
    return free_path(store, f"arshin_{clock.now():%Y-%m-%d_%H%M}.xml")


class UploadPage(OptionsPage):
    help = Message("office.help_upload")

    def __init__(self, app: "FieldkitApp", ids: Sequence[str]) -> None:
        self.ids = ids
        cipher = read_settings(app.store.home).cipher
        super().__init__(app, cipher=cipher, attach=False, upload=str(usual_path(app.store)))

    def title(self) -> object:
        return Message("office.arshin")

    def subtitle(self) -> object:
        return Message.of("home.count", count=len(self.ids))

    @property
    def action(self) -> Message:
        return Message("office.check")

    def rows(self) -> Sequence[Row]:
        form = Fields(self.values)
        form.note(Message("office.about_upload"))
        form.add(form.text(("cipher",)), self.option("attach", Fields.flag), self.option("upload"))
        return form.rows

    def check(self, values: dict[str, Any]) -> None:
        cipher = values["cipher"]
        if cipher and cipher != self.values["cipher"] and (gaps := cipher_gaps(cipher)):
            raise Refusal(*gaps)

    def start(self) -> None:
        path, cipher = typed_file(self.values["upload"]), self.values["cipher"]
        if gaps := cipher_gaps(cipher):
            self.cursor.go_to(("cipher",))
            raise Refusal(*gaps) if cipher else Refusal.of("office.no_cipher")
        if path.suffix.lower() != ".xml":
            raise Refusal.of("office.not_xml").in_file(path)
        if not read_settings(self.app.store.home).cipher:
            self.app.change_settings(cipher=parse_cipher(cipher))

        def job(work: Work) -> Upload:
            attach, progress = bool(self.values["attach"]), work.counting("office.checking")
            return prepare(
                self.app.store, self.ids, cipher=cipher, attach=attach, progress=progress
            )

        self.app.open(WorkPage(self.app, self.title(), job, partial(self._checked, path)))

    def _checked(self, path: Path, upload: Upload) -> None:
        ready, held = len(upload.ready), len(upload.held)
        said = [Said(Message.of("office.ready", count=ready, file=path), "good")] * bool(ready)
        said += [Said(Message("office.will_replace"), "warning")] * bool(ready and path.is_file())
        said += [Said(Message.of("office.held", count=held), "bad")] * bool(held)
        said += [Said(Message("office.not_written"))]
        said += section("office.damaged", faults(upload.unreadable))
        records = {one.id: one for one in summaries(self.app.store)}
        for item in upload.held:
            said.append(Said(named(records[item.id]) if item.id in records else item.id, "heading"))
            said += [Said(capital(one), "bad") for one in item.gaps]
        said += section("office.warnings", _warnings(upload))
        label = Message.of("office.write", count=ready)
        onward = Key(keys.ACCEPT, label, partial(self._write, upload, path)) if ready else None
        self.app.open(ReportPage(self.app, self.title(), said, onward))

    def _write(self, upload: Upload, path: Path) -> None:
        def job(_: Work) -> Written:
            return write_upload(self.app.store, upload, path)

        self.app.page.close()
        self.app.open(WorkPage(self.app, self.title(), job, partial(self._written, upload)))

    def _written(self, upload: Upload, written: Written) -> None:
        files = written.files.items()
        said = [Said(Message.of("arshin.written", file=one, count=n), "good") for one, n in files]
        said += [Said(one, "warning") for one in written.notes]
        if upload.held:
            said.append(Said(Message.of("office.held", count=len(upload.held)), "bad"))
        self.close()
        self.app.open(ReportPage(self.app, self.title(), [*said, Said(Message("office.send_it"))]))


def _warnings(upload: Upload) -> Iterator[Said]:
    """Each is said once, with its records, so that a common one cannot bury a rare one."""
    records: dict[str, list[str]] = {}
    for item in upload.ready:
        for note in item.notes:
            records.setdefault(capital(note), []).append(item.id)
    for words, ids in sorted(records.items(), key=lambda pair: len(pair[1])):
        yield Said(words, "warning")
        yield Said(ids, "muted")
