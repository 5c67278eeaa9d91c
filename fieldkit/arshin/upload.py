"""Preparing an upload, which writes nothing, and then writing it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from engine.message import Failure, Message, Problem, Refusal
from fieldkit.arshin.exports import exported_in, in_fund, mark_exported, not_exported
from fieldkit.arshin.gaps import cipher_gaps, record_gaps
from fieldkit.arshin.result import CLOSING, OPENING, ResultElement
from fieldkit.history.search import Archive, by_instrument, read_archive
from fieldkit.language import explain
from fieldkit.preferences import parse_cipher
from fieldkit.store.atomic import write_atomically, writing
from fieldkit.store.folder import Store
from fieldkit.store.index import instrument_key
from fieldkit.store.settings import read_settings
from fieldkit.verification import Verification, load

LARGEST_FILE = 5_000_000
"""The portal's 5 MB, in the smaller of its two readings."""


@dataclass
class Item:
    """A record on its way. It has `xml` unless it has `gaps`; `notes` are only warnings."""

    id: str
    digest: str = ""
    xml: bytes = b""
    gaps: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class Upload:
    """`unreadable` are the store's damaged records, any of which may be due for export too."""

    items: list[Item]
    unreadable: list[Problem]

    @property
    def ready(self) -> list[Item]:
        return [one for one in self.items if not one.gaps]

    @property
    def held(self) -> list[Item]:
        return [one for one in self.items if one.gaps]


def prepare(
    store: Store,
    ids: Sequence[str] = (),
    *,
    cipher: str | None = None,
    attach: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Upload:
    """The records named, or all not yet exported. The cipher is the settings' unless given."""
    cipher = read_settings(store.home).cipher if cipher is None else cipher
    if faults := cipher_gaps(cipher):
        raise Refusal(*faults)
    archive = read_archive(store)
    chosen = list(dict.fromkeys(map(store.find, ids)))
    chosen = chosen or [one.id for one in not_exported(store, archive)]
    company, items = _Company(archive, in_fund(store)), []
    for done, record_id in enumerate(chosen, 1):
        item = Item(record_id)
        try:
            one = load(store, record_id)
            item.digest, item.gaps = one.digest, _bars(one, archive) or record_gaps(one)
            if not item.gaps:
                _fill(item, store, one, parse_cipher(cipher), attach)
                item.notes += company.notes(one)
        except Problem as problem:
            item.gaps = [Message.of("term.just", what=explain(problem))]
        items.append(item)
        progress(done, len(chosen))
    return Upload(items, archive.unreadable)


def _bars(one: Verification, archive: Archive) -> list[Message]:
    """Why a record is not for the fund at all."""
    if one.findings.purpose == "inspection":
        return [Message("arshin.inspection")]
    if one.findings.purpose == "control":
        return [Message("arshin.control")]
    if one.state != "sealed":
        return [Message("arshin.draft")]
    if later := archive.replaced.get(one.digest):
        return [Message.of("arshin.superseded", id=later.id)]
    return []


def _fill(item: Item, store: Store, one: Verification, cipher: str, attach: bool) -> None:
    result, required = ResultElement(one, cipher), bool(one.record.scope)
    item.notes = list(result.notes)
    xml = result.xml(_protocol(store, one) if attach or required else None)
    if not _fits(len(xml)) and attach and not required:
        item.notes.append(Message("arshin.not_attached"))
        xml = result.xml()
    if _fits(len(xml)):
        item.xml = xml
    else:
        item.gaps = [Message("arshin.too_large")]


def _protocol(store: Store, one: Verification) -> bytes:
    from fieldkit.protocols.output import document_bytes  # Most uploads need no typesetter.

    return document_bytes(store, one, "protocol", ".pdf")


def _fits(size: int) -> bool:
    return len(OPENING) + size + len(CLOSING) <= LARGEST_FILE


class _Company:
    """The other records that would make this one a duplicate in the fund, or outdate it."""

    def __init__(self, archive: Archive, gone: set[str]) -> None:
        self._gone = gone
        self._by_digest = {one.digest: one for one in archive.records}
        self._drafted = {one.amends: one for one in archive.records if one.state == "draft"}
        self._instruments = by_instrument(archive.verifications)

    def notes(self, one: Verification) -> Iterator[Message]:
        if one.digest in self._gone:
            yield Message("arshin.again")
        for digest, number in self._earlier_revisions(one):
            if digest in self._gone:
                yield Message.of("arshin.replaces_exported", number=number)
        if draft := self._drafted.get(one.digest):
            yield Message.of("arshin.being_amended", id=draft.id)
        instrument = one.record.instrument
        for other in self._instruments.get(instrument_key(instrument.type, instrument.serial), []):
            if other.id != one.id and other.date == str(one.record.date):
                yield Message.of("arshin.same_day", id=other.id)
                break

    def _earlier_revisions(self, one: Verification) -> Iterator[tuple[str, str]]:
        digest, number = (one.amends.digest, one.amends.number) if one.amends else ("", "")
        while digest:
            earlier = self._by_digest.get(digest)
            yield digest, earlier.number if earlier else number
            digest, number = earlier.amends if earlier else "", "—"


@dataclass(frozen=True)
class Written:
    """Each file with the number of records in it."""

    files: dict[Path, int]
    notes: list[Message]


def write_upload(store: Store, upload: Upload, path: Path) -> Written:
    """Write the ready records to `path`, or to `name-1.xml`, `name-2.xml`… and mark them."""
    if path.exists() and not path.is_file():
        raise Refusal.of("arshin.is_folder").in_file(path)
    replaced = read_archive(store).replaced
    for item in upload.ready:
        if later := replaced.get(item.digest):  # A sync may have brought it since.
            raise Failure.of("arshin.superseded", id=later.id).in_file(item.id)
    parts = _parts(upload.ready)
    names = [path.with_stem(f"{path.stem}-{number + 1}") for number in range(len(parts))]
    files = dict(zip([path] if len(parts) == 1 else names, parts, strict=True))
    going = {item.digest for item in upload.ready}
    notes = [note for file in files for note in _keep_earlier(store, file, going)]
    for file, items in files.items():
        write_atomically(file, _content(items))
    for file, items in files.items():
        mark_exported(store, [item.digest for item in items], file, _content(items))
    return Written({file: len(items) for file, items in files.items()}, notes)


def _content(items: list[Item]) -> bytes:
    return b"".join([OPENING, *(item.xml for item in items), CLOSING])


def _parts(items: list[Item]) -> list[list[Item]]:
    parts: list[list[Item]] = []
    size = 0
    for item in items:
        if not parts or not _fits(size + len(item.xml)):
            parts.append([])
            size = 0
        parts[-1].append(item)
        size += len(item.xml)
    return parts


def _keep_earlier(store: Store, file: Path, going: set[str]) -> list[Message]:
    """An earlier upload may be unsent, and its records, being marked, would not come up again."""
    with writing(file):
        if not file.is_file() or going.issuperset(exported_in(store, file)):
            return []
        names = (file.with_stem(f"{file.stem}.earlier{number}") for number in count(1))
        kept = file.rename(next(name for name in names if not name.exists()))
    return [Message.of("arshin.kept", file=str(file), kept=kept.name)]
