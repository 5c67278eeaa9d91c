"""Injections: each reading, those left out, the Grubbs marks and the time between the series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from engine.findings import SeriesFigures
from engine.operations.injections import column_units
from engine.record import COLUMNS, Series, SeriesName
from fieldkit.protocols import numbers
from fieldkit.protocols.dossier import Dossier
from fieldkit.protocols.model import DASH, Block, Cell, Column, Paragraph, Row, Table
from fieldkit.protocols.wording import capital, listed, phrase, said, term


@dataclass(frozen=True)
class Printed:
    """One detector's series, as its tables show it."""

    dossier: Dossier
    detector: int
    name: SeriesName

    @property
    def entered(self) -> Series:
        series: Series = getattr(self.dossier.record.detectors[self.detector], self.name)
        return series

    @property
    def figures(self) -> SeriesFigures:
        return self.dossier.findings.detectors[self.detector].series[self.name]

    @property
    def measured(self) -> list[str]:
        return [column for column in COLUMNS if column in self.figures.columns]

    def unit(self, column: str) -> str:
        signal = self.dossier.findings.detectors[self.detector].unit
        return numbers.unit(column_units(signal, self.figures.time_unit)[column])

    def heading(self, column: str, kind: str = "symbol") -> str:
        """`t, с`; `kind` names the wording's table of symbols."""
        return listed((phrase(f"{kind}.{column}"), self.unit(column)), ", ")

    def _values(self, column: str) -> list[float | None]:
        """What was typed keeps every digit; what was integrated or converted keeps seven."""
        read = {one.injection for one in self.entered.sources if not one.edited}
        pairs = zip(
            self.figures.columns.get(column, []), getattr(self.entered, column), strict=False
        )
        return [
            value if not value or (value == typed and n not in read) else numbers.shortened(value)
            for n, (value, typed) in enumerate(pairs, 1)
        ]

    def cells(self, column: str) -> list[Cell]:
        left_out = {one.injection for one in self.entered.exclude}
        marks = {
            one.injection: "**" if one.is_outlier else "*"
            for one in self.figures.marks
            if one.parameter == column
        }
        texts = numbers.readings(self._values(column)) or [DASH] * self.entered.count
        return [
            Cell(text + marks.get(n, ""), "struck" if n in left_out and text != DASH else "plain")
            for n, text in enumerate(texts, 1)
        ]

    def mean(self, column: str) -> str:
        return numbers.mean_of(self.figures.mean.get(column), self._values(column))

    @property
    def label(self) -> str:
        for_ratio = self.name == "detection" and "signal_to_noise" in self.measured
        return phrase("series.ratios") if for_ratio else capital(term(self.name))

    @property
    def title(self) -> str:
        at = self.dossier.moment(self.entered.at) if self.entered.at else ""
        return listed((self.label, at), ", ")

    def notes(self) -> Iterator[Block]:
        for one in sorted(self.entered.exclude, key=lambda one: one.injection):
            text = phrase(
                "series.excluded", series=self.label, number=one.injection, reason=said(one.reason)
            )
            yield Paragraph(text, "note")
        for outlier in sorted({one.is_outlier for one in self.figures.marks}):
            yield Paragraph(phrase("series.outlier" if outlier else "series.straggler"), "note")


def side_by_side(caption: str, every: Sequence[Printed]) -> Iterator[Block]:
    """The injections of some series in one table, with their means."""
    shown = [one for one in every if one.measured]
    if not shown:
        return
    pairs = [(one, column) for one in shown for column in one.measured]
    columns = [Column(one.heading(column), one.title) for one, column in pairs]
    cells = [one.cells(column) for one, column in pairs]
    rows: list[Row] = [
        [str(index + 1), *(one[index] if index < len(one) else "" for one in cells)]
        for index in range(max(map(len, cells)))
    ]
    rows.append([phrase("series.mean"), *(one.mean(column) for one, column in pairs)])
    yield Table(caption, [Column(phrase("series.number")), *columns], rows)
    for one in shown:
        yield from one.notes()


def between(dossier: Dossier, detector: int) -> Iterator[Block]:
    """The real time from the first series to the second."""
    wait, entered = dossier.findings.detectors[detector].wait, dossier.record.detectors[detector]
    if not (wait and entered.first.at and entered.later.at):
        return
    elapsed = entered.later.at - entered.first.at
    text = phrase(
        "series.between",
        first=dossier.moment(entered.first.at),
        later=dossier.moment(entered.later.at),
        elapsed=("−" if elapsed < timedelta() else "") + said(elapsed),
        wait=said(timedelta(hours=wait.hours)),
    )
    ran = {True: "series.continuous", False: "series.interrupted", None: "series.unconfirmed"}
    yield Paragraph(f"{text} {phrase(ran[entered.later.continuous])}", "note")
