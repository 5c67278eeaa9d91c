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
# Factor and tolerance: prefixes, areas in minutes and converters' counts; rarer ones must fit better.
_FACTORS = [
    *((factor, 0.035) for factor in (*_DECADES, *(one / 60 for one in _DECADES), 2**17, 2**19)),
    *((decade * digit, 0.015) for decade in _DECADES for digit in (2, 2.5, 4, 5, 6, 8)),
    *((2.0**power, 0.015) for power in range(4, 25)),
]
_LARGEST_PEAKS = 24

Baseline = tuple[float, float, float, float]
"""The vendor's baseline under a peak: a time and a level at each end."""


@dataclass(frozen=True)
class _Measured:
    peak: VendorPeak
    height: float
    area: float
    width: float


def with_checked_table(channel: Channel, baselines: Sequence[Baseline] = ()) -> Channel:
    """The channel with its vendor's figures in the trace's unit, or marked as of unknown unit."""
    peaks = channel.vendor_peaks
    if not peaks or not channel.trace:
        return channel
    # The baseline's levels may be in the table's unit too, so measure both with and without them.
    measured = _measure(channel.trace, peaks, ())
    attempts = [measured, _measure(channel.trace, peaks, baselines)] if baselines else [measured]
    area = _factor([[(one.peak.area, one.area) for one in attempt] for attempt in attempts])
    height = _factor([[(one.peak.height, one.height) for one in attempt] for attempt in attempts])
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
    ratios = [one.peak.area / one.area for one in _measure(trace, peaks, ()) if one.peak.area]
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


def _factor(attempts: list[list[tuple[float | None, float]]]) -> float | None:
    """The factor that (vendor's, our) pairs agree on. Large peaks count more, being surer."""
    best, best_support = None, 0.25
    for pairs in attempts:
        ratios = np.array([abs(theirs / ours) for theirs, ours in pairs if theirs and ours])
        weights = np.array([math.sqrt(abs(theirs)) for theirs, ours in pairs if theirs and ours])
        for factor, tolerance in _FACTORS if len(ratios) else ():
            fit = np.clip(1 - ((ratios / factor - 1) / tolerance) ** 2, 0, None)
            support = float(fit @ weights / weights.sum())
            if support > best_support:
                best, best_support = factor, support
    return best


def _widths_agree(measured: list[_Measured]) -> bool:
    """`peak_width` may be at half height, at the base, or area over height."""
    ratios = [one.peak.width / one.width for one in measured if one.peak.width and one.width]
    return bool(ratios) and abs(float(np.median(ratios)) - 1) < 0.04


def _measure(
    trace: Trace, peaks: Sequence[VendorPeak], baselines: Sequence[Baseline]
) -> list[_Measured]:
    times = np.sort([peak.retention for peak in peaks if peak.retention is not None])
    order = sorted(range(len(peaks)), key=lambda i: -abs(peaks[i].area or peaks[i].height or 0))
    measured = []
    for index in order[:_LARGEST_PEAKS]:
        peak = peaks[index]
        if peak.retention is None or not trace.time[0] < peak.retention < trace.time[-1]:
            continue
        baseline = baselines[index] if baselines else None
        if peak.start is not None and peak.end is not None:
            start, end = peak.start, peak.end
        elif baseline:
            start, end = baseline[0], baseline[2]
        else:
            start, end = _bounds(trace, peak.retention, times)
        if found := _integrate(trace, peak, start, end, baseline):
            measured.append(found)
    return measured


def _bounds(trace: Trace, retention: float, retentions: Array) -> tuple[float, float]:
    """Some half-widths to each side of the apex, but not past the valley before a neighbour."""
    before, after = retentions[retentions < retention], retentions[retentions > retention]
    span = (before[-1] if len(before) else -np.inf, retention, after[0] if len(after) else np.inf)
    left, apex, right = np.searchsorted(trace.time, span)
    sides = trace.signal[left : apex + 1][::-1], trace.signal[apex : right + 1]
    sign = 1 if trace.signal[apex] >= np.median(trace.signal[left : right + 1]) else -1
    reach = []
    for side, half_widths in zip(sides, (5, 7), strict=True):
        level = (side[0] + np.median(side)) / 2
        half = int(np.argmax(sign * side < sign * level)) + 1
        reach.append(int(np.argmin(sign * side[: half * half_widths + 1])))
    return float(trace.time[apex - reach[0]]), float(trace.time[apex + reach[1]])


def _integrate(
    trace: Trace, peak: VendorPeak, start: float, end: float, baseline: Baseline | None
) -> _Measured | None:
    first, last = np.searchsorted(trace.time, (start, end))
    if last - first < 2:
        return None
    time = np.concatenate(([start], trace.time[first:last], [end]))
    near = slice(max(0, first - 1), last + 1)
    signal = np.interp(time, trace.time[near], trace.signal[near])
    t0, y0, t1, y1 = baseline or (start, signal[0], end, signal[-1])
    above = signal - np.interp(time, (t0, t1), (y0, y1))
    area = float(np.trapezoid(above, time))
    if not area:
        return None
    above *= np.sign(area)
    apex = int(above.argmax())
    half = above[apex] / 2
    rise = np.interp(half, np.maximum.accumulate(above[: apex + 1]), time[: apex + 1])
    fall = np.interp(half, np.maximum.accumulate(above[apex:][::-1]), time[apex:][::-1])
    return _Measured(peak, float(above[apex]), abs(area), float(fall - rise))
