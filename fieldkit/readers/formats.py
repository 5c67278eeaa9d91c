"""Reading an instrument's file, whose format is recognised by its content alone."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from engine.message import Refusal
from fieldkit.readers import (
    agilent,
    chemstation_csv,
    chemstation_report,
    chromeleon,
    empower,
    limits,
    netcdf,
    plain,
    shimadzu,
    totalchrom,
    workbook,
)
from fieldkit.readers.delimited import shown
from fieldkit.readers.model import NO_ANSWERS, Answers, InstrumentFile
from fieldkit.readers.numbers import is_number
from fieldkit.readers.text import check_size, decode, read_bytes

_TEXT_READERS = (shimadzu, chromeleon, totalchrom, chemstation_report)
_HEAD = 2**15
_OTHER_FORMATS = {
    b"\x89HDF": "netCDF-4 (HDF5)",
    b"\xd0\xcf\x11\xe0": "OLE (.xls, .doc, .lcd, .gcd)",
    b"%PDF": "PDF",
    b"\x1f\x8b": "gzip",
    b"Rar!": "RAR",
    b"7z\xbc\xaf": "7z",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"<?xml": "XML",
    b"{\\rtf": "RTF",
}


def read_file(path: str | os.PathLike[str], answers: Answers = NO_ANSWERS) -> InstrumentFile:
    return read_data(read_bytes(path, limits.FILE_BYTES), os.fspath(path), answers)


def read_data(data: bytes, name: str, answers: Answers = NO_ANSWERS) -> InstrumentFile:
    """Raises `Ambiguity` where an answer is needed, and `Refusal` for what cannot be read."""
    # Damaged numbers overflow; each trace is checked for that once it is built.
    with refusals_naming(name), np.errstate(all="ignore"):
        check_size(len(data), limits.FILE_BYTES)
        if netcdf.recognises(data):
            return netcdf.read(data, name)
        if agilent.recognises(data):
            return agilent.read(data, name)
        if workbook.recognises(data):
            return _read_workbook(data, name, answers)
        limits.check_lines(max(data.count(b"\n"), data.count(b"\r")))
        return _told_apart(_read_text(text_of(data), name, answers, b"\0" in data[:100]))


def is_from_instrument(data: bytes) -> bool:
    """Whether the file is in a vendor's own format, as a person's table is not."""
    if netcdf.recognises(data) or agilent.recognises(data):
        return True
    with suppress(Refusal):
        head = decode(data)[:_HEAD]
        return any(reader.recognises(head) for reader in _TEXT_READERS)
    return False


@contextmanager
def refusals_naming(name: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise refusal.in_file(name) from None
    except MemoryError:
        raise Refusal.of("reader.no_memory").in_file(name) from None


def text_of(data: bytes) -> str:
    """The file's text, or a refusal that says what else the file is."""
    for opening, kind in _OTHER_FORMATS.items():
        if data.startswith(opening):
            raise Refusal.of("reader.other_format", format=kind)
    try:
        return decode(data)
    except Refusal as refusal:
        raise Refusal.of("reader.unknown") if refusal.code == "reader.binary" else refusal from None


def _read_text(text: str, name: str, answers: Answers, is_utf16: bool) -> InstrumentFile:
    head = text[:_HEAD]
    for reader in _TEXT_READERS:
        if reader.recognises(head):
            file: InstrumentFile = reader.read(text, name)
            return file
    if empower.recognises(head):
        return empower.read(text, name, answers)
    if not (table := plain.find_table(text)):
        raise Refusal.of("reader.unknown")
    if chemstation_csv.recognises(table, is_utf16):
        return chemstation_csv.read(table, name, answers)
    return InstrumentFile(name, "table", plain.read_channels(table, answers))


def _told_apart(file: InstrumentFile) -> InstrumentFile:
    """A record finds its channel again by name, so that no two may share one."""
    if len({channel.name for channel in file.channels}) == len(file.channels):
        return file
    numbered = enumerate(file.channels, 1)
    channels = (replace(one, name=f"{one.name} ({number})".strip()) for number, one in numbered)
    return replace(file, channels=tuple(channels))


def _read_workbook(data: bytes, name: str, answers: Answers) -> InstrumentFile:
    def has_numbers(rows: workbook.Rows) -> bool:
        return sum(sum(map(is_number, row[:50])) > 1 for row in rows[:600]) > 2

    rows = workbook.read_sheet(data, answers, has_numbers)
    blanks = str.maketrans('\t\n\r"', "    ")
    text = "".join("\t".join(shown(cell).translate(blanks) for cell in row) + "\n" for row in rows)
    if not (table := plain.find_table(text)):
        raise Refusal.of("reader.no_data", format="XLSX")
    return InstrumentFile(name, "xlsx", plain.read_channels(table, answers))
