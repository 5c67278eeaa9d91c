"""Where a document is written, unless the verifier says otherwise."""

from itertools import count
from pathlib import Path

from fieldkit.store.folder import Store


def documents_folder(store: Store) -> Path:
    return store.home / "documents"


def free_path(store: Store, name: str) -> Path:
    """In the data folder's `documents`, under a name that no file has: one may have been edited."""
    return unused(documents_folder(store) / name)


def unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(one for one in numbered if not one.exists()) if path.exists() else path
