"""Where a document is written: under a free name, or where the verifier says."""

from itertools import count
from pathlib import Path

from engine.message import Refusal
from fieldkit.paths import expanded
from fieldkit.store.folder import Store


def documents_folder(store: Store) -> Path:
    return store.home / "documents"


def free_path(store: Store, name: str) -> Path:
    """In the data folder's `documents`, under a name that no file has: one may have been edited."""
    return unused(documents_folder(store) / name)


def typed_file(typed: str) -> Path:
    if not (text := typed.strip().strip('"')):
        raise Refusal.of("screen.no_path")
    return expanded(text).absolute()


def unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(one for one in numbered if not one.exists()) if path.exists() else path
