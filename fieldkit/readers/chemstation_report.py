"""ChemStation `Report.TXT`: a table of fixed-width columns for each signal."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from engine.message import Refusal
from fieldkit.readers import limits
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.model import InstrumentFile, VendorPeak
from fieldkit.readers.reports import ReportColumns

_FORMAT = "ChemStation Report.TXT"
_SIGNAL = re.compile(r"Signal +(\d+) ?: *(.*)", re.IGNORECASE)
_RULE = re.compile(r"-+\|[-| ]*")
_ROW = re.compile(r" *\d+(?:[.,]\d+)? ")
_FIGURE = re.compile(r"\d+[.,]\d+(?:e-?\d+)?")
_PAGE_HEADER = ("Data File", "Sample Name", "Instrument")


@dataclass
class _Signal:
    """The first table of a signal; later parts of the report repeat its peaks."""

    name: str
    columns: ReportColumns | None = None
    part: int = 0
    peaks: list[VendorPeak] = field(default_factory=list)


def recognises(head: str) -> bool:
    opened = re.search(r"^Data File .*\s+Sample Name", head, re.IGNORECASE | re.MULTILINE)
    return bool(opened and "=====" in head) or ("RetTime" in head and "---|---" in head)


def read(text: str, name: str) -> InstrumentFile:
    limits.check_peaks(text.count("\n"))
    if "end of report" not in text.casefold():
        raise Refusal.of("reader.cut", format=_FORMAT)
    channels = tuple(
        signal.columns.channel(signal.name, signal.peaks)
        for signal in _signals(text.split("\n"))
        if signal.columns
    )
    if not channels:
        raise Refusal.of("reader.no_data", format=_FORMAT)
    moment = re.search(r"Injection Date *: *(.*)", text)
    acquired = parse_acquired(moment[1]) if moment else None
    return InstrumentFile(name, "chemstation-report", channels, acquired)


def _signals(lines: list[str]) -> Iterator[_Signal]:
    signals: dict[str, _Signal] = {}
    current, part, rule, columns, titles = "", 1, "", None, list[str]()
    numbered = 0
    for index, line in enumerate(lines):
        if named := _SIGNAL.match(line):
            current, columns = named[1], None
            signals.setdefault(current, _Signal(named[2].strip(", ")))
        elif line.startswith(("=====", "Totals", "Uncalibrated")):
            part, columns = part + 1, None
        elif _RULE.fullmatch(line) and index >= 2:
            rule, titles = line, _cells(lines[index - 2], line)
            columns = ReportColumns.under(titles, _cells(lines[index - 1], rule))
        elif columns and columns.has_peaks and _is_row(line, rule):
            cells = _cells(line, rule)
            if titles[0] == "Peak":
                numbered = _next_number(cells[0], numbered, index + 1)
            # A report sorted by time has one table for all the signals.
            key = cells[titles.index("Sig")] if "Sig" in titles else current
            signal = signals.setdefault(key, _Signal(key))
            if not signal.columns:
                signal.columns, signal.part = columns, part
            missing = any(cells[place] == "-" for place in columns.places.values())
            if signal.part == part and not missing:
                signal.peaks.append(columns.peak(cells, index + 1))
    yield from signals.values()


def _is_row(line: str, rule: str) -> bool:
    """A row with a garbled start still has its figures, which a page's header does not."""
    figures = sum(bool(_FIGURE.fullmatch(word)) for word in line[: len(rule)].split())
    return bool(_ROW.match(line)) or (figures > 1 and not line.startswith(_PAGE_HEADER))


def _next_number(cell: str, previous: int, row: int) -> int:
    """Were a row lost, its neighbour could pass for the control peak."""
    if cell not in ("1", str(previous + 1)):
        raise Refusal.of("reader.row_lost", row=row)
    return int(cell)


def _cells(line: str, rule: str) -> list[str]:
    """The line cut where the rule under the headings has its bars."""
    edges = [0, *(bar.end() for bar in re.finditer(r"\|", rule[:400])), None]
    return [line[start:end].strip() for start, end in pairwise(edges)]
