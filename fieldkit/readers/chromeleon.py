"""Text exports of Chromeleon 6 and 7: keys and values, then time, step and value."""

import re

from engine import units
from engine.message import Refusal
from fieldkit.readers import limits
from fieldkit.readers.columns import Layout, read_columns
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.delimited import lines_from, split
from fieldkit.readers.headings import parse_heading
from fieldkit.readers.model import Channel, InstrumentFile
from fieldkit.readers.numbers import own_mark
from fieldkit.readers.traces import check_count, checked_trace, spread_repeats

_SIGN = re.compile(
    r'^"?(raw|chromatogram) data( header)? information:|^"?(raw|chromatogram) data:.*\s+"?time'
    r".*step",
    re.IGNORECASE | re.MULTILINE,
)
_DATA = re.compile(r'^"?(?:raw|chromatogram) data:[\s",;]*\n(.+)\n', re.IGNORECASE | re.MULTILINE)


def recognises(head: str) -> bool:
    return bool(_SIGN.search(head))


def read(text: str, name: str) -> InstrumentFile:
    opening = _DATA.search(text, 0, limits.HEADER_CHARACTERS)
    if not opening:
        raise Refusal.of("reader.no_data", format="Chromeleon")
    delimiter = next((one for one in "\t;," if one in opening[1]), "\t")
    rows = (split(line, delimiter) for _, line in lines_from(text, 0, opening.start()))
    header = {row[0].casefold(): row[1] for row in rows if len(row) > 1}
    headings = [parse_heading(cell) for cell in split(opening[1], delimiter)]
    if len(headings) < 2 or not (time_unit := headings[0].time_unit):
        raise Refusal.of("reader.damaged", format="Chromeleon")
    # A comma among the values may group thousands; among the times it is the decimal mark.
    lines = text[opening.end() : opening.end() + 2000].split("\n")
    marks = (own_mark(cells[0]) for line in lines if (cells := split(line, delimiter)))
    mark = next(filter(None, marks), ".")
    layout = Layout(delimiter, len(headings), (0, len(headings) - 1), (mark, mark))
    time, signal = read_columns(text, opening.end(), len(text), layout)
    check_count(len(time), header.get("data points", ""))
    time, warnings = spread_repeats(time * units.ratio(time_unit, "s"))
    channel = Channel(
        header.get("channel") or header.get("channel name", ""),
        headings[-1].unit or header.get("signal dimension") or header.get("signal unit", ""),
        checked_trace(time, signal),
        warnings=warnings,
    )
    moment = " ".join(
        header.get(f"injection {key}") or header.get(f"inject {key}") or header.get(key, "")
        for key in ("date", "time")
    )
    return InstrumentFile(name, "chromeleon-txt", (channel,), parse_acquired(moment))
