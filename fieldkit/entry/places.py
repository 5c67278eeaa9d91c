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
    return [
        Message.of(
            "journal.change",
            field=_named(procedure, leaf.place),
            old=_spelt(leaf.old, leaf.place),
            new=_spelt(leaf.new, leaf.place),
        )
        for change in entry.changes
        for leaf in leaves(change)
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
    parts = (
        f" № {part + 1}" if isinstance(part, int) else f", {say(own.get(part) or _key(part))}"
        for part in place
    )
    return "".join(parts).removeprefix(", ")


def _key(key: str) -> Message | str:
    for area in ("term", "form"):
        if key in catalogue(area) and "{" not in catalogue(area)[key]["en"]:
            return Message(f"{area}.{key}")
    return key


def _spelt(value: object, place: Place) -> str:
    if isinstance(value, list):
        return "; ".join(_spelt(one, place) for one in value)
    if place == ("kind",) and f"kind_{value}" in catalogue("term"):
        return say(Message(f"term.kind_{value}"))
    if isinstance(value, str) and place[-1] in ("at", "date", "valid_until"):
        with suppress(ValueError):
            return say((datetime if place[-1] == "at" else date).fromisoformat(value))
    return shown(value, 15) or "—"
