"""One end of a sync: what lies there, which of it has been checked, and safe writing to it."""

import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from engine.message import Failure
from fieldkit import clock
from fieldkit.store.atomic import TEMPORARY_SUFFIX, writing
from fieldkit.sync.items import DAMAGED, NAMES, Facts, check, largest
from fieldkit.sync.packets import Declined
from fieldkit.sync.report import Stopped
from fieldkit.sync.transport import Status, Transport

# A drive can rot a file and leave its stamp. So each sync reads a few of the longest unread again.
TRUSTED_DAYS = 30
REREAD_ITEMS, REREAD_BYTES = 200, 16 * 2**20

_ABANDONED = 2 * 86_400  # Seconds, after which no sync is still writing a temporary file.
_TEMPORARY = re.compile(rf"\.[0-9a-f]{{16}}{re.escape(TEMPORARY_SUFFIX)}")
# What Windows, macOS, Linux and network drives put into folders unasked.
_LITTER = re.compile(
    r"(eh)?thumbs\.db|desktop\.ini|system volume information|\$recycle\.bin|icon\r|lost\+found"
    r"|@eadir",
    re.IGNORECASE,
)
_DAMAGE = ("store.altered", "store.unreadable", "store.file_damaged", "store.misnamed")
_UNTOUCHABLE = ("store.newer", "store.cannot_read")


class Side:
    """An item is read once, and trusted while its stamp stays the same.

    `remembered` has a row for each path: the stamp, the day of the check, and the facts.
    In a dry run nothing is written, but the side answers as if it had been.
    """

    def __init__(self, transport: Transport, remembered: dict[str, Any], dry_run: bool) -> None:
        self.transport, self.dry_run = transport, dry_run
        self.listing: dict[str, Status] = {}
        self.facts: dict[str, Facts] = {}
        self.bad: dict[str, Failure] = {}
        self.strangers: list[str] = []
        self.rows: dict[str, Any] = {}
        self._remembered = remembered
        self._abandoned: list[str] = []
        self._folders: set[str] = set()
        self._now = clock.now()

    def scan(self, folders: Iterable[str]) -> None:
        for folder in folders:
            for name, status in self.list(folder).items():
                path = f"{folder}/{name}"
                if path in self._remembered or NAMES[folder].fullmatch(name):
                    self.listing[path] = status
                elif name.startswith("."):
                    old = status.modified < self._now.timestamp() - _ABANDONED
                    self._abandoned += [path] if old and _TEMPORARY.fullmatch(name) else []
                elif not _LITTER.fullmatch(name):
                    self.strangers.append(path)
        for path, status in self.listing.items():
            if (row := self._remembered.get(path)) and row[0] == status.stamp:
                self.rows[path], self.facts[path] = row, Facts._make(row[2:])

    def list(self, folder: str) -> dict[str, Status]:
        try:
            return self.transport.list(folder)
        except FileNotFoundError:
            return {}
        except OSError as error:
            failure = Stopped.of("store.cannot_read", reason=error.strerror)
            raise failure.in_file(self.transport.where(folder)) from None

    def reread_some(self) -> None:
        last_day, size = self._now.toordinal() - TRUSTED_DAYS, 0
        due = sorted((row[1], path) for path, row in self.rows.items() if row[1] <= last_day)
        for _, path in due[:REREAD_ITEMS]:
            if size < REREAD_BYTES:
                size += self.listing[path].size
                self.fetch(path)

    def is_good(self, path: str) -> bool:
        return path in self.facts or self.fetch(path) is not None

    def fetch(self, path: str) -> bytes | None:
        """The item, checked. None if it is bad, or another sync has taken it away."""
        if path in self.bad or not (status := self.listing.get(path)):
            return None
        try:
            data = self.read(path, status)
            self._remember(path, status, check(path, data))
        except FileNotFoundError:
            self.forget(path)
        except Stopped:
            raise
        except Failure as failure:
            self.reject(path, failure)
        else:
            return data
        return None

    def read(self, path: str, status: Status) -> bytes:
        if status.kind != "file":
            raise Failure.of("sync.not_a_file")
        try:
            data = self.transport.read(path, largest(path)) if status.size <= largest(path) else b""
        except FileNotFoundError:
            raise
        except OSError as error:
            raise Failure.of("store.cannot_read", reason=error.strerror) from None
        if max(status.size, len(data)) > largest(path):
            raise Failure.of("sync.too_large", limit=largest(path) // 2**20)
        return data

    def _remember(self, path: str, status: Status, facts: Facts) -> None:
        self.listing[path], self.facts[path] = status, facts
        self.rows[path] = [status.stamp, self._now.toordinal(), *facts[:3], [*facts.parts]]

    def reject(self, path: str, failure: Failure) -> None:
        self.facts.pop(path, None)
        self.rows.pop(path, None)
        self.bad[path] = failure

    def forget(self, path: str) -> None:
        for known in (self.listing, self.facts, self.rows, self.bad):
            known.pop(path, None)

    def is_damaged(self, path: str) -> bool:
        """A newer format is not damage, and nor is a file that could not be read at all."""
        bad = self.bad.get(path)
        return bad is not None and path in self.listing and bad.code not in _UNTOUCHABLE

    def damaged_bytes(self, path: str) -> bytes | None:
        try:
            return self.read(path, self.listing[path]) if self.is_damaged(path) else None
        except Stopped:
            raise
        except (Failure, OSError):
            return None

    def may_write(self, path: str) -> bool:
        return path not in self.bad or self.is_damaged(path)

    def formerly(self, path: str) -> Facts | None:
        """What an item was when the last sync checked it."""
        return Facts._make(row[2:]) if (row := self._remembered.get(path)) else None

    def problems(self, damage: str) -> Iterator[Failure]:
        """The store's own words for damage advise a sync, which has just not helped."""
        for path, failure in sorted(self.bad.items()):
            worded = Failure.of(damage) if failure.code in _DAMAGE else failure
            yield worded.in_file(self.transport.where(path))

    def put(self, path: str, data: bytes, facts: Facts) -> None:
        """Store an item. A damaged one in its place is kept aside."""
        if self.is_damaged(path):
            self.set_aside(path)
        self.write(path, data)
        self.written(path, facts)

    def written(self, path: str, facts: Facts) -> None:
        self.forget(path)
        self.facts[path] = facts
        if not self.dry_run:
            with suppress(OSError):  # A data folder may have collected it already.
                self._remember(path, self.transport.status(path), facts)

    def write(self, path: str, data: bytes) -> None:
        """A copy gets its name only after it has been read back."""
        if self.dry_run:
            return
        folder = path.partition("/")[0]
        temporary = f"{folder}/.{secrets.token_hex(8)}{TEMPORARY_SUFFIX}"
        with self._writing(folder):
            try:
                self.transport.create(temporary, data)
                if self.transport.read(temporary, len(data)) != data:
                    raise Failure.of("sync.bad_copy").in_file(self.transport.where(path))
                self.transport.rename(temporary, path)
            except (OSError, Failure) as error:
                if not isinstance(error, Stopped):
                    self.remove(temporary)
                raise

    def set_aside(self, path: str) -> None:
        if not self.dry_run:
            with self._writing(DAMAGED), suppress(FileNotFoundError):
                self.transport.rename(path, aside(path))
        self.forget(path)

    def remove(self, path: str) -> None:
        """Only ever tidying, so a refusal does no harm."""
        if not self.dry_run:
            with suppress(OSError):
                self.transport.remove(path)
        self.forget(path)

    def sweep(self) -> None:
        """Remove what killed syncs left, and have every machine look at damaged items again."""
        for path in self._abandoned:
            self.remove(path)
        for path in filter(self.is_damaged, self.bad):
            if not self.dry_run and self.listing[path].kind == "file":
                with suppress(OSError):
                    self.transport.touch(path)

    @contextmanager
    def _writing(self, folder: str) -> Iterator[None]:
        with writing_to(self.transport, folder):
            if folder not in self._folders:
                self.transport.make_folder(folder)
                self._folders.add(folder)
            yield


def aside(path: str) -> str:
    return f"{DAMAGED}/{path.partition('/')[2]}.{secrets.token_hex(3)}"


@contextmanager
def writing_to(transport: Transport, path: str) -> Iterator[None]:
    with writing(transport.where(path)):
        try:
            yield
        except Declined:
            raise Failure.of("sync.declined").in_file(transport.where(path)) from None
