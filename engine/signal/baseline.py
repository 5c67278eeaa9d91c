"""Noise and drift of a baseline, over the stretches that a procedure asks for.

`start` and `end` are the verifier's choice, on the trace's own time axis. The rest is the
procedure's: `shortest` is the length that the trace must have, `settle` its first seconds that
do not count, and `stretch` the length over which the figure is taken.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.message import Refusal
from engine.signal.level import (
    cell_extremes,
    cell_means,
    midline,
    smooth,
    without_overshoot,
    worst_swing,
)
from engine.signal.pulses import LEVEL_WINDOW, LONGEST_PERIOD, without_lone_pulses
from engine.trace import Peak, Trace

HOUR = 3600.0
_DRIFT_WINDOW = 240.0
_FEWEST_POINTS = 5


@dataclass(frozen=True)
class Noise:
    """The worst peak-to-peak swing, which lies between `start` and `end`.

    The noise band runs from `level + low` to `level + high`. `pulses` are the times of the lone
    pulses that were left out.
    """

    value: float
    start: float
    end: float
    pulses: tuple[float, ...]
    low: float
    high: float
    level: Trace = field(repr=False, compare=False)


@dataclass(frozen=True)
class Drift:
    """The largest shift of `level` between `start` and `end`, per hour; never negative."""

    value: float
    start: float
    end: float
    extrapolated: bool
    level: Trace = field(repr=False, compare=False)


def measure_noise(
    trace: Trace,
    *,
    start: float | None = None,
    end: float | None = None,
    stretch: float | None = None,
    shortest: float = 0.0,
    settle: float = 0.0,
) -> Noise:
    """The widest swing, trough to crest, within any 20 s. The points are not filtered."""
    stretch = stretch or LONGEST_PERIOD
    _require(trace, max(shortest, settle + stretch), "signal.record_short_for_noise")
    part = _choose(trace, start, end, settle)
    _require(part, stretch, "signal.stretch_short_for_noise")
    _refuse_gaps(part, LONGEST_PERIOD / 2)
    part, pulses = without_lone_pulses(part)
    cells = cell_means(part)
    level = smooth(cells, LEVEL_WINDOW) if _lasts(part, 3 * LONGEST_PERIOD) else midline(cells)
    residual = part.signal - np.interp(part.time, level.time, level.signal)
    cell = level.time[1] - level.time[0]
    # Edges lie between the cells' times, so that rounding moves no point across one.
    lows, highs = cell_extremes(part.time, residual, level.time - cell / 2)
    first, low, high = worst_swing(lows, highs, round(LONGEST_PERIOD / cell) + 1)
    centred = level.time[first] - (stretch - LONGEST_PERIOD) / 2
    begin = float(max(part.time[0], min(centred, part.time[-1] - stretch)))
    finish = min(begin + stretch, float(part.time[-1]))
    return Noise(high - low, begin, finish, pulses, low, high, level)


def measure_drift(
    trace: Trace,
    *,
    start: float | None = None,
    end: float | None = None,
    stretch: float | None = None,
    shortest: float = HOUR,
    settle: float = 0.0,
) -> Drift:
    """The furthest that the smoothed level moves in any hour.

    With less than an hour, the worst `stretch` (by default all there is) is scaled to the hour.
    """
    _require(trace, shortest, "signal.record_short_for_drift")
    if _lasts(whole := _choose(trace, start, end, 0.0), HOUR):
        # A true hour is worth more than the wait for the instrument to settle.
        settle = min(settle, max(0.0, whole.time[-1] - HOUR - trace.time[0]))
    part = _choose(trace, start, end, settle)
    full_hour = _lasts(whole, HOUR)
    if not full_hour:
        _require(part, stretch or shortest - settle, "signal.stretch_short_for_drift")
    level = smoothed_level(part)
    cell, length = level.time[1] - level.time[0], level.time[-1] - level.time[0]
    span = HOUR if full_hour else min(stretch or length, HOUR)
    cells = max(1, round(min(span, length) / cell))
    first, low, high = worst_swing(level.signal, level.signal, cells + 1)
    value = (high - low) * (1.0 if full_hour else HOUR / float(cells * cell))
    begin, finish = float(level.time[first]), float(level.time[first + cells])
    return Drift(value, begin, finish, not full_hour, level)


def smoothed_level(trace: Trace) -> Trace:
    """The level whose shift is the drift, at two points a second at most."""
    _require(trace, 0.0, "signal.record_short_for_drift")
    _refuse_gaps(trace, _DRIFT_WINDOW / 2)
    cells = cell_means(without_lone_pulses(trace)[0])
    return without_overshoot(smooth(cells, _DRIFT_WINDOW, taper=1.5), cells, _DRIFT_WINDOW)


def without_peaks(trace: Trace, peaks: Sequence[Peak]) -> Trace:
    """The baseline of a run with a sample, for information: its peaks are bridged.

    A blank comes back as it is, since its pulses, waves and humps are what is being measured.
    """
    heights = [abs(peak.height) for peak in peaks if 1.5 < peak.width < 60]
    span = trace.time[-1] - trace.time[0] if heights else 0.0
    if not heights or sum(peak.width for peak in peaks if peak.width < 60) > span / 4:
        return trace
    kept = np.ones(len(trace.time), dtype=bool)
    for peak in peaks:
        first, last = np.searchsorted(trace.time, (peak.start, peak.end))
        kept[first : last + 1] = False
    kept[[0, -1]] = True
    bridged = Trace(trace.time, np.interp(trace.time, trace.time[kept], trace.signal[kept]))
    cells = cell_means(bridged)
    unrest = np.quantile(np.abs(cells.signal - smooth(cells, LEVEL_WINDOW).signal), 0.8)
    strong = any(1.5 < peak.width < 60 and (peak.signal_to_noise or np.inf) > 5 for peak in peaks)
    return bridged if strong and max(heights) > 30 * unrest else trace


def _choose(trace: Trace, start: float | None, end: float | None, settle: float) -> Trace:
    """The points from `start` to `end`, after the first `settle` seconds of the trace."""
    time = trace.time
    first, last = float(time[0]), float(time[-1])
    start, end = first if start is None else start, last if end is None else end
    slack = (last - first) / len(time) / 2
    chosen = slice(
        np.searchsorted(time, max(start, first + settle) - slack),
        np.searchsorted(time, end + slack, "right"),
    )
    if not start < end or len(time[chosen]) < _FEWEST_POINTS:
        raise Refusal.of(
            "signal.empty_stretch", start=start, end=end, first=first + settle, last=last
        )
    return Trace(time[chosen], trace.signal[chosen])


def _lasts(trace: Trace, length: float) -> bool:
    """3600 points at 1 Hz are an hour, though the last is 3599 s after the first."""
    span = float(trace.time[-1] - trace.time[0])
    return span + 1.5 * span / (len(trace.time) - 1) >= length


def _require(trace: Trace, length: float, code: str) -> None:
    if len(trace.time) < _FEWEST_POINTS:
        raise Refusal.of("signal.too_few_points", points=len(trace.time), needed=_FEWEST_POINTS)
    if not _lasts(trace, length):
        # Rounded down, so that a trace just short never reads as long enough.
        minutes = float(np.floor((trace.time[-1] - trace.time[0]) / 0.6)) / 100
        raise Refusal.of(code, minutes=minutes, needed=round(length / 60, 2))


def _refuse_gaps(trace: Trace, longest: float) -> None:
    steps = np.diff(trace.time)
    at = int(np.argmax(steps))
    if steps[at] > longest * 1.001:
        start, end = float(trace.time[at]), float(trace.time[at + 1])
        raise Refusal.of("signal.gap", start=start, end=end, longest=longest)
