"""Agilent ChemStation and OpenLab `.ch` signal files."""

import re
import struct
from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from engine.message import Message, Refusal
from engine.trace import Array
from fieldkit.readers import limits
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.model import Channel, InstrumentFile
from fieldkit.readers.traces import checked_trace

_FORMAT = "Agilent .ch"
_TIMES = 0x11A
_EMPTY_BLOCKS = 1000


@dataclass(frozen=True)
class _Header:
    """Where the fields are. `rate` holds a number of seconds and the points taken in them."""

    data: int
    scale: int
    unit: int
    name: int
    date: int
    rate: int
    encoding: str


_SHORT = _Header(0x400, 0x27C, 0x244, 0x254, 0xB2, 0x212, "cp1252")
_LONG = _Header(0x1800, 0x1274, 0x104C, 0x1075, 0x957, 0x101A, "utf-16-le")

_Stored = tuple[Array, bool]
"""The stored values, and whether a closing mark proves that they are all there."""


def recognises(data: bytes) -> bool:
    return bool(re.match(rb"\x01\d\0|\x02\d\d\0|\x03\d\d\d", data))


def read(data: bytes, name: str) -> InstrumentFile:
    version = data[1 : 1 + data[0]].decode()
    if version not in _VERSIONS:
        raise Refusal.of("reader.version", format=_FORMAT, version=version, known=list(_VERSIONS))
    header, time_format, unpack = _VERSIONS[version]
    if len(data) <= header.data:
        raise Refusal.of("reader.cut", format=_FORMAT)
    stored, closed = unpack(memoryview(data)[header.data :])
    first, last = (time / 1000 for time in struct.unpack_from(time_format, data, _TIMES))
    offset, factor = struct.unpack_from(">2d", data, header.scale)
    if not factor or not first < last:
        raise Refusal.of("reader.damaged", format=_FORMAT)
    trace = checked_trace(np.linspace(first, last, len(stored)), stored * factor + offset)
    rate = struct.unpack_from(">2H", data, header.rate)
    warnings = () if closed else _check_rate(len(stored), last - first, *rate)
    label, unit, date = (
        _string(data, at, header) for at in (header.name, header.unit, header.date)
    )
    channel = Channel(label, unit, trace, warnings=warnings)
    return InstrumentFile(name, "agilent-ch", (channel,), parse_acquired(date))


def _string(data: bytes, offset: int, header: _Header) -> str:
    size = data[offset] * len(" ".encode(header.encoding))
    text = data[offset + 1 : offset + 1 + size].decode(header.encoding, "replace")
    return text.partition("\0")[0].strip()


def _check_rate(count: int, duration: float, seconds: int, points: int) -> tuple[Message, ...]:
    """A cut file would be stretched over the whole run, at a rate that no detector has."""

    def fits(rate: float) -> bool:
        return abs(duration * rate + 1 - count) <= 2.5 + count * 1e-6

    stated = points / seconds if seconds and points else None
    if stated and fits(stated):
        return ()
    usual = any(
        fits(digits * 10.0**power)
        for digits in (1, 1.25, 2, 2.5, 4, 5, 8)
        for power in range(-1, 3)
    )
    if stated and not usual and count < duration * stated:
        raise Refusal.of("reader.wrong_count", found=count, declared=round(duration * stated) + 1)
    if usual and not stated:
        return ()
    return (Message.of("reader.odd_rate", rate=float(f"{(count - 1) / duration:.4g}")),)


def _words(body: memoryview) -> Iterator[int]:
    if len(body) % 2:
        raise Refusal.of("reader.cut", format=_FORMAT)
    words = np.frombuffer(body, ">i2")
    pieces = (words[start : start + 2**16].tolist() for start in range(0, len(words), 2**16))
    return chain.from_iterable(pieces)


def _absolute(words: Iterator[int], count: int) -> int:
    """A signed number that takes `count` words."""
    try:
        value = next(words)
        for _ in range(count - 1):
            value = value << 16 | next(words) & 0xFFFF
    except StopIteration:
        raise Refusal.of("reader.cut", format=_FORMAT) from None
    return value


def _blocks_of_differences(body: memoryview) -> _Stored:
    limits.check_points(len(body) // 8)
    words, values, value, empty = _words(body), array("d"), 0, 0
    for opening in words:
        if opening == 0:
            # More after the closing mark may be the rest of the run, behind a zeroed stretch.
            return np.frombuffer(values), not any(words)
        empty += not opening & 0xFFF
        if opening >> 12 != 1 or empty > _EMPTY_BLOCKS:
            raise Refusal.of("reader.damaged", format=_FORMAT)
        expected = len(values) + (opening & 0xFFF)
        limits.check_points(expected)
        for word in islice(words, opening & 0xFFF):
            value = _absolute(words, 2) if word == -32768 else value + word
            values.append(value)
        if len(values) < expected:
            raise Refusal.of("reader.cut", format=_FORMAT)
    return np.frombuffer(values), False


def _second_differences(body: memoryview, closing_zero: bool = False) -> _Stored:
    escapes = np.count_nonzero(np.frombuffer(body[: len(body) // 2 * 2], ">i2") == 32767)
    limits.check_points(max(len(body) // 8, len(body) // 2 - 3 * int(escapes)) - 1)
    words, values = _words(body), array("d")
    value = slope = 0
    word = None
    for word in words:
        if word == 32767:
            value, slope = _absolute(words, 3), 0
        else:
            slope += word
            value += slope
        values.append(value)
    if closing_zero and word == 0:
        values.pop()
    return np.frombuffer(values), False


def _doubles(body: memoryview) -> _Stored:
    if len(body) % 8:
        raise Refusal.of("reader.cut", format=_FORMAT)
    limits.check_points(len(body) // 8)
    return np.frombuffer(body, "<f8"), False


_VERSIONS: dict[str, tuple[_Header, str, Callable[[memoryview], _Stored]]] = {
    "30": (_SHORT, ">2i", _blocks_of_differences),
    "81": (_SHORT, ">2f", _second_differences),
    "130": (_LONG, ">2i", _blocks_of_differences),
    "179": (_LONG, ">2f", _doubles),
    "181": (_LONG, ">2f", lambda body: _second_differences(body, closing_zero=True)),
}
