"""The control peak of one injection, by our integration and by the vendor's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from engine.message import Message, Refusal
from engine.quantity import tidy
from engine.record import PeakSource
from engine.signal.peaks import find_peaks, integrate
from engine.signal.traits import CLEARLY, size
from engine.trace import Peak, PeakFlag
from fieldkit.filling.runs import Run, reopen_run, without_blanks
from fieldkit.plots.model import Plot
from fieldkit.plots.traces import chromatogram
from fieldkit.readers.model import Channel, VendorPeak

Figures = Literal["ours", "vendor"]


def counterpart(peak: Peak, channel: Channel) -> VendorPeak | None:
    """The row of the vendor's table that is this peak of ours."""
    rows = [row for row in channel.vendor_peaks if _is_same(peak, row)]
    return min(rows, key=lambda row: abs((row.retention or 0) - peak.retention), default=None)


def difference(peak: Peak, row: VendorPeak | None, channel: Channel) -> float | None:
    """Our area against the vendor's, %, if the two are known to be in one unit."""
    if not row or not row.area or channel.vendor_scale == "unknown":
        return None
    return 100 * (abs(peak.area / row.area) - 1)


def _is_same(peak: Peak, row: VendorPeak) -> bool:
    return row.retention is not None and abs(row.retention - peak.retention) <= peak.width / 2


@dataclass(frozen=True)
class Injection:
    """`peaks` are all that we find in the run; `ours` and `vendors` are the control peak."""

    run: Run
    peaks: Sequence[Peak]
    ours: Peak | None
    vendors: VendorPeak | None
    figures: Figures
    moved: bool = False

    @classmethod
    def of(cls, run: Run, peaks: Sequence[Peak], chosen: Peak | VendorPeak) -> Self:
        """With the figures of whoever found `chosen`."""
        if isinstance(chosen, Peak):
            return cls(run, peaks, chosen, counterpart(chosen, run.channel), "ours")
        same = [peak for peak in peaks if _is_same(peak, chosen)]
        ours = min(same, key=lambda one: abs(one.retention - (chosen.retention or 0)), default=None)
        return cls(run, peaks, ours, chosen, "vendor")

    @property
    def peak(self) -> Peak | VendorPeak:
        """The one whose figures go into the record."""
        if peak := self.ours if self.figures == "ours" else self.vendors:
            return peak
        raise Refusal.of("filling.no_counterpart").in_file(self.run.export.name)

    @property
    def choices(self) -> Sequence[Peak | VendorPeak]:
        """The peaks that could be taken in its place."""
        return self.peaks if self.figures == "ours" else vendor_peaks(self.run)

    @property
    def flags(self) -> list[PeakFlag]:
        flags = [flag for flag in self.ours.flags if flag != "negative"] if self.ours else []
        negative = min(self.peak.area or 0, self.peak.height or 0) < 0
        return [*flags, "negative"] if negative else [*flags]

    def with_peak(self, time: float) -> Self:
        """With the peak nearest to `time` (s) as the control peak."""
        nearest = min(
            self.choices or [self.peak], key=lambda peak: abs((peak.retention or 0) - time)
        )
        return self.of(self.run, self.peaks, nearest)

    def with_bounds(self, start: float, end: float) -> Self:
        """With our figures between the verifier's bounds (s)."""
        old, levels = self.ours, None
        if old and "unresolved" in old.flags and start < old.end and old.start < end:
            slope = (old.end_level - old.start_level) / (old.end - old.start)
            levels = (
                old.start_level + slope * (start - old.start),
                old.start_level + slope * (end - old.start),
            )
        peak = integrate(self.run.trace, start, end, levels)
        if levels and "unresolved" not in peak.flags:
            peak = replace(peak, flags=(*peak.flags, "unresolved"))
        return replace(self.of(self.run, self.peaks, peak), moved=True)

    def with_figures(self, figures: Figures) -> Self:
        if figures == "vendor":
            vendor_peaks(self.run)
        changed = replace(self, figures=figures, moved=self.moved and figures == "ours")
        return replace(self.of(self.run, self.peaks, changed.peak), moved=changed.moved)

    def source(self, number: int) -> dict[str, Any]:
        apart = difference(self.ours, self.vendors, self.run.channel) if self.ours else None
        ours = self.ours if self.figures == "ours" else None
        largest = max(map(size, self.peaks), default=0)
        return self.run.source() | without_blanks(
            injection=number,
            figures=self.figures,
            retention=tidy(self.peak.retention or 0),
            start=self.peak.start,
            end=self.peak.end,
            levels=[ours.start_level, ours.end_level] if ours else [],
            moved=self.moved,
            dwarfed=bool(self.ours and largest > CLEARLY * size(self.ours)),
            difference=None if apart is None else round(apart, 4),
            flags=self.flags,
        )

    def plot(self) -> Plot:
        return _plot(self.run, _drawn(self.run, self.peak))


def vendor_peaks(run: Run) -> list[VendorPeak]:
    """The rows of the file's own table, if they can stand beside its noise."""
    rows = [row for row in run.channel.vendor_peaks if row.retention and (row.area or row.height)]
    if not rows:
        raise Refusal.of("filling.no_vendor_peaks").in_file(run.export.name)
    if run.channel.vendor_scale == "unknown" and (run.channel.trace or run.channel.unit):
        raise Refusal.of("filling.vendor_scale").in_file(run.export.name)
    return rows


def reopen_injection(data: bytes, source: PeakSource) -> Injection:
    """A stored injection, ready for another peak or other bounds. A table's row has none."""
    run = reopen_run(data, source)
    peaks = find_peaks(run.channel.trace) if run.channel.trace else []
    return replace(Injection.of(run, peaks, _stored_peak(run, source, peaks)), moved=source.moved)


def injection_plot(data: bytes, source: PeakSource) -> Plot | None:
    """The chromatogram with the bounds that the record holds; None if the file has no trace."""
    if source.figures == "table" or not (run := reopen_run(data, source)).channel.trace:
        return None
    return _plot(run, _drawn(run, _stored_peak(run, source, ())))


def _stored_peak(run: Run, source: PeakSource, peaks: Sequence[Peak]) -> Peak | VendorPeak:
    if source.figures == "vendor":
        time = source.retention or 0
        return min(vendor_peaks(run), key=lambda row: abs((row.retention or 0) - time))
    for peak in peaks:
        if (peak.start, peak.end) == (source.start, source.end) and not source.moved:
            return peak
    levels = (source.levels[0], source.levels[1]) if len(source.levels) == 2 else None
    peak = integrate(run.trace, source.start or 0, source.end or 0, levels)
    return replace(peak, flags=tuple(source.flags))


def _drawn(run: Run, peak: Peak | VendorPeak) -> Peak:
    """A vendor's peak is drawn between its bounds, if it has any, with a baseline joining them.

    Where its height shows that the vendor dropped lines from valleys, the baseline is level.
    """
    if isinstance(peak, Peak):
        return peak
    time = peak.retention or 0
    start, end = (time if bound is None else bound for bound in (peak.start, peak.end))
    first, last = np.interp((start, end), run.trace.time, run.trace.signal).tolist()
    height = (peak.height or 0) if start < end else 0
    top = float(np.interp(time, run.trace.time, run.trace.signal))
    over_chord = top - float(np.interp(time, (start, end), (first, last)))
    if height and not math.isclose(abs(over_chord), abs(height), rel_tol=0.05):
        first = last = top - math.copysign(height, over_chord)
    return Peak(time, height, peak.area or 0, peak.width or 0, start, end, first, last)


def _plot(run: Run, peak: Peak) -> Plot:
    label = Message.of("plot.retention", time=round(peak.retention, 2))
    return chromatogram(run.trace, [peak], run.title, run.shown_unit, [label])
