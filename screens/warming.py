"""Loading, while the verifier reads the first screen, what an entry would otherwise wait for.

It is done between keys and not in a thread: two threads that import one package can each be left
with half of it.
"""

import gc
from collections.abc import Callable
from functools import partial
from importlib import import_module

PAUSE = 0.05  # Seconds between two loads, in which a key is dealt with.
_MODULES = (
    "numpy",
    "engine.record",
    "engine.evaluate",
    "screens.home.actions",
    "filelock",
    "scipy.special",  # The outlier test, and the interval near a limit.
    "fieldkit.filling.table",  # A pasted block.
    "fieldkit.arshin.gaps",  # The question before sealing.
)


def _build_record_type() -> None:
    from engine.record import Record

    Record.model_rebuild()


def _read_procedures() -> None:
    from fieldkit.procedures import BUILT_IN, load_procedure

    for name in BUILT_IN:
        load_procedure(name)


pending: list[Callable[[], object]] = [
    *(partial(import_module, name) for name in _MODULES),
    _build_record_type,
    _read_procedures,
]


def load_next() -> bool:
    """Load one thing, and say whether there was one."""
    if not pending:
        return False
    pending.pop(0)()
    gc.freeze()  # A full collection would walk all of it again, in the middle of an entry.
    return True


def load_all() -> None:
    while load_next():
        pass
