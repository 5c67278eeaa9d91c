"""ASCII exports of Shimadzu LabSolutions, LCsolution and GCsolution: sections headed `[Name]`."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from engine.message import Message, Refusal
from engine.trace import Array
from fieldkit.readers import limits
from fieldkit.readers.columns import Layout, bad_cell, read_columns
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.delimited import cell_at, line_number, lines_from, split
from fieldkit.readers.model import Channel, InstrumentFile, VendorPeak
from fieldkit.readers.numbers import own_mark, ungrouped
from fieldkit.readers.traces import check_count, checked_trace
from fieldkit.readers.vendor_scale import contradicts, rescaled

_SIGN = re.compile(
    r'^"?(\[header\].*\s+"?(application|data file) name|\[(lc |pda multi )?chromatogram ?\('
    r"|\[peak table ?\()",
    re.IGNORECASE | re.MULTILINE,
)
_TITLE = re.compile(r'\n"?\[([^\]\n]{1,200})\]"?[\t,; ]*(?=\n|\Z)')
_COLUMNS = re.compile(r"(r\.|ret\.) ?time|peak ?#", re.IGNORECASE)


@dataclass(frozen=True)
class _Section:
    """Keys and values, then (if `headings`) rows from `start` to `end`."""

    title: str
    delimiter: str
    fields: dict[str, str]
    headings: list[str]
    start: int
    end: int

    @property
    def channel(self) -> str:
        inner = re.search(r"\((.*)\)", self.title)
        name = inner[1].strip() if inner else self.fields.get("m/z", self.title)
        return f"PDA-{name}" if self.title.upper().startswith("PDA") else name


def recognises(head: str) -> bool:
    return bool(_SIGN.search(head))


def read(text: str, name: str) -> InstrumentFile:
    sections = _sections(text)
    tables = {
        one.channel: _peaks(text, one)
        for one in sections
        if one.title.casefold().startswith("peak table")
    }
    channels = []
    for section in sections:
        if "chromatogram" in section.title.casefold() and section.fields.get("# of points") != "0":
            label = section.channel
            peaks = tables.pop(label, None) or tables.pop(label.removesuffix("-Ch1"), ())
            channels.append(_channel(text, section, peaks))
    channels += [Channel(label, "", None, peaks) for label, peaks in tables.items() if peaks]
    if not channels:
        raise Refusal.of("reader.no_data", format="Shimadzu")
    moment = next((one.fields["acquired"] for one in sections if "acquired" in one.fields), "")
    return InstrumentFile(name, "shimadzu-ascii", tuple(channels), parse_acquired(moment))


def _sections(text: str) -> list[_Section]:
    found = islice(_TITLE.finditer(text), limits.CHANNELS + 1)
    titles = [(title[1], title.start(), title.end()) for title in found]
    limits.check_channels(len(titles))
    if opening := _TITLE.match(f"\n{text[:1000]}"):
        titles.insert(0, (opening[1], 0, opening.end() - 1))
    ends = [*(start for _, start, _ in titles[1:]), len(text)]
    return [
        _section(text, title, start, end)
        for (title, _, start), end in zip(titles, ends, strict=False)
    ]


def _section(text: str, title: str, start: int, end: int) -> _Section:
    separator = re.search("[\t;,]", text[start : min(end, start + 1000)])
    delimiter = separator[0] if separator else "\t"
    fields: dict[str, str] = {}
    for offset, line in islice(lines_from(text, start, end), 100):
        if not (cells := split(line, delimiter)):
            continue
        if _COLUMNS.match(cells[0]):
            return _Section(title, delimiter, fields, cells, offset + len(line) + 1, end)
        # Rejoined, since a decimal comma is written bare even between commas.
        fields[cells[0].casefold()] = delimiter.join(cells[1:])
    return _Section(title, delimiter, fields, [], end, end)


def _channel(text: str, section: _Section, peaks: tuple[VendorPeak, ...]) -> Channel:
    multiplier = ungrouped(section.fields.get("intensity multiplier", "1"))
    if len(section.headings) < 2 or not multiplier:
        raise Refusal.of("reader.damaged", format="Shimadzu")
    lines = islice(lines_from(text, section.start, section.end), 20)
    marks = (own_mark(cells[0]) for _, line in lines if (cells := split(line, section.delimiter)))
    mark = next(filter(None, marks), ".")
    layout = Layout(section.delimiter, len(section.headings), (0, 1), (mark, mark))
    minutes, signal = read_columns(text, section.start, section.end, layout)
    check_count(len(signal), section.fields.get("# of points", ""))
    trace = checked_trace(_seconds(minutes, section), signal * multiplier)
    unit = section.fields.get("intensity units") or section.fields.get("intensity unit", "")
    scaled = rescaled(peaks, 1 / multiplier, 1 / multiplier)
    if contradicts(trace, scaled):
        return Channel(
            section.channel, unit, trace, peaks, "unknown", (Message("reader.no_scale"),)
        )
    return Channel(section.channel, unit, trace, scaled, "stated")


def _seconds(minutes: Array, section: _Section) -> Array:
    """The printed times are rounded; the stated interval is exact, if it agrees with them."""
    interval = ungrouped(section.fields.get("interval(msec)", ""))
    if interval and len(minutes):
        even = minutes[0] * 60 + np.arange(len(minutes)) * (interval / 1000)
        if np.abs(even - minutes * 60).max() <= 0.061:
            return np.asarray(even)
    return minutes * 60


def _peaks(text: str, section: _Section) -> tuple[VendorPeak, ...]:
    limits.check_peaks(text.count("\n", section.start, section.end))
    first = line_number(text, section.start)
    lines = enumerate(text[section.start : section.end].split("\n"), first)
    peaks = tuple(
        _peak(cells, section.headings, row)
        for row, line in lines
        if (cells := split(line, section.delimiter))
    )
    check_count(len(peaks), section.fields.get("# of peaks", ""))
    return peaks


def _peak(cells: list[str], headings: list[str], row: int) -> VendorPeak:
    named = {heading.casefold(): str(cell_at(cells, i)) for i, heading in enumerate(headings)}

    def value(heading: str, factor: float = 1) -> float | None:
        if heading not in named:
            return None
        if (found := ungrouped(named[heading])) is None:
            raise bad_cell(row, heading, named[heading])
        return found * factor

    # A comma in a compound's name adds a cell; bare decimal commas add one for each number.
    if len(cells) > len(headings) + 4:
        raise Refusal.of("reader.extra_cells", row=row)
    return VendorPeak(
        retention=value("r.time" if "r.time" in named else "ret.time", 60),
        height=value("height"),
        area=value("area"),
        start=value("i.time", 60),
        end=value("f.time", 60),
        name=named.get("name") or None,
    )
