"""Waters Empower `.arw`: quoted names and values, then minutes and signal."""

import re
from dataclasses import replace
from itertools import takewhile

from engine.message import Refusal
from fieldkit.readers.dates import parse_acquired
from fieldkit.readers.delimited import lines_from, split
from fieldkit.readers.model import Answers, InstrumentFile
from fieldkit.readers.plain import find_table, read_channels

# The export method chooses the fields, so that none of them is certain to be there.
_FIELD = re.compile(
    r"samplename|sample (set name|set id|type)|(instrument|processing) method( name| id)?"
    r"|acq method set|date acquired|acquired by|system name|injection (id|volume)|vial( id)?"
    r"|channel (id|name|description|type)|det\. units"
)


def _header(text: str) -> tuple[dict[str, str], int]:
    """The fields, which run across two lines or down two columns, and where they end."""
    lines = list(takewhile(lambda pair: pair[1][:1] in ('"', ""), lines_from(text)))
    rows = [split(line, "\t") for _, line in lines if line]
    if len(rows) < 2 or not all(rows):
        return {}, 0
    across = len(rows) == 2 and not _FIELD.fullmatch(rows[1][0].casefold())
    pairs = zip(*rows, strict=False) if across else ((row[0], "".join(row[1:])) for row in rows)
    fields = {key.casefold(): "" for key in rows[0] if across}
    fields |= {key.casefold(): value for key, value in pairs}
    return fields, min(len(text), lines[-1][0] + len(lines[-1][1]) + 1)


def recognises(head: str) -> bool:
    fields, end = _header(head)
    known = any(map(_FIELD.fullmatch, fields)) or "channel" in fields
    return known and bool(re.match(r"[-\d]|Wavelength\t|$", head[end:]))


def read(text: str, name: str, answers: Answers) -> InstrumentFile:
    fields, end = _header(text)
    if not (table := find_table(text, end)):
        raise Refusal.of("reader.no_data", format="Empower")
    # A diode array's export has a row of wavelengths, and the word Time on a row of its own.
    table = replace(table, above=[["Time", *row[1:]] for row in table.above if len(row) > 1])
    channels = read_channels(table, replace(answers, time_column=1), "min")
    unit = fields.get("det. units") or fields.get("units", "")
    label = fields.get("channel") or fields.get("channel name", "")
    named = tuple(replace(one, name=one.name or label, unit=unit) for one in channels)
    return InstrumentFile(
        name, "waters-arw", named, parse_acquired(fields.get("date acquired", ""))
    )
