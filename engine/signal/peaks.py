"""Finding and integrating peaks. Every threshold comes from the trace itself."""

from dataclasses import replace

import numpy as np

from engine.message import Refusal
from engine.signal.bounds import Foot
from engine.signal.clipping import mark_clipped
from engine.signal.curve import Curve
from engine.signal.division import divide
from engine.signal.groups import find_groups, lone_group
from engine.signal.scatter import Scatter, resolution
from engine.signal.shape import SWING, measure_peak
from engine.signal.spikes import without_spikes
from engine.signal.summits import Summit, dip_level, find_summits
from engine.trace import Array, Peak, Trace

_PRECISION = 1e-7
"""Of the signal's range: what is finer is the rounding of numbers, not noise."""
_ROUNDING = 0.3
"""The deviation that rounding to whole counts adds, in counts."""


def find_peaks(trace: Trace) -> list[Peak]:
    """All peaks that stand clear of the noise, in order of retention."""
    time = trace.time
    if len(time) < 5 or not 0 < float(trace.signal.max()) - float(trace.signal.min()) < 1e150:
        return []
    trend, sign = _trend(trace)
    signal = sign * (trace.signal - _line(trend, time))
    step = resolution(trace.signal)
    scatter = Scatter(signal, step)
    precision = max(_PRECISION * np.ptp(trace.signal), 1e-14 * abs(trace.signal[0]))
    least = float(max(_ROUNDING * step, precision))
    jitter, deviation = max(scatter.jitter(), least), max(scatter.deviation(), least)
    curve = Curve(time, without_spikes(time, signal, jitter), jitter)
    summits, dips = find_summits(curve, scatter, least)
    peaks, bridged = _negative_peaks(curve, dips)
    if peaks:
        curve = Curve(time, bridged, curve.deviation)
        summits, _ = find_summits(curve, scatter, least)
    upright = divide(curve, find_groups(curve, summits, 0, curve.last), 0, curve.last)
    peaks += [peak for peak in upright if not any(_is_rim(peak, dip) for dip in peaks)]
    peaks = _without_humps([peak for peak in peaks if _is_peak(peak, time, deviation)], time)
    restored = (_rated(_restore(peak, trend, sign), deviation) for peak in peaks)
    return mark_clipped(trace, sorted(restored, key=lambda peak: peak.retention), curve.deviation)


def integrate(
    trace: Trace, start: float, end: float, levels: tuple[float, float] | None = None
) -> Peak:
    """The peak between the verifier's bounds.

    The baseline joins the signal at the two bounds, unless `levels` gives its ends: a peak that
    shares a baseline with its neighbour keeps that baseline when its drop line is moved.
    """
    time, signal = trace.time, trace.signal
    inner = slice(np.searchsorted(time, start, "right"), np.searchsorted(time, end))
    if not len(time[inner]) or not time[0] <= start < end <= time[-1]:
        first, last = (float(time[0]), float(time[-1])) if len(time) else (0.0, 0.0)
        raise Refusal.of("signal.bad_bounds", start=start, end=end, first=first, last=last)
    times = np.concatenate(([start], time[inner], [end]))
    values = np.interp(times, time, signal)
    step = resolution(signal)
    deviation = max(Scatter(signal, step).deviation(), _ROUNDING * step)
    if levels is None:
        half = len(times) // 20
        levels = _level(trace, start, half, deviation), _level(trace, end, half, deviation)
    net = values - np.interp(times, (start, end), levels)
    sign = 1 if net.max() >= -net.min() else -1
    baseline = (start, sign * levels[0]), (end, sign * levels[1])
    peak = measure_peak(times, sign * values, baseline, deviation, slice(0, None))
    peak = _rated(peak if sign > 0 else _upside_down(peak), deviation)
    return mark_clipped(trace, [peak], deviation)[0]


def _rated(peak: Peak, deviation: float) -> Peak:
    ratio = abs(peak.height) / (SWING * deviation) if deviation else None
    return replace(peak, signal_to_noise=ratio)


def _level(trace: Trace, at: float, half: int, deviation: float) -> float:
    """The signal at a bound, averaged over its neighbours as far as they differ only by noise."""
    exact = float(np.interp(at, trace.time, trace.signal))
    index = int(np.searchsorted(trace.time, at))
    half = min(half, index, len(trace.time) - 1 - index)
    while half:
        near = slice(index - half, index + half + 1)
        time, signal = trace.time[near] - at, trace.signal[near]
        offsets = time - time.mean()
        tilt = offsets @ signal / (offsets @ offsets)
        if np.std(signal - tilt * time) <= 1.3 * deviation:
            return float(np.mean(signal - tilt * time))
        half //= 2
    return exact


def _trend(trace: Trace) -> tuple[tuple[float, float, float], int]:
    """The baseline's general course (time, level, slope), and the side that most peaks are on."""
    stride = 1 + len(trace.time) // 256
    time, signal = trace.time[::stride] - trace.time[0], trace.signal[::stride]
    lag = 1 + len(time) // 16
    tilt = _median((signal[lag:] - signal[:-lag]) / (time[lag:] - time[:-lag]))
    level = _median(signal - tilt * time)
    trend = float(trace.time[0]), level, tilt
    rest = trace.signal - _line(trend, trace.time)
    # Only what returns to the baseline counts: a step down at the start is no negative peak.
    top, bottom = int(rest.argmax()), int(rest.argmin())
    rise = rest[top] - max(rest[: top + 1].min(), rest[top:].min(), 0)
    fall = min(rest[: bottom + 1].max(), rest[bottom:].max(), 0) - rest[bottom]
    return trend, -1 if fall > 5 * rise else 1


def _median(values: Array) -> float:
    return float(np.sort(values)[len(values) // 2])


def _line(trend: tuple[float, float, float], time: Array) -> Array:
    return trend[1] + trend[2] * (time - trend[0])


def _negative_peaks(curve: Curve, dips: list[Summit]) -> tuple[list[Peak], Array]:
    """The peaks below the baseline, and the signal with them bridged."""
    found = [(dip, level) for dip in dips if (level := dip_level(curve, dip)) is not None]
    if not found:
        return [], curve.signal
    peaks, bridged, done = [], curve.signal.copy(), 0
    mirror = Curve(curve.time, -curve.signal, curve.deviation)
    for dip, level in found:
        if dip.top <= done:
            continue
        alone = lone_group(mirror, dip, done, curve.last)
        before, after = (
            _crossing_into_peak(curve, dip, level, foot) for foot in (alone.left, alone.right)
        )
        first, last = max(before or 0, done), after or curve.last
        group = lone_group(mirror, dip, first, last) if before or after else alone
        for foot, crossing in ((group.left, before), (group.right, after)):
            if crossing:
                foot.pin(crossing, -level)
        (peak,) = map(_upside_down, divide(mirror, [group], first, last))
        points, done = slice(group.left.index, group.right.index + 1), group.right.index
        levels = peak.start_level, peak.end_level
        bridged[points] = np.interp(curve.time[points], (peak.start, peak.end), levels)
        peaks.append(peak)
    return peaks, bridged


def _crossing_into_peak(curve: Curve, dip: Summit, level: float, foot: Foot) -> int | None:
    """The last point below the baseline, on a side where a positive peak adjoins a negative one."""
    direction, depth = 1 if foot.index > dip.top else -1, level - curve.signal.item(dip.top)
    side, floor = curve.signal[dip.top :: direction], level + 4 * curve.deviation
    climbed = -foot.anchor[1] > floor + depth / 10
    if not climbed and side[: 3 * dip.width].max() <= floor + depth / 2:
        return None
    return dip.top + direction * max(1, int((side >= level).argmax()) - 1)


def _is_rim(peak: Peak, dip: Peak) -> bool:
    """What is left at the edge of a negative peak once it has been bridged."""
    return peak.start < dip.end and dip.start < peak.end and peak.height < -0.003 * dip.height


def _is_peak(peak: Peak, time: Array, deviation: float) -> bool:
    """Not a spike of one point, a step, or the baseline's own hump."""
    at = min(max(int(time.searchsorted(peak.retention)), 1), len(time) - 1)
    step = time.item(at) - time.item(at - 1)
    strong = abs(peak.height) > 80 * deviation
    return (
        peak.area * peak.height > 0
        and (peak.height < 0) == ("negative" in peak.flags)
        and abs(peak.height) > 7 * deviation
        and 1.1 * step < peak.width < (time.item(-1) - time.item(0)) * (0.4 if strong else 0.15)
    )


def _without_humps(peaks: list[Peak], time: Array) -> list[Peak]:
    """A bend of the baseline is long, low and far broader than the peaks; its area may be large."""
    long = 0.08 * (time.item(-1) - time.item(0))
    return [
        peak
        for peak in peaks
        if peak.width < long
        or not any(5 * p.width < peak.width and abs(p.height) > abs(peak.height) for p in peaks)
    ]


def _upside_down(peak: Peak) -> Peak:
    flags = tuple(flag for flag in peak.flags if flag != "negative")
    return replace(
        peak,
        height=-peak.height,
        area=-peak.area,
        start_level=-peak.start_level,
        end_level=-peak.end_level,
        flags=flags if "negative" in peak.flags else (*flags, "negative"),
    )


def _restore(peak: Peak, trend: tuple[float, float, float], sign: int) -> Peak:
    """Back from the levelled, upright signal to the trace's own."""
    peak = peak if sign > 0 else _upside_down(peak)
    origin, level, tilt = trend
    return replace(
        peak,
        start_level=peak.start_level + level + tilt * (peak.start - origin),
        end_level=peak.end_level + level + tilt * (peak.end - origin),
    )
