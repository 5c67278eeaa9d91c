"""What differs between two states of a record, in the words of its forms."""

from engine.message import Message, Place
from fieldkit.entry.form import Field
from fieldkit.entry.forms import rows_of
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
