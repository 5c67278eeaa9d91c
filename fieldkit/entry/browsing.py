"""The folders that the file chooser shows, and the files taken from them."""

import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from string import ascii_uppercase
from typing import NamedTuple
from urllib.request import url2pathname

from engine.message import Refusal
from fieldkit.filling.model import Export
from fieldkit.language import printable
from fieldkit.paths import expanded
from fieldkit.readers import limits
from fieldkit.readers.text import read_bytes
from fieldkit.store.cache import read_cache, write_cache

HAS_DRIVES = sys.platform == "win32"


class Item(NamedTuple):
    path: Path
    is_folder: bool

    @property
    def name(self) -> str:
        return self.path.name or str(self.path)


def natural(name: str) -> tuple[list[str | int], str]:
    """A key that puts run2 before run10."""
    parts = re.split("([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def listing(folder: Path | None) -> list[Item]:
    """Folders, then files, without the hidden ones. None stands above the drives of Windows."""
    if folder is None:
        drives = (Item(Path(f"{letter}:\\"), True) for letter in ascii_uppercase)
        return [one for one in drives if is_folder(one.path)]
    try:
        paths = [one for one in folder.iterdir() if not one.name.startswith((".", "~$"))]
    except OSError as error:
        raise Refusal.of("files.closed_folder", reason=error.strerror).in_file(folder) from None
    items = (Item(path, is_folder(path)) for path in paths)
    return sorted(items, key=lambda one: (not one.is_folder, natural(one.name)))


def is_folder(path: Path) -> bool:
    with suppress(OSError):
        return path.is_dir()
    return False


def above(folder: Path) -> Path | None:
    return None if HAS_DRIVES and folder.parent == folder else folder.parent


def matches(name: str, wanted: str) -> bool:
    """By any part of the name, or by a pattern with `*`, in which brackets are only brackets."""
    pattern = wanted.casefold().replace("[", "[[]")
    return fnmatchcase(name.casefold(), pattern if "*" in pattern else f"*{pattern}*")


def is_path(typed: str) -> bool:
    return bool(re.search(r"[/\\]|^[\"'~]|^\.\.$|^[A-Za-z]:$", typed))


def typed_path(typed: str, folder: Path | None) -> Path:
    """A path as a person types it, or as a file manager copies it."""
    text = re.sub(r"^([\"'])(.*)\1$", r"\2", typed.strip())
    text = url2pathname(text[7:]) if text.startswith("file://") else text
    text += "\\" * bool(HAS_DRIVES and re.fullmatch("[A-Za-z]:", text))
    return Path(os.path.normpath((folder or Path()) / expanded(text)))


def last_folder(home: Path) -> Path:
    """The folder last read from or, once that is gone, the nearest one above it."""
    start = Path(str(read_cache(home, "chooser").get("folder", ""))).absolute()
    return next((one for one in (start, *start.parents) if is_folder(one)), Path.cwd())


def remember_folder(home: Path, folder: Path) -> None:
    write_cache(home, "chooser", {"folder": str(folder)})


def export_name(path: Path) -> str:
    """Agilent names the files of all runs alike, and only their `.D` folders differ."""
    name = f"{path.parent.name}/{path.name}" if path.parent.suffix.lower() == ".d" else path.name
    return printable(name).replace("\n", " ").strip() or "\ufffd"


def read_exports(paths: Sequence[Path]) -> list[Export]:
    exports: list[Export] = []
    for path in paths:
        exports.append(Export(export_name(path), read_bytes(path, limits.FILE_BYTES)))
        if sum(len(one.data) for one in exports) > limits.JOB_BYTES:
            raise Refusal.of("files.too_much", limit=limits.JOB_BYTES // 2**20)
    return exports
