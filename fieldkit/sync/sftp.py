"""A folder on a server, through SFTP: nothing of ours, and no shell, is needed on the far side."""

import io
import posixpath
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fieldkit.sync.packets import TIMES, WINDOW, Declined, Request, Session, Type, numbers, text
from fieldkit.sync.transport import Status

_CHUNK = 2**15  # The most that every server must take in one packet.
_TO_READ, _TO_CREATE = 0x01, 0x02 | 0x08 | 0x20  # Write, create, and fail if it exists.
_FSYNC, _REPLACE = b"fsync@openssh.com", b"posix-rename@openssh.com"


class RemoteFolder:
    def __init__(self, session: Session, root: str, address: str) -> None:
        self._session, self._root, self._address = session, root, address

    def where(self, path: str) -> str:
        return f"{self._address.rstrip('/')}/{path}" if path else self._address

    def has_parent(self) -> bool:
        parent = RemoteFolder(self._session, posixpath.dirname(self._root), self._address)
        try:
            return parent.status(".").kind == "folder"
        except OSError:
            return False

    def _name(self, path: str) -> bytes:
        full = f"{self._root.rstrip('/')}/{path}" if path else self._root
        return text(full.encode(errors="surrogateescape"))

    @contextmanager
    def _opened(self, kind: Type, body: bytes) -> Iterator[bytes]:
        handle = text(self._session.ask(kind, body).text())
        try:
            yield handle
        except OSError:
            with suppress(OSError):
                self._session.ask(Type.CLOSE, handle)
            raise
        self._session.ask(Type.CLOSE, handle)

    def list(self, folder: str) -> dict[str, Status]:
        found: dict[str, Status] = {}
        with self._opened(Type.OPENDIR, self._name(folder)) as handle:
            while True:
                answers = self._session.ask_all([(Type.READDIR, handle)] * 8)
                for answer in answers:
                    for _ in range(0 if answer.at_end else answer.number()):
                        name, _listed = answer.text(), answer.text()
                        found[name.decode(errors="replace")] = answer.status()
                if any(answer.at_end for answer in answers):
                    return {name: one for name, one in found.items() if name not in (".", "..")}

    def status(self, path: str) -> Status:
        return self._session.ask(Type.LSTAT, self._name(path)).status()

    def read(self, path: str, limit: int) -> bytes:
        data, ahead = io.BytesIO(), 2
        with self._opened(Type.OPEN, self._name(path) + numbers(_TO_READ, 0)) as handle:
            while data.tell() <= limit and self._read_on(handle, data, ahead):
                ahead = min(4 * ahead, 4 * WINDOW)
        return data.getvalue()

    def _read_on(self, handle: bytes, data: io.BytesIO, chunks: int) -> bool:
        """Add up to so many chunks, and say whether there may be more."""
        start = data.tell()
        offsets = range(start, start + chunks * _CHUNK, _CHUNK)
        asked = [(Type.READ, handle + at.to_bytes(8) + numbers(_CHUNK)) for at in offsets]
        for at, answer in zip(offsets, self._session.ask_all(asked), strict=True):
            # After a short answer the later ones would leave a gap, so they are asked again.
            if at != data.tell():
                break
            if answer.at_end or not data.write(answer.text()):
                return False
        return True

    def create(self, path: str, data: bytes) -> None:
        with self._opened(Type.OPEN, self._name(path) + numbers(_TO_CREATE, 0)) as handle:
            self._session.ask_all(self._writes(handle, data))
        with suppress(OSError):
            self.touch(path)

    def _writes(self, handle: bytes, data: bytes) -> Iterator[Request]:
        for at in range(0, len(data), _CHUNK):
            yield Type.WRITE, handle + at.to_bytes(8) + text(data[at : at + _CHUNK])
        if _FSYNC in self._session.extensions:
            yield Type.EXTENDED, text(_FSYNC) + handle

    def rename(self, source: str, target: str) -> None:
        names = self._name(source) + self._name(target)
        if _REPLACE in self._session.extensions:
            self._session.ask(Type.EXTENDED, text(_REPLACE) + names)
            return
        try:
            self._session.ask(Type.RENAME, names)
        except Declined:  # The protocol's own rename will not replace.
            self._session.ask_all([(Type.REMOVE, self._name(target)), (Type.RENAME, names)])

    def remove(self, path: str) -> None:
        self._session.ask(Type.REMOVE, self._name(path))

    def touch(self, path: str) -> None:
        """SFTP counts whole seconds: only a time in the past differs from that of any new write."""
        past = int(time.time()) - 60 - secrets.randbelow(3600)
        self._session.ask(Type.SETSTAT, self._name(path) + numbers(TIMES, past, past))

    def make_folder(self, path: str) -> None:
        try:
            self._session.ask(Type.MKDIR, self._name(path) + numbers(0))
        except OSError as error:
            with suppress(OSError):
                if self.status(path).kind == "folder":
                    return
            raise error
