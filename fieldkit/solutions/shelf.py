"""The prepared solutions that are kept. A sync carries them, as it does the rest of the ledger."""

import hashlib
from contextlib import suppress

from engine.message import Refusal
from engine.schema import validate
from engine.solutions.recipe import Solution
from fieldkit.solutions.preparing import Prepared, review
from fieldkit.store import ledger
from fieldkit.store.document import canonical
from fieldkit.store.folder import Store

KIND = "solution"


def kept(store: Store) -> list[Prepared]:
    """The newest first."""
    found = []
    for value in reversed(ledger.latest(store, KIND).values()):
        with suppress(Refusal):
            found.append(review(validate(Solution, value)))
    return sorted(found, key=lambda one: one.solution.date, reverse=True)


def keep(store: Store, solution: Solution, by: str) -> None:
    ledger.add(store, KIND, {_key(solution): solution.dump()}, by)


def throw_out(store: Store, solution: Solution, by: str) -> None:
    """Records that used it keep their own account of it."""
    ledger.add(store, KIND, {_key(solution): None}, by)


def _key(solution: Solution) -> str:
    return hashlib.sha256(canonical(solution.dump())).hexdigest()
