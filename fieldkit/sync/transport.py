"""What sync needs of a place that holds files, and a plain folder as one such place."""

import errno
import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from fieldkit.store.atomic import move

Kind = Literal["file", "folder", "other"]


class Status(NamedTuple):
    """`stamp` changes whenever the file is written. A link is `other`: it is never followed."""

    kind: Kind
    size: int
    modified: float
    stamp: str


def kind_of(mode: int) -> Kind:
    return "file" if stat.S_ISREG(mode) else "folder" if stat.S_ISDIR(mode) else "other"


class Transport(Protocol):
    """Paths are relative, with `/`. What one file suffers is an `OSError`, as on a local disk."""

    def where(self, path: str) -> str:
        """The path as the user knows it."""

    def has_parent(self) -> bool:
        """Whether the folder above this place exists."""

    def list(self, folder: str) -> dict[str, Status]: ...

    def status(self, path: str) -> Status: ...

    def read(self, path: str, limit: int) -> bytes:
        """The file, cut short soon after `limit` bytes."""

    def create(self, path: str, data: bytes) -> None:
        """Write a new file through to the disk."""

    def rename(self, source: str, target: str) -> None:
        """Replaces the target, if there is one."""

    def remove(self, path: str) -> None: ...

    def touch(self, path: str) -> None:
        """Change the file's stamp and nothing else."""

    def make_folder(self, path: str) -> None:
        """Its parent must exist. It may exist itself."""


class Folder:
    """A folder on a disk, a stick or a mounted share."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def where(self, path: str) -> str:
        return str(self._root / path)

    def has_parent(self) -> bool:
        return self._root.parent.is_dir()

    def list(self, folder: str) -> dict[str, Status]:
        found = {}
        with os.scandir(self._root / folder) as entries:
            for entry in entries:
                try:
                    found[entry.name] = _status(entry.stat(follow_symlinks=False))
                except FileNotFoundError:
                    continue
        return found

    def status(self, path: str) -> Status:
        return _status((self._root / path).lstat())

    def read(self, path: str, limit: int) -> bytes:
        with (self._root / path).open("rb") as file:
            return file.read(min(limit, os.fstat(file.fileno()).st_size) + 1)

    def create(self, path: str, data: bytes) -> None:
        with (self._root / path).open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            # Reading it back should ask the drive, not the memory that it was written from.
            if hasattr(os, "posix_fadvise"):
                with suppress(OSError):
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)

    def rename(self, source: str, target: str) -> None:
        move(self._root / source, self._root / target)

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def touch(self, path: str) -> None:
        os.utime(self._root / path)

    def make_folder(self, path: str) -> None:
        try:
            (self._root / path).mkdir(exist_ok=True)
        except FileExistsError:
            raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR)) from None


def _status(found: os.stat_result) -> Status:
    stamp = f"{found.st_size} {found.st_mtime_ns} {found.st_ctime_ns}"
    return Status(kind_of(found.st_mode), found.st_size, found.st_mtime, stamp)
