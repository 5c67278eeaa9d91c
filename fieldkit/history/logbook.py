"""The journal of verifications (журнал поверок), as a CSV that Russian Excel opens unharmed."""

import csv
import io
import re
from collections.abc import Callable
from datetime import date
from pathlib import Path

from engine.message import Problem, Refusal
from fieldkit import figures
from fieldkit.arshin.exports import exports
from fieldkit.certificates import certificate_numbers
from fieldkit.history.search import Archive, Query, search
from fieldkit.language import printable, ru
from fieldkit.store.atomic import write_atomically
from fieldkit.store.folder import Store
from fieldkit.verification import Verification, load

_MONTHS = (
    "янв|фев|мар|апр|ма[йя]|июн|июл|авг|сен|окт|ноя|дек|"
    "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_CONVERTED = re.compile(
    rf"(?=.*\d)(?:[-+\d\s.,:/()%eе$€₽р]|(?:{_MONTHS})[а-яa-z]{{0,6}}+|[ap]m)++"
    r"|истина|ложь|true|false|#\S+",
    re.IGNORECASE,
)
"""What Excel would take for a number, a date, a time, a truth value or an error."""
_LONGEST_LITERAL = 255


def as_text(typed: str) -> str:
    """A cell that a spreadsheet neither runs as a formula nor turns into a number or a date."""
    text = printable(" ".join(typed.splitlines())).strip()
    if text.startswith(("=", "+", "-", "@")):
        return f"'{text}"
    if len(text) <= _LONGEST_LITERAL and '"' not in text and _CONVERTED.fullmatch(text):
        return f'="{text}"'
    return text


def write_logbook(
    store: Store,
    archive: Archive,
    query: Query,
    path: Path,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[int, list[Problem]]:
    """Write the standing verifications that match, oldest first.

    Gives how many, and the records that failed to open.
    """
    if path.suffix.lower() != ".csv":
        raise Refusal.of("history.not_csv").in_file(path)
    certificates, exported = certificate_numbers(store), exports(store)
    rows: list[list[str]] = []
    unreadable = []
    found = search(archive.verifications, query)
    for done, summary in enumerate(reversed(found)):
        progress(done, len(found))
        try:
            one = load(store, summary.id)
        except Problem as problem:
            unreadable.append(problem)
            continue
        export = exported.get(one.digest)
        fund = [as_text(certificates.get(one.digest, "")), _day(export.day if export else None)]
        rows.append([str(len(rows) + 1), *_cells(one), *fund])
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([ru("history.logbook_columns").split(";"), *rows])
    # Without the byte-order mark Excel would read the file as Windows-1251.
    write_atomically(path, text.getvalue().encode("utf-8-sig"))
    return len(rows), unreadable


def _cells(one: Verification) -> list[str]:
    record, instrument = one.record, one.record.instrument
    typed = [one.number, instrument.type, instrument.modification, instrument.registry_number]
    typed += [instrument.serial, instrument.owner, ru(f"term.kind_{record.kind}")]
    typed += [one.procedure.designation, record.scope, ru(f"term.verdict_{one.findings.verdict}")]
    closing = [record.marks.sticker, record.verifier, one.amends.number if one.amends else ""]
    return [
        _day(record.date),
        *map(as_text, typed),
        _day(one.findings.valid_until),
        *map(as_text, closing),
    ]


def _day(day: date | None) -> str:
    return figures.day(day) if day else ""
