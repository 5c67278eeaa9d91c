"""Bytes from a file, and text from bytes in whatever encoding they were saved."""

import codecs
import os
import re
import stat
from pathlib import Path

from engine.message import Refusal

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x1A), *range(0x1C, 0x20)])
_SAMPLE = 65536


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """The whole of a regular file of 1 to `limit` bytes."""
    try:
        return _read(Path(path), limit)
    except Refusal as refusal:
        raise refusal.in_file(path) from None
    except (FileNotFoundError, NotADirectoryError, ValueError):  # ValueError: a NUL in the name
        raise Refusal.of("reader.missing").in_file(path) from None
    except OSError as error:
        raise Refusal.of("reader.unreadable", reason=error.strerror).in_file(path) from None


def _read(path: Path, limit: int) -> bytes:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise Refusal.of("reader.folder")
    if not stat.S_ISREG(status.st_mode):  # Opening a pipe would wait for ever.
        raise Refusal.of("reader.not_regular")
    check_size(status.st_size, limit)
    with path.open("rb") as file:
        data = file.read(status.st_size + 1)
    if len(data) != status.st_size:
        raise Refusal.of("reader.changing")
    return data


def check_size(size: int, limit: int) -> None:
    if not size:
        raise Refusal.of("reader.empty")
    if size > limit:
        raise Refusal.of("reader.too_large", limit=float(f"{limit / 2**20:.3g}"))


def decode(data: bytes) -> str:
    """The text, with no byte-order mark and with every line end as a line feed."""
    text = _characters(data).lstrip("\ufeff").rstrip("\x1a")  # DOS closes a file with Ctrl+Z.
    head = text[:_SAMPLE].encode("ascii", "ignore")
    controls = len(head) - len(head.translate(None, _CONTROLS))
    if "\0" in text or controls > 2 + len(head) // 100:
        raise Refusal.of("reader.binary")
    if "\r" not in text:
        return text
    # CR CR LF is a Windows line end that has been written through text mode again.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _characters(data: bytes) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or _unmarked_utf16(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            if not marked:
                raise Refusal.of("reader.binary") from None
            raise _broken(data, encoding, error.start) from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise Refusal.of("reader.binary") from None
        if _mostly_utf8(data[max(0, error.start - _SAMPLE) : error.start + _SAMPLE]):
            raise _broken(data, "utf-8", error.start) from None
    from fieldkit.readers.codepages import likeliest_code_page

    return data.decode(likeliest_code_page(data), "replace")


def _broken(data: bytes, encoding: str, position: int) -> Refusal:
    line = data.count(b"\n", 0, position) + 1
    return Refusal.of("reader.broken_text", encoding=encoding.upper(), line=line)


def _unmarked_utf16(data: bytes) -> str | None:
    """Latin and Cyrillic letters have 0 or 4 as their high byte, which no 8-bit text has."""
    for encoding, high in (("utf-16-le", data[1:4096:2]), ("utf-16-be", data[0:4096:2])):
        if high and high.count(0) + high.count(4) > 0.7 * len(high):
            return encoding
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Whether this is Russian in UTF-8 with a few bad bytes, which a code page would garble."""
    words = re.findall(rb"(?:\xd0[\x90-\xbf]|\xd1[\x80-\x8f]){3}", data)
    return 3 * len(words) > data.decode("utf-8", "replace").count("\ufffd")
