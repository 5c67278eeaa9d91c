"""Making and changing drafts. Whatever these functions return is on disk already."""

import getpass
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

from engine.evaluate import evaluate
from engine.message import Failure, Place
from engine.procedure import Procedure
from engine.record import COLUMNS, SERIES_NAMES, Record
from engine.schema import validate
from fieldkit import clock
from fieldkit.coefficients import release_coefficients, with_stored_coefficients
from fieldkit.journal import Action, Change, JournalEntry, differences, overlap, put, value_at
from fieldkit.language import printable, spell_place
from fieldkit.store.document import FORMAT, Document, new_id
from fieldkit.store.folder import Store
from fieldkit.store.settings import read_settings
from fieldkit.verification import Verification, load, opened, sources, summary_of


def author(store: Store, record: Record | None = None) -> str:
    """Who is at the keyboard: this folder's verifier, else the record's, else the login."""
    if name := read_settings(store.home).verifier or (record and record.verifier):
        return name
    with suppress(OSError, KeyError, ImportError):
        return printable(getpass.getuser())
    return ""


def begin(
    store: Store,
    procedure: Procedure,
    record: Record,
    files: Iterable[bytes] = (),
    *,
    about: str = "",
    amends: Mapping[str, Any] | None = None,
) -> Verification:
    """Store a new draft, which carries `procedure` from now on."""
    record = with_stored_coefficients(store, procedure, record)
    evaluate(procedure, record)  # A record that contradicts its procedure leaves nothing behind.
    for data in files:
        store.put_file(data)
    with store.locked():
        while store.path(record_id := new_id(clock.today())).exists():
            pass
        document = {"format": FORMAT, "id": record_id, "state": "draft", "origin": store.identity()}
        document |= {"procedure": procedure.dump(), "journal": [], "files": []}
        document |= {"amends": dict(amends)} if amends else {}
        changes = () if amends else list(differences({}, record.dump()))
        action: Action = "amend" if amends else "begin"
        entry = JournalEntry.new(author(store, record), action, changes, printable(about))
        return _write(store, record_id, document, procedure, record, entry)


def enter(
    store: Store, seen: Verification, values: Mapping[Place, Any], files: Iterable[bytes] = ()
) -> Verification:
    """Set fields, as typed, in one journalled step. None clears a field or removes a list's item.

    `seen` is the record as the user saw it. If another copy of the program has changed the same
    fields since, nothing is written; its other changes are kept.
    """
    for data in files:
        store.put_file(data)
    with store.locked():
        unchanged = seen.state == "draft" and store.read(seen.id)["digest"] == seen.digest
        current = seen if unchanged else load_draft(store, seen.id)
        if seen.document["journal"][-1] not in current.document["journal"]:
            raise Failure.of("draft.changed")  # A sync has given this id to another version.
        before = current.document["record"]
        for theirs in differences(seen.document["record"], before):
            if any(overlap(theirs.place, place) for place in values):
                raise Failure.of("draft.conflict", field=spell_place(theirs.place))
        data = deepcopy(before)
        for place, value in values.items():
            put(data, place, deepcopy(value))
        after = validate(Record, data).dump()
        _mark_retyped(before, after)
        record = _dated(current.record, validate(Record, after))
        record = release_coefficients(current.record, record)
        return _change(store, current, with_stored_coefficients(store, current.procedure, record))


def undo(store: Store, seen: Verification) -> tuple[Verification, tuple[Change, ...]]:
    """Take back the last entry that stands. Gives the changes that this made."""
    with store.locked():
        current = load_draft(store, seen.id)
        if current.digest != seen.digest:
            raise Failure.of("draft.changed")
        undone = {entry.about for entry in current.journal if entry.action == "undo"}
        standing = [e for e in current.journal if e.action == "enter" and e.id not in undone]
        if not standing:
            raise Failure.of("draft.nothing_to_undo")
        data = deepcopy(current.document["record"])
        for change in reversed(standing[-1].changes):
            put(data, change.place, change.old)
        after = _change(store, current, validate(Record, data), "undo", standing[-1].id)
        return after, after.journal[-1].changes


def adopt(store: Store, record_id: str, procedure: Procedure) -> Verification:
    """Judge a draft by the procedure as it stands now, in place of the copy that it carries."""
    with store.locked():
        current = load_draft(store, record_id)
        document = current.document | {"procedure": procedure.dump()}
        entry = JournalEntry.new(author(store, current.record), "adopt", about=procedure.id)
        return _write(store, current.id, document, procedure, current.record, entry)


def discard(store: Store, record_id: str) -> Verification:
    """Put a draft out of sight. Nothing is deleted."""
    with store.locked():
        return _move(store, load_draft(store, record_id), "discarded", "discard")


def restore(store: Store, record_id: str) -> Verification:
    with store.locked():
        if (current := load(store, record_id)).state != "discarded":
            raise Failure.of("draft.not_discarded", id=current.id)
        return _move(store, current, "draft", "restore")


def _move(store: Store, current: Verification, state: str, action: Action) -> Verification:
    entry = JournalEntry.new(author(store, current.record), action)
    document = current.document | {"state": state}
    return _write(store, current.id, document, current.procedure, current.record, entry)


def load_draft(store: Store, record_id: str) -> Verification:
    """Raises `Failure` if the record is sealed or discarded."""
    current = load(store, record_id)
    if current.state != "draft":
        code = "store.sealed" if current.state == "sealed" else "draft.discarded"
        raise Failure.of(code, id=current.id)
    return current


def _change(
    store: Store, current: Verification, record: Record, action: Action = "enter", about: str = ""
) -> Verification:
    changes = list(differences(current.document["record"], record.dump()))
    if not changes and action == "enter":
        return current
    entry = JournalEntry.new(author(store, record), action, changes, about)
    return _write(store, current.id, current.document, current.procedure, record, entry)


def _write(
    store: Store,
    record_id: str,
    document: Document,
    procedure: Procedure,
    record: Record,
    entry: JournalEntry,
) -> Verification:
    findings = evaluate(procedure, record)
    # A file stays with the record even when its figures are taken out: undo may want it back.
    held = {source.sha256 for source in sources(record) if store.has_file(source.sha256)}
    document = document | {
        "record": record.dump(),
        "journal": [*document["journal"], entry.dump()],
        "files": sorted(held.union(document["files"])),
    }
    document["summary"] = summary_of(document, record, findings)
    return opened(record_id, store.write(record_id, document))


def _dated(before: Record, after: Record) -> Record:
    """The day of the conclusion follows the last measurement, unless the verifier sets it."""
    last = after.last_moment
    if last and last != before.last_moment and after.date and after.date == before.date:
        day = max(after.date, last.date())
        if not after.valid_until or day <= after.valid_until:
            return after.model_copy(update={"date": day})
    return after


def _mark_retyped(before: dict[str, Any], after: dict[str, Any]) -> None:
    """A figure changed by hand no longer passes for the instrument file's own."""
    if len(before.get("detectors", [])) != len(after.get("detectors", [])):
        return
    for old, new in zip(before.get("detectors", []), after.get("detectors", []), strict=True):
        # The same numbers in another unit are other figures. Naming the first unit changes none.
        unit: list[Place] = [("unit",)] if "unit" in old else []
        source = value_at(new, ("baseline", "source"))
        kept = source and source == value_at(old, ("baseline", "source"))
        if kept and _differ(old, new, [("baseline", "noise"), ("baseline", "drift"), *unit]):
            source["edited"] = True
        for name in SERIES_NAMES:
            for source in value_at(new, (name, "sources")) or []:
                cells: list[Place] = [(name, one, source["injection"] - 1) for one in COLUMNS]
                kept = source in (value_at(old, (name, "sources")) or [])
                if kept and _differ(old, new, [*cells, (name, "time_unit"), *unit]):
                    source["edited"] = True


def _differ(old: dict[str, Any], new: dict[str, Any], places: Iterable[Place]) -> bool:
    return any(value_at(old, place) != value_at(new, place) for place in places)
