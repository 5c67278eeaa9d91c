"""SFTP version 3, which every OpenSSH server speaks: requests, and the reading of answers."""

import errno
import os
from collections.abc import Iterable
from enum import IntEnum
from itertools import count

from fieldkit.sync.ssh import Link
from fieldkit.sync.transport import Status, kind_of

VERSION = 3
WINDOW = 32  # Requests in flight, so that a slow round trip does not set the speed.
SIZE, OWNER, MODE, TIMES, EXTENDED = 1, 2, 4, 8, 2**31  # The attributes that a packet may carry.

_OK, _END = 0, 1
_ERRORS = {2: errno.ENOENT, 3: errno.EACCES}


class Type(IntEnum):
    INIT = 1
    VERSION = 2
    OPEN = 3
    CLOSE = 4
    READ = 5
    WRITE = 6
    LSTAT = 7
    SETSTAT = 9
    OPENDIR = 11
    READDIR = 12
    REMOVE = 13
    MKDIR = 14
    RENAME = 18
    STATUS = 101
    EXTENDED = 200


Request = tuple[Type, bytes]


class Declined(OSError):
    """The protocol has one code for a full disk, a read-only one and most else."""


def text(data: bytes) -> bytes:
    return len(data).to_bytes(4) + data


def numbers(*values: int) -> bytes:
    return b"".join(value.to_bytes(4) for value in values)


class Answer:
    """A packet, read field by field."""

    def __init__(self, link: Link) -> None:
        self._link, self._data, self._at = link, link.receive(), 0
        self.type = self.number(1)
        self.request = self.number()
        self._code = self.number() if self.type == Type.STATUS else _OK

    def _take(self, size: int) -> bytes:
        self._at += size
        if self._at > len(self._data):
            raise self._link.garbled()
        return self._data[self._at - size : self._at]

    @property
    def spent(self) -> bool:
        return self._at == len(self._data)

    @property
    def at_end(self) -> bool:
        """Whether the file or the listing has no more."""
        return self._code == _END

    def check(self) -> "Answer":
        if self._code in _ERRORS:
            raise OSError(_ERRORS[self._code], os.strerror(_ERRORS[self._code]))
        if self._code not in (_OK, _END):
            raise Declined(errno.EIO, f"SFTP {self._code}")
        return self

    def number(self, size: int = 4) -> int:
        return int.from_bytes(self._take(size))

    def text(self) -> bytes:
        return self._take(self.number())

    def status(self) -> Status:
        present = self.number()
        size = self.number(8) if present & SIZE else 0
        self._take(8 if present & OWNER else 0)
        mode = self.number() if present & MODE else 0
        modified = self.number(8) % 2**32 if present & TIMES else 0  # After the time of access.
        for _ in range(2 * self.number() if present & EXTENDED else 0):
            self.text()
        return Status(kind_of(mode & 0o170000), size, modified, f"{size} {modified}")


class Session:
    def __init__(self, link: Link) -> None:
        self._link, self._numbers = link, count()
        link.send(bytes([Type.INIT]) + numbers(VERSION))
        if (hello := Answer(link)).type != Type.VERSION:
            raise link.garbled()
        self.extensions: dict[bytes, bytes] = {}
        while not hello.spent:
            name = hello.text()
            self.extensions[name] = hello.text()

    def ask(self, kind: Type, body: bytes) -> Answer:
        return self.ask_all([(kind, body)])[0]

    def ask_all(self, requests: Iterable[Request]) -> list[Answer]:
        """Answers in the order asked. A refusal is raised only once no answer is outstanding."""
        asked: list[int] = []
        answers: dict[int, Answer] = {}

        def wait(outstanding: int) -> None:
            while len(asked) - len(answers) > outstanding:
                answer = Answer(self._link)
                if not asked[0] <= answer.request <= asked[-1] or answer.request in answers:
                    raise self._link.garbled()
                answers[answer.request] = answer

        for kind, body in requests:
            asked.append(next(self._numbers))
            self._link.send(bytes([kind]) + numbers(asked[-1]) + body)
            wait(WINDOW)
        wait(0)
        return [answers[number].check() for number in asked]
