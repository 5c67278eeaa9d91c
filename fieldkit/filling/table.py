"""A series from a person's own table, saved as a file or pasted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine import units
from engine.message import Message, Refusal
from engine.quantity import Quantity, tidy
from engine.record import COLUMNS, MOST_INJECTIONS
from engine.units import SIGNAL_UNITS, Unit
from fieldkit.filling.model import Destination, Export, Filled
from fieldkit.filling.runs import without_blanks
from fieldkit.filling.scale import answered_unit, ask_unit, factor
from fieldkit.readers.formats import refusals_naming
from fieldkit.readers.headings import Role
from fieldkit.readers.injections import Column, Columns, read_block, read_injections
from fieldkit.readers.model import TIME_UNITS, Ambiguity, Answers

_SAME_PEAK, _OTHER_PEAK = 0.05, 0.2
"""Shares of `peak_at`: rows nearer than the first are taken, those beyond the second are not."""


def fill_from_table(export: Export, answers: Answers, to: Destination) -> Filled:
    """The series' arrays, and `sources` that name the table."""
    columns = read_injections(export.data, answers, export.name)
    with refusals_naming(export.name):
        scales = _Scales(columns, answers, to)
        columns = _rows_of_peak(scales)
        filled = _fill(replace(scales, columns=columns))
    # Another sheet or column of one workbook is another series, not the same file used twice.
    chosen = [getattr(answers, f"{role}_column") for role in COLUMNS]
    source = without_blanks(
        name=export.name,
        sha256=export.sha256,
        channel=", ".join(str(part) for part in (answers.sheet, *chosen) if part),
        signal_unit=str(scales.bare_size) if scales.has_bare_signal and filled.unit else None,
        figures="table",
    )
    count = len(next(iter(columns.values())).values)
    flags = {"flags": ["negative"]} if _is_negative(columns) else {}
    sources = [source | {"injection": number} | flags for number in range(1, count + 1)]
    return replace(filled, values=filled.values | {"sources": sources})


def fill_from_block(text: str, answers: Answers, to: Destination, order: Sequence[Role]) -> Filled:
    """The arrays of the columns pasted. Without headings they are `order`, as if typed there."""
    block = read_block(text, answers)
    if block.columns:
        filled = _fill(_Scales(block.columns, answers, to))
    else:
        pasted = list(zip(*block.rows, strict=True))
        # One row that is too long to be one injection is a column lying on its side.
        pasted = [*block.rows] if len(block.rows) == 1 and len(pasted) > len(order) else pasted
        if len(pasted) > len(order):
            raise Refusal.of("filling.block_too_wide", count=len(pasted), most=len(order))
        columns = {
            role: Column("", None, cells) for role, cells in zip(order, pasted, strict=False)
        }
        as_typed = _Scales(columns, Answers(time_unit=to.time_unit), replace(to, vouched=True))
        filled = _fill(as_typed)
    return replace(filled, values={name: cells for name, cells in filled.values.items() if cells})


@dataclass(frozen=True)
class _Scales:
    """What brings each column to the record's units."""

    columns: Columns
    answers: Answers
    to: Destination

    @property
    def stated(self) -> Unit | None:
        """The signal's unit by the headings."""
        height, area = (self._unit_of(role) for role in ("height", "area"))
        return height or (area and _signal_part(area))

    @property
    def has_bare_signal(self) -> bool:
        return any(role in self.columns and not self._unit_of(role) for role in ("height", "area"))

    @property
    def bare_size(self) -> Quantity | None:
        """What 1 stands for in a column with no unit; None if the record has no unit either."""
        if size := answered_unit(self.answers):
            return size
        if self.to.vouched and self.stated in (None, self.to.unit):
            return Quantity(1.0, self.to.unit) if self.to.unit else None
        raise ask_unit(Message("filling.column_without_unit"), self.to, self._preview)

    @property
    def unit(self) -> Unit | None:
        size = self.bare_size if self.has_bare_signal else None
        return self.to.unit or self.stated or (size.unit if size else None)

    def factor(self, role: Role) -> float:
        own = self._unit_of(role)
        if role == "signal_to_noise":
            return 1.0
        if role in ("retention", "width"):
            return units.ratio(own or self._bare_time(role), self.to.time_unit)
        if own and (unit := self.unit):
            factor(Quantity(1.0, _signal_part(own) if role == "area" else own), unit)
            return units.ratio(
                own, units.times(unit, self.to.time_unit) if role == "area" else unit
            )
        size, unit = self.bare_size, self.unit
        signal = factor(size, unit) if size and unit else 1.0
        return signal * (
            units.ratio(self._bare_time(role), self.to.time_unit) if role == "area" else 1
        )

    def _unit_of(self, role: Role) -> Unit | None:
        return self.columns[role].unit if role in self.columns else None

    def _bare_time(self, role: Role) -> str:
        """Beside times in minutes, areas and widths are in seconds as often as not."""
        if self.answers.time_unit:
            return self.answers.time_unit
        if role != "retention" and self._unit_of("retention") == units.unit("s"):
            return "s"
        message = Message.of("filling.column_without_time", heading=self.columns[role].heading)
        raise Ambiguity(message, "time_unit", TIME_UNITS, self._preview)

    @property
    def _preview(self) -> list[str]:
        columns = self.columns.values()
        rows = zip(
            *([one.heading, *(f"{v:.10g}" for v in one.values)] for one in columns), strict=True
        )
        return [" | ".join(row) for row in rows]


def _signal_part(area: Unit) -> Unit:
    """µS/cm of µS·min/cm."""
    spelling = area.symbol
    for time in ("ms", "min", "s", "h"):
        spelling = spelling.replace(f"·{time}", "").removeprefix(f"{time}·")
    return units.unit(spelling, SIGNAL_UNITS)


def _rows_of_peak(scales: _Scales) -> Columns:
    """A table may list other peaks too; `peak_at` tells the control peak's rows from theirs."""
    columns, peak_at = scales.columns, scales.answers.peak_at
    if not peak_at or "retention" not in columns:
        return columns
    seconds = scales.factor("retention") * units.ratio(scales.to.time_unit, "s")
    apart = [abs(time * seconds / peak_at - 1) for time in columns["retention"].values]
    if min(apart) > _SAME_PEAK or any(_SAME_PEAK < share < _OTHER_PEAK for share in apart):
        raise Refusal.of("filling.rows_unclear", retention=peak_at)
    kept = [row for row, share in enumerate(apart) if share <= _SAME_PEAK]
    return {
        role: replace(column, values=tuple(column.values[row] for row in kept))
        for role, column in columns.items()
    }


def _is_negative(columns: Columns) -> bool:
    return any(columns[role].values[0] < 0 for role in columns if role in ("height", "area"))


def _fill(scales: _Scales) -> Filled:
    values: dict[str, Any] = {name: [] for name in COLUMNS}
    for role, column in scales.columns.items():
        if len(column.values) > MOST_INJECTIONS:
            raise Refusal.of("reader.too_many_injections", limit=MOST_INJECTIONS)
        # The peaks of a series may all be negative, but not some of them.
        sign = -1 if role in ("height", "area") and max(column.values) < 0 else 1
        for number, value in enumerate(column.values, 1):
            if sign * value <= 0:
                what = Message(f"term.{role}")
                raise Refusal.of("filling.not_positive", number=number, what=what, typed=value)
        by = sign * scales.factor(role)
        values[role] = [tidy(value * by) for value in column.values]
    return Filled(values, scales.unit)
