"""Edits to a series. Each gives the changes that keep its columns, decisions and files in step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.fields import NOT_ENTERED
from engine.message import Place, Refusal
from engine.record import COLUMNS, Record, Series, SeriesName
from fieldkit.entry.form import Changes
from fieldkit.entry.typed import this_minute
from fieldkit.readers.headings import Role
from fieldkit.readers.model import Answers


def padded(cells: Sequence[Any], index: int, value: object) -> list[Any]:
    """The cells with one set; those skipped are still to be typed."""
    filled = [*cells, *[NOT_ENTERED] * (index + 1 - len(cells))]
    filled[index] = NOT_ENTERED if value is None else value
    return filled


@dataclass(frozen=True)
class SeriesEdits:
    """Injections are counted from 1, as in the record."""

    record: Record
    detector: int
    name: SeriesName

    @property
    def place(self) -> Place:
        return ("detectors", self.detector, self.name)

    @property
    def series(self) -> Series:
        series: Series = getattr(self.record.detectors[self.detector], self.name)
        return series

    def set_cell(self, column: str, number: int, typed: str | None) -> Changes:
        return self._fill({column: [typed]}, number)

    def paste(self, number: int, order: Sequence[Role], text: str, answers: Answers) -> Changes:
        """A block from injection `number` down: into `order`, or where its headings say."""
        from fieldkit.filling.model import Destination
        from fieldkit.filling.table import fill_from_block

        unit = self.record.detectors[self.detector].unit
        filled = fill_from_block(text, answers, Destination(unit, self.series.time_unit), order)
        changes = self._fill(filled.values, number)
        if filled.unit and not unit:
            changes["detectors", self.detector, "unit"] = filled.unit.symbol
        return changes

    def delete(self, number: int) -> Changes:
        data = self.series.dump()
        for column in COLUMNS:
            del data.get(column, [])[number - 1 : number]
        data["keep"] = [n - (n > number) for n in data.get("keep", []) if n != number]
        for key in ("exclude", "sources"):
            data[key] = [
                one | {"injection": one["injection"] - (one["injection"] > number)}
                for one in data.get(key, [])
                if one["injection"] != number
            ]
        return self._changes(data)

    def exclude(self, number: int, reason: str) -> Changes:
        if not reason.strip():
            raise Refusal.of("form.reason_required")
        data = self._undecided(number)
        data["exclude"].append({"injection": number, "reason": reason})
        return self._changes(data)

    def keep(self, number: int) -> Changes:
        data = self._undecided(number)
        data["keep"].append(number)
        return self._changes(data)

    def count_again(self, number: int) -> Changes:
        return self._changes(self._undecided(number))

    def _undecided(self, number: int) -> dict[str, Any]:
        data = self.series.dump()
        excluded = [one for one in data.get("exclude", []) if one["injection"] != number]
        return data | {"exclude": excluded, "keep": [n for n in self.series.keep if n != number]}

    def _fill(self, columns: Mapping[str, Sequence[object]], number: int) -> Changes:
        data = self.series.dump()
        for column, cells in columns.items():
            for index, cell in enumerate(cells, number - 1):
                data[column] = padded(data.get(column, []), index, cell)
        return self._changes(data)

    def _changes(self, data: dict[str, Any]) -> Changes:
        before = self.series.dump()
        typed = {
            column: [n for n, cell in enumerate(data.get(column, []), 1) if cell != NOT_ENTERED]
            for column in COLUMNS
        }
        named = [one["injection"] for key in ("exclude", "sources") for one in data.get(key, [])]
        named += data.get("keep", [])
        count = max([*named, *(n for numbers in typed.values() for n in numbers)], default=0)
        # An injection that was decided on stays, even with nothing typed in it.
        kept = [column for column in COLUMNS if typed[column]] or [COLUMNS[0]]
        for column in COLUMNS:
            cells = [*data.get(column, []), *[NOT_ENTERED] * count]
            data[column] = cells[:count] if column in kept else None
        if count and not self.series.count and not self.series.at:
            data["at"] = this_minute()
        elif self.series.count and not count:
            # A series made again must not inherit the old one's time, or the word that it ran on.
            data |= {"at": None, "continuous": None}
        return {
            (*self.place, key): value
            for key, value in ((key, None if one == [] else one) for key, one in data.items())
            if value != before.get(key)
        }
