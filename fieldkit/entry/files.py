"""What figures read from the instrument's files change in a draft."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from statistics import median
from typing import Any

from engine.fields import parse_moment
from engine.message import Message, Refusal
from engine.operations.bench import find_spec
from engine.procedure import DetectorSpec
from engine.record import COLUMNS, MOST_INJECTIONS, Detector, SeriesName
from fieldkit.entry.form import Changes
from fieldkit.entry.series import SeriesEdits
from fieldkit.filling.blank import Blank, fill_baseline
from fieldkit.filling.injection import Injection
from fieldkit.filling.model import Destination, Export, Filled
from fieldkit.filling.scale import destination
from fieldkit.filling.series import fill_series, find_injections
from fieldkit.filling.table import fill_from_table
from fieldkit.readers import workbook
from fieldkit.readers.formats import is_from_instrument
from fieldkit.readers.injections import read_injections
from fieldkit.readers.model import Answers
from fieldkit.verification import Verification

_FEWEST_LINES_OF_TRACE = 50
# The signal engine's own words name a key of a job file.
_ABOUT_PEAK = {
    "signal.peak_unclear": "files.peak_unclear",
    "signal.only_solvent": "files.only_solvent",
    "signal.no_peak_at": "files.no_peak_at",
    "signal.peak_absent": "files.peak_absent",
    "signal.match_unclear": "files.match_unclear",
}


def about_peak(refusal: Refusal) -> Message | None:
    """Why the control peak was not matched, in the app's words, if that is what went wrong."""
    code = _ABOUT_PEAK.get(refusal.code)
    return Message(code, refusal.messages[0].values) if code else None


def is_table(export: Export) -> bool:
    """Whether the file has a row for each injection, and not for each point of a trace."""
    data = export.data
    lines = None if workbook.recognises(data) else max(data.count(b"\n"), data.count(b"\r"))
    if is_from_instrument(data) or (lines and lines > 3 * MOST_INJECTIONS):
        return False
    try:
        read_injections(data, name=export.name)
    except Refusal as refusal:
        short = lines is not None and lines < _FEWEST_LINES_OF_TRACE
        return short or refusal.code not in ("reader.no_headings", "reader.too_many_injections")
    return True


def acquired_at(filled: Filled) -> datetime | None:
    """The files' own time, if a record could hold it."""
    with suppress(Refusal):
        return parse_moment(filled.acquired)
    return None


@dataclass(frozen=True)
class DetectorFiles:
    verification: Verification
    index: int

    @property
    def detector(self) -> Detector:
        return self.verification.record.detectors[self.index]

    @property
    def spec(self) -> DetectorSpec:
        return find_spec(self.verification.procedure, self.detector.model, self.detector.channel)

    def destination(self, name: SeriesName | None = None) -> Destination:
        return destination(self.detector, self.spec, name)

    def edits(self, name: SeriesName) -> SeriesEdits:
        return SeriesEdits(self.verification.record, self.index, name)

    def read(
        self, name: SeriesName, exports: Sequence[Export], answers: Answers, adding: bool
    ) -> Filled:
        """One table, or a file for each injection.

        Injections take the same peak, and if they can the same integration, as those that they
        will be compared with: the series that they join, or the first one.
        """
        to = self.destination(name)
        if len(exports) == 1 and is_table(exports[0]):
            return fill_from_table(exports[0], answers, to)
        others = self.edits(name).series.sources if adding else []
        others = others or (self.detector.first.sources if name == "later" else [])
        if not answers.peak_at and (times := [one.retention for one in others if one.retention]):
            answers = replace(answers, peak_at=median(times))
        theirs = {one.figures for one in others} - {"table"}
        if theirs == {"vendor"}:
            with suppress(Refusal):
                return fill_series(find_injections(exports, answers, to, "vendor"), to)
        injections = find_injections(exports, answers, to)
        filled, figures = fill_series(injections, to), injections[0].figures
        if theirs and figures not in theirs:
            code = "files.ours_instead" if figures == "ours" else "files.vendors_instead"
            return replace(filled, remarks=(Message(code), *filled.remarks))
        return filled

    def replaced(self, name: SeriesName, filled: Filled, at: str) -> Changes:
        """What was decided about the old injections goes with them."""
        values = filled.values | {"at": at, "exclude": None, "keep": None}
        place = self.edits(name).place
        return {(*place, key): one or None for key, one in values.items()} | self._unit(filled)

    def added(self, name: SeriesName, filled: Filled) -> Changes:
        count = self.edits(name).series.count
        if count + (more := len(filled.values["sources"])) > MOST_INJECTIONS:
            raise Refusal.of("reader.too_many_injections", limit=MOST_INJECTIONS)
        return self._placed(name, filled, range(count + 1, count + more + 1))

    def retaken(self, name: SeriesName, injections: Mapping[int, Injection]) -> Changes:
        """Injections by their numbers, each with another peak, bounds or figures."""
        filled = fill_series(list(injections.values()), self.destination(name))
        return self._placed(name, filled, list(injections))

    def baseline(self, blank: Blank) -> tuple[Changes, tuple[Message, ...]]:
        """With the remarks. A figure that the blank lacks is cleared, lest it pass for its own."""
        if not (blank.noise or blank.drift):
            raise Refusal(*blank.remarks).in_file(blank.run.export.name)
        filled, place = fill_baseline(blank, self.destination()), ("detectors", self.index)
        changes: Changes = {(*place, "baseline", key): one for key, one in filled.values.items()}
        return changes | self._unit(filled), filled.remarks

    def _placed(self, name: SeriesName, filled: Filled, numbers: Sequence[int]) -> Changes:
        """A column that the other injections neither have nor need is left out."""
        edits, sources = self.edits(name), filled.values["sources"]
        held = edits.series.dump()
        needed = self.verification.findings.detectors[self.index].columns.get(name, [])
        count = max(edits.series.count, *numbers)
        values: dict[str, Any] = {}
        for column in COLUMNS:
            if held.get(column) or column in needed or count == len(numbers):
                cells = dict(enumerate(held.get(column, []), 1))
                cells |= zip(numbers, filled.values[column] or [None] * count, strict=False)
                ordered = [cells.get(number) for number in range(1, count + 1)]
                values[column] = ordered if any(ordered) else None
        kept = [one for one in held.get("sources", []) if one["injection"] not in numbers]
        kept += [one | {"injection": n} for n, one in zip(numbers, sources, strict=True)]
        values["sources"] = sorted(kept, key=lambda one: one["injection"])
        return {(*edits.place, key): one for key, one in values.items()} | self._unit(filled)

    def _unit(self, filled: Filled) -> Changes:
        if self.detector.unit or not filled.unit:
            return {}
        return {("detectors", self.index, "unit"): filled.unit.symbol}
