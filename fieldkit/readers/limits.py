"""How much the readers take. A day at 100 Hz is 8.64 million points."""

from engine.message import Refusal

FILE_BYTES = 400 * 2**20
JOB_BYTES = 500 * 2**20
"""All the files that one job names."""
POINTS = 10_000_000
VALUES = 30_000_000
"""Numbers in all the columns of one table."""
CHANNELS = 1000
PEAKS = 10_000
HEADER_CHARACTERS = 2**18
LINE_CHARACTERS = 2**16

TABLE_BYTES = 10 * 2**20
TABLE_ROWS = 10_000
INJECTIONS = 1000

WORKBOOK_BYTES = 100 * 2**20
"""Unpacked."""
WORKBOOK_CELLS = 5_000_000


def check_points(count: int) -> None:
    if count > POINTS:
        raise Refusal.of("reader.too_many_points", limit=POINTS)


def check_lines(count: int) -> None:
    if count > VALUES:
        raise Refusal.of("reader.too_many_values", limit=VALUES)


def check_peaks(count: int) -> None:
    if count > PEAKS:
        raise Refusal.of("reader.too_many_peaks", limit=PEAKS)


def check_channels(count: int) -> None:
    if count > CHANNELS:
        raise Refusal.of("reader.too_many_channels", limit=CHANNELS)
