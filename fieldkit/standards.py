"""The register of standards: reference materials and instruments, with their expiry dates."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from engine.message import Refusal
from engine.names import fold
from engine.record import Standard
from engine.schema import validate
from fieldkit.store import ledger
from fieldkit.store.folder import Store

KIND = "standard"


def standard_key(standard: Standard) -> str:
    """A new lot of a material is a new entry; a re-verified instrument is the same one."""
    lot = standard.year if standard.kind == "material" else None
    return f"{fold(standard.number)}/{fold(standard.serial)}/{lot or ''}"


def registered(store: Store) -> list[Standard]:
    """Those that expire first come first."""
    found = []
    for value in ledger.latest(store, KIND).values():
        with suppress(Refusal):
            found.append(validate(Standard, value))
    return sorted(found, key=lambda one: (one.valid_until or date.max, one.number))


def register(store: Store, standards: Iterable[Standard], by: str) -> None:
    """Add standards or bring them up to date. One that is not filled in yet is passed over."""
    whole = [one for one in standards if one.name and one.number and one.valid_until]
    ledger.add(store, KIND, {standard_key(one): one.dump() for one in whole}, by)


def unregister(store: Store, standard: Standard, by: str) -> None:
    """Take a standard off the register. Records that used it keep their own copy."""
    ledger.add(store, KIND, {standard_key(standard): None}, by)
