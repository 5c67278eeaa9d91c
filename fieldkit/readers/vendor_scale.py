"""The unit of a vendor's peak table, proven by measuring its peaks roughly on the trace.

Files often keep areas in another unit than the trace's and do not say so. A factor is accepted
only if it is one that instruments use and the largest peaks agree on it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.message import Message
from engine.trace import Array, Trace
from fieldkit.readers.model import Channel, VendorPeak

_DECADES = [10.0**power for power in range(-12, 16)]
# Each with its tolerance: prefixes, minutes, converters' counts. Rarer ones must fit better.
_FACTORS = [
    *((factor, 0.035) for factor in (*_DECADES, *(one / 60 for one in _DECADES), 2**17, 2**19)),
    *((decade * digit, 0.015) for decade in _DECADES for digit in (2, 2.5, 4, 5, 6, 8)),
    *((2.0**power, 0.015) for power in range(4, 25)),
]
_LARGEST_PEAKS = 24
_AGREEMENT = 0.25

Span = tuple[float, float]
Baseline = tuple[float, float, float, float]
"""The vendor's baseline under a peak: a time and a level at each end."""


@dataclass(frozen=True)
class _Measured:
    height: float
    area: float
    width: float


def with_checked_table(channel: Channel, baselines: Sequence[Baseline] = ()) -> Channel:
    """The channel with its vendor's figures in the trace's unit, or marked as of unknown unit."""
    peaks = channel.vendor_peaks
    if not peaks or not channel.trace:
        return channel
    measured = _measure(channel.trace, peaks, baselines)
    area = _factor([(peak.area, [one.area for one in ways]) for peak, ways in measured])
    height = _factor([(peak.height, [one.height for one in ways]) for peak, ways in measured])
    if not _widths_agree(measured):
        peaks = tuple(replace(peak, width=None) for peak in peaks)
    has_heights = any(peak.height for peak in peaks)
    if not area and (any(peak.area for peak in peaks) or not height):
        warnings = (*channel.warnings, Message("reader.no_scale"))
        return replace(channel, vendor_peaks=peaks, vendor_scale="unknown", warnings=warnings)
    dropped = (Message("reader.no_height_scale"),) if has_heights and not height else ()
    return replace(
        channel,
        vendor_peaks=rescaled(peaks, height, area),
        vendor_scale="checked",
        warnings=channel.warnings + dropped,
    )


def contradicts(trace: Trace, peaks: Sequence[VendorPeak]) -> bool:
    """Whether a table said to be in the trace's unit is plainly in another."""
    measured = _measure(trace, peaks, ())
    ratios = [peak.area / one.area for peak, ways in measured for one in ways if peak.area]
    return bool(ratios) and not any(1 / 3 < abs(ratio) < 3 for ratio in ratios)


def rescaled(
    peaks: Sequence[VendorPeak], height: float | None, area: float | None
) -> tuple[VendorPeak, ...]:
    """The peaks with heights and areas divided by their factors, or dropped for want of one."""
    return tuple(
        replace(
            peak,
            height=peak.height / height if height and peak.height is not None else None,
            area=peak.area / area if area and peak.area is not None else None,
        )
        for peak in peaks
    )


def _factor(figures: list[tuple[float | None, list[float]]]) -> float | None:
    """The factor between the vendor's figures and ours. Large peaks count more, being surer."""
    given = [(abs(theirs), ours) for theirs, ours in figures if theirs and ours and all(ours)]
    if not given:
        return None
    factors, tolerances = np.array(_FACTORS).T
    support = np.zeros(len(factors))
    for theirs, ours in given:
        misfit = (theirs / np.array(ours)[:, None] / factors - 1) / tolerances
        support += math.sqrt(theirs) * np.clip(1 - misfit**2, 0, None).max(axis=0)
    share = support.max() / sum(math.sqrt(theirs) for theirs, _ in given)
    return float(factors[support.argmax()]) if share > _AGREEMENT else None


def _widths_agree(measured: list[tuple[VendorPeak, list[_Measured]]]) -> bool:
    """`peak_width` may be at half height, at the base, or area over height (6 % more)."""
    ratios = [peak.width / ways[0].width for peak, ways in measured if peak.width and ways[0].width]
    return 2 * sum(abs(ratio - 1) < 0.02 for ratio in ratios) > len(ratios)


def _measure(
    trace: Trace, peaks: Sequence[VendorPeak], baselines: Sequence[Baseline]
) -> list[tuple[VendorPeak, list[_Measured]]]:
    """The largest peaks, each over every baseline that the vendor may have drawn under it."""
    inside = {
        index: peak.retention
        for index, peak in enumerate(peaks)
        if peak.retention is not None and trace.time[0] < peak.retention < trace.time[-1]
    }
    retentions = np.sort(list(inside.values()))
    spans = {}
    for index, retention in sorted(inside.items(), key=lambda item: item[1]):
        start, end = peaks[index].start, peaks[index].end
        if start is not None and end is not None:
            spans[index] = start, end
        elif baselines:
            spans[index] = baselines[index][0], baselines[index][2]
        else:
            spans[index] = _bounds(trace, retention, retentions)
    groups = _groups(spans)
    order = sorted(inside, key=lambda i: -abs(peaks[i].area or peaks[i].height or 0))
    measured = []
    for index in order[:_LARGEST_PEAKS]:
        lines = [_line(trace, *groups[index]), _line(trace, *spans[index]), *baselines[index:][:1]]
        if ways := [one for line in lines if (one := _integrate(trace, *spans[index], line))]:
            measured.append((peaks[index], ways))
    return measured


def _groups(spans: dict[int, Span]) -> dict[int, Span]:
    """For each peak, the span of all that touch it: vendors part them by dropping a line."""
    runs: list[list[int]] = []
    for index, (start, _) in spans.items():
        if not runs or start > spans[runs[-1][-1]][1] + 1e-3:
            runs.append([])
        runs[-1].append(index)
    return {index: (spans[run[0]][0], spans[run[-1]][1]) for run in runs for index in run}


def _line(trace: Trace, start: float, end: float) -> Baseline:
    first, last = np.interp((start, end), trace.time, trace.signal)
    return start, float(first), end, float(last)


def _bounds(trace: Trace, retention: float, retentions: Array) -> Span:
    """Some half-widths to each side of the apex, but not past the valley before a neighbour."""
    before, after = retentions[retentions < retention], retentions[retentions > retention]
    span = (before[-1] if len(before) else -np.inf, retention, after[0] if len(after) else np.inf)
    left, apex, right = np.searchsorted(trace.time, span)
    sides = trace.signal[left : apex + 1][::-1], trace.signal[apex : right + 1]
    sign = 1 if trace.signal[apex] >= np.quantile(trace.signal[left : right + 1], 0.15) else -1
    reach = []
    for side, half_widths in zip(sides, (5, 7), strict=True):
        level = (side[0] + np.quantile(side, 0.5 - sign / 4)) / 2
        half = int(np.argmax(sign * side < sign * level)) + 1
        reach.append(int(np.argmin(sign * side[: half * half_widths + 1])))
    return float(trace.time[apex - reach[0]]), float(trace.time[apex + reach[1]])


def _integrate(trace: Trace, start: float, end: float, baseline: Baseline) -> _Measured | None:
    first, last = np.searchsorted(trace.time, (start, end))
    if last - first < 2:
        return None
    time = np.concatenate(([start], trace.time[first:last], [end]))
    near = slice(max(0, first - 1), last + 1)
    signal = np.interp(time, trace.time[near], trace.signal[near])
    t0, y0, t1, y1 = baseline
    above = signal - np.interp(time, (t0, t1), (y0, y1))
    area = float(np.trapezoid(above, time))
    if not area:
        return None
    above *= np.sign(area)
    apex = int(above.argmax())
    half = above[apex] / 2
    rise = np.interp(half, np.maximum.accumulate(above[: apex + 1]), time[: apex + 1])
    fall = np.interp(half, np.maximum.accumulate(above[apex:][::-1]), time[apex:][::-1])
    return _Measured(float(above[apex]), abs(area), float(fall - rise))
