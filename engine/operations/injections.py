"""A series as numbers: in one signal unit and one time unit, less the injections left out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from engine import statistics, units
from engine.findings import Mark, SeriesFigures
from engine.message import Refusal
from engine.operations.bench import Bench
from engine.operations.sheet import Sheet, term
from engine.quantity import Quantity
from engine.record import COLUMNS, Series, SeriesName
from engine.units import Unit


@dataclass(frozen=True)
class Injections:
    """`left_out` counts injections from 1."""

    name: SeriesName
    series: Series
    units: dict[str, str]
    columns: dict[str, list[float | None]]
    left_out: frozenset[int]

    @property
    def counted(self) -> list[int]:
        return [n for n in range(1, self.series.count + 1) if n not in self.left_out]

    def numbered(self, column: str) -> dict[int, float]:
        cells = enumerate(self.columns.get(column, []), start=1)
        return {n: cell for n, cell in cells if cell is not None and n not in self.left_out}

    def values(self, column: str) -> list[float]:
        return list(self.numbered(column).values())

    def mean(self, column: str, time_unit: str | None = None) -> float:
        """The column's mean; with `time_unit`, in that one and not the series' own."""
        timed = time_unit and column in ("retention", "area", "width")
        scale = units.ratio(self.series.time_unit, time_unit) if timed and time_unit else 1
        return statistics.mean(self.values(column)) * scale

    def whole(self, column: str, least: int) -> bool:
        """Whether the column has at least `least` values, and none still to be typed."""
        return least <= len(self.values(column)) == len(self.counted)

    def leaving_out(self, numbers: Iterable[int]) -> "Injections":
        return replace(self, left_out=frozenset(numbers))

    def figures(self, marks: Iterable[Mark]) -> SeriesFigures:
        counted = {name: self.values(name) for name in self.columns}
        rsd = statistics.relative_standard_deviation
        return SeriesFigures(
            time_unit=self.series.time_unit,
            columns=self.columns,
            mean={name: statistics.mean(values) for name, values in counted.items() if values},
            rsd={name: rsd(values) for name, values in counted.items() if len(values) > 1},
            marks=tuple(marks),
        )


def column_units(signal: Unit | str, time_unit: str) -> dict[str, str]:
    """The unit of a bare number in each column."""
    return {
        "retention": time_unit,
        "height": units.unit(signal).symbol,
        "area": units.times(signal, time_unit).symbol,
        "width": time_unit,
        "signal_to_noise": "",
    }


def read_series(bench: Bench, name: SeriesName) -> Injections:
    series: Series = getattr(bench.detector, name)
    unit_of = column_units(bench.unit, series.time_unit)

    def size(cell: float | Quantity | None, column: str, index: int) -> float | None:
        if not isinstance(cell, Quantity):
            return cell
        if not cell.unit.matches(unit_of[column]):
            refusal = Refusal.of("record.other_unit", typed=cell.unit, unit=bench.unit)
            raise refusal.at(name, column, index)
        return cell.to(unit_of[column])

    columns = {
        column: [size(cell, column, index) for index, cell in enumerate(cells)]
        for column in COLUMNS
        if any(cells := getattr(series, column))
    }
    left_out = frozenset(exclusion.injection for exclusion in series.exclude)
    return Injections(name, series, unit_of, columns, left_out)


def require_injections(
    sheet: Sheet, injections: Injections, columns: list[str], least: int, most: int | None
) -> None:
    counted = injections.counted
    if len(counted) < least:
        sheet.lack("gap.too_few", has=len(counted), least=least)
    if most and injections.series.count > most:
        sheet.spoil("gap.too_many", has=injections.series.count, most=most)
    for column in columns if counted else []:
        if blank := [n for n in counted if n not in injections.numbered(column)]:
            sheet.lack("gap.cells", column, what=term(column), numbers=blank)
