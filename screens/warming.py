"""Loading, while the verifier reads the first screen, what an entry would otherwise wait for.

It is done between keys and not in a thread: two threads that import one package can each be left
with half of it.
"""

import gc
import sys
from importlib import import_module

PAUSE = 0.05  # Seconds between two modules, in which a key is dealt with.
MODULES = (
    "numpy",
    "engine.record",
    "engine.evaluate",
    "screens.home.actions",
    "scipy.special",  # The outlier test, and the interval near a limit.
    "fieldkit.filling.table",  # A pasted block.
    "fieldkit.arshin.gaps",  # The question before sealing.
)


def load_next() -> bool:
    """Load one module, and say whether there was one."""
    if name := next((one for one in MODULES if one not in sys.modules), None):
        import_module(name)
        gc.freeze()  # A full collection would walk all of it again, in the middle of an entry.
    return bool(name)


def load_all() -> None:
    while load_next():
        pass
