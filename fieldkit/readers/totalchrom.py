"""PerkinElmer TotalChrom `.tx0`: a peak report in quoted cells."""

import re
from itertools import pairwise

from engine.message import Refusal
from fieldkit.readers import limits
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.delimited import is_rule, split
from fieldkit.readers.model import InstrumentFile, VendorPeak
from fieldkit.readers.reports import ReportColumns

_SIGN = re.compile(r'^"?software version ?:"?([,;\t])', re.IGNORECASE | re.MULTILINE)
# Large numbers lose their quotes, and a bare decimal comma would then part them in two.
_BARE_EXPONENT = re.compile(r"(?<=,)(-?\d),(\d+e[+-]\d+)(?=,|$)")


def recognises(head: str) -> bool:
    return bool(_SIGN.search(head)) and "data acquisition time" in head.casefold()


def read(text: str, name: str) -> InstrumentFile:
    limits.check_peaks(text.count("\n"))
    sign = _SIGN.search(text)
    delimiter = sign[1] if sign else ","
    lines = (_BARE_EXPONENT.sub(r"\1.\2", line) for line in text.split("\n"))
    rows = [(row, cells) for row, line in enumerate(lines, 1) if (cells := split(line, delimiter))]
    fields = {
        key.casefold().strip(": "): value
        for _, cells in rows[:40]
        for key, value in pairwise(cells)
    }
    for index in range(2, len(rows)):
        titles, below = rows[index - 2][1], rows[index - 1][1]
        if is_rule(rows[index][1]) and (columns := ReportColumns.under(titles, below)).has_peaks:
            peaks = _peaks(rows[index + 1 :], columns, len(titles))
            channel = columns.channel(fields.get("channel", ""), peaks)
            moment = parse_acquired(fields.get("data acquisition time", ""))
            return InstrumentFile(name, "totalchrom-tx0", (channel,), moment)
    raise Refusal.of("reader.no_data", format="TotalChrom")


def _peaks(
    rows: list[tuple[int, list[str]]], columns: ReportColumns, width: int
) -> list[VendorPeak]:
    peaks: list[VendorPeak] = []
    for row, cells in rows:
        if is_rule(cells):
            return peaks
        if len(cells) > width:
            raise Refusal.of("reader.extra_cells", row=row)
        if cells[0] != "-":  # A component that was looked for and not found.
            peaks.append(columns.peak(cells, row))
    raise Refusal.of("reader.cut", format="TotalChrom")
