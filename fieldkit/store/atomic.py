"""Writes that a power cut cannot tear, and the lock that keeps two writers apart."""

import errno
import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from engine.message import Failure

if TYPE_CHECKING:
    from filelock import BaseFileLock

LOCK_WAIT = 20  # Seconds. A writer holds the lock for milliseconds.
TEMPORARY_SUFFIX = ".tmp"


def write_atomically(path: Path, data: bytes) -> None:
    """Once this returns the data is on disk; until then the old file stands whole."""
    temporary = path.with_name(f".{secrets.token_hex(8)}{TEMPORARY_SUFFIX}")
    with writing(path):
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
            _flush_folder(path.parent.parent)
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            move(temporary, path)
        finally:
            with suppress(OSError):
                temporary.unlink()


def move(source: Path, target: Path) -> None:
    """Rename, in place of any file of that name, and make it last."""
    _replace(source, target)
    _flush_folder(target.parent)


def _replace(source: Path, target: Path) -> None:
    """Windows refuses while another program, such as an antivirus, has the target open."""
    for pause in (0.02, 0.1, 0.3, 1) if os.name == "nt" else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _flush_folder(folder: Path) -> None:
    """Make a new name last. Windows and some network shares cannot, and do not need to."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


@contextmanager
def writing(path: Path | str) -> Iterator[None]:
    """Turn the system's refusal to write into a message with a remedy."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            failure = Failure.of("store.disk_full")
        elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            failure = Failure.of("store.read_only")
        else:
            failure = Failure.of("store.cannot_write", reason=error.strerror or str(error))
        raise failure.in_file(path) from error


@cache
def _lock_for(folder: Path, process: int) -> "BaseFileLock":
    """One lock for a folder lets it nest; a forked process needs its own."""
    from filelock import FileLock  # It takes 40 ms to import, and readers need no lock.

    return FileLock(folder / ".lock")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock; it may be nested. The system frees it if the process dies."""
    lock = _lock_for(folder, os.getpid())
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=LOCK_WAIT, poll_interval=0.01)
        except TimeoutError:
            raise Failure.of("store.busy").in_file(folder) from None
    try:
        yield
    finally:
        lock.release()
