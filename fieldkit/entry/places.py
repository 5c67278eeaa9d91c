"""Changes to a record, in the words of its forms."""

from contextlib import suppress
from datetime import date, datetime

from engine.message import Message, Place
from engine.procedure import Procedure
from fieldkit.entry.form import Field
from fieldkit.entry.forms import rows_of
from fieldkit.entry.typed import shown
from fieldkit.journal import JournalEntry, leaves
from fieldkit.language import catalogue, say
from fieldkit.store.folder import Store
from fieldkit.verification import Verification

_CODED = ("figures", "flags", "doubts")


def fields_of(store: Store, verification: Verification) -> dict[Place, Field]:
    rows = (
        row for step in verification.findings.steps for row in rows_of(store, verification, step)
    )
    return {field.place: field for row in rows for field in row.fields}


def named_changes(store: Store, before: Verification, after: Verification) -> list[Message]:
    old, new = fields_of(store, before), fields_of(store, after)
    changes = []
    for place, field in (old | new).items():
        was, now = (fields[place].text if place in fields else "" for fields in (old, new))
        if was != now:
            words = {"field": field.label, "old": was or "—", "new": now or "—"}
            changes.append(Message("journal.change", words, place))
    return changes


def journalled(procedure: Procedure, entry: JournalEntry) -> list[Message]:
    """A line for each field that the entry changed. Rows are numbered as they were then."""
    changed = [leaf for change in entry.changes for leaf in leaves(change)]
    # A file that came or went is told by its name, not by all that was noted of it.
    files = {leaf.place[:-1] for leaf in changed if leaf.place[-1] == "sha256"}
    return [
        Message.of(
            "journal.change",
            field=_named(procedure, leaf.place),
            old=_spelt(leaf.old, leaf.place),
            new=_spelt(leaf.new, leaf.place),
        )
        for leaf in changed
        if leaf.place[:-1] not in files or leaf.place[-1] in ("name", "figures")
    ]


def _named(procedure: Procedure, place: Place) -> str:
    own = {name: spec.name for name, spec in procedure.measurements.items()}
    if place[0] == "checks":
        group = next((one for name, one in procedure.checks.items() if name in place[1:2]), None)
        own, place = (
            {k: one.text for k, one in group.items.items()} if group else {},
            place[1:] or place,
        )
    elif place[0] != "measurements":
        own = {}
    words, table = "", ""
    for part in place:
        if isinstance(part, int):
            words += f" № {part + 1}"
        else:
            words, table = f"{words}, {say(own.get(part) or key_name(table, part))}", part
    return words.removeprefix(", ")


def key_name(table: str, key: str) -> Message | str:
    for name in (f"key_{table}_{key}", f"key_{key}"):
        if name in catalogue("journal"):
            return Message(f"journal.{name}")
    for area in ("term", "form"):
        if key in catalogue(area) and "{" not in catalogue(area)[key]["en"]:
            return Message(f"{area}.{key}")
    return key


def _spelt(value: object, place: Place) -> str:
    if isinstance(value, list):
        return "; ".join(_spelt(one, place) for one in value)
    if place == ("kind",) and f"kind_{value}" in catalogue("term"):
        return say(Message(f"term.kind_{value}"))
    if place[-1] in _CODED and f"{place[-1]}_{value}" in catalogue("journal"):
        return say(Message(f"journal.{place[-1]}_{value}"))
    if isinstance(value, str) and place[-1] in ("at", "date", "valid_until"):
        with suppress(ValueError):
            return say((datetime if place[-1] == "at" else date).fromisoformat(value))
    return shown(value, 15) or "—"
