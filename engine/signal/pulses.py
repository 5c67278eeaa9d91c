"""Lone pulses: spikes of up to a second with no other within 20 s. They are not noise."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.signal.level import cell_extremes, cell_means, smooth
from engine.signal.scatter import resolution
from engine.trace import Array, Trace

LONGEST_PULSE = 1.0
LONGEST_PERIOD = 20.0
LEVEL_WINDOW = 100.0
"""Seconds. The shortest window whose level takes no part of a 20 s oscillation."""

_LONGEST_SKIRTS = 4.0
_ALONE = 1.8
"""A lone pulse is this many times higher than anything else within 20 s."""
_SLACK = 1e-3


def without_lone_pulses(trace: Trace) -> tuple[Trace, tuple[float, ...]]:
    """The trace with each lone pulse bridged by a straight line, and the pulses' times."""
    time = trace.time
    step = (time[-1] - time[0]) / (len(time) - 1)
    # Sampled more slowly, nothing can be shown to have lasted only a second.
    if step > LONGEST_PULSE + _SLACK or time[-1] - time[0] < LONGEST_PERIOD:
        return trace, ()
    course = smooth(_running_median(cell_means(trace)), LEVEL_WINDOW)
    level = np.interp(time, course.time, course.signal)
    residual = trace.signal - level
    size = np.abs(residual)
    beyond = np.flatnonzero(size > _envelope(trace, size))
    apart = np.flatnonzero(np.diff(time[beyond]) > LONGEST_PERIOD + _SLACK) + 1
    signal, pulses = trace.signal.copy(), []
    for group in np.split(beyond, apart) if len(beyond) else ():
        top = group[np.argmax(size[group])]
        body = time[group[size[group] >= size[top] / 5]]
        length = body[-1] - body[0] + (step / 2 if step > LONGEST_PULSE / 2 else 0)
        # An instrument's filter gives a strong pulse skirts, which are part of it.
        start, end = time[group[0]], time[group[-1]]
        if length > LONGEST_PULSE + _SLACK or end - start > _LONGEST_SKIRTS:
            continue
        # The rest of its second may hide within the envelope.
        margin = max(LONGEST_PULSE - (end - start), (end - start) / 4)
        points = _between(time, start - margin, end + margin)
        ordinary = _highest_beside(time, size, top, points)
        # Where the noise swells for a while, its highest crest is still noise.
        if size[top] > _ALONE * ordinary:
            # Bridging whole cycles of a fast oscillation would shift the level.
            lost = points.start + np.flatnonzero(size[points] > 0.7 * ordinary)
            near = np.arange(max(points.start - 1, 0), min(points.stop + 1, len(time)))
            kept = np.setdiff1d(near, lost, assume_unique=True)
            signal[lost] = level[lost] + np.interp(time[lost], time[kept], residual[kept])
            pulses.append(float(time[top]))
    return Trace(time, signal), tuple(pulses)


def _running_median(cells: Trace) -> Trace:
    """Keeps a strong pulse from lifting the level against which it is sought."""
    medians = np.sort(sliding_window_view(cells.signal, 9), axis=1)[:, 4]
    return Trace(cells.time, np.pad(medians, 4, mode="reflect", reflect_type="odd"))


def _envelope(trace: Trace, size: Array) -> float:
    """How far from its level the trace's ordinary noise ever strays, whatever its kind."""
    half, most = np.quantile(size, (0.5, 0.9))
    # This is 5.5 deviations of normal noise, and two amplitudes of a sine.
    tail = most + 4 * (most - half)
    # Sharp crests, such as a pump's, take too little of the time to show in those quantiles.
    edges = np.arange(trace.time[0], trace.time[-1], LONGEST_PERIOD / 2)
    crests = np.quantile(cell_extremes(trace.time, size, edges)[1], 0.25, method="lower")
    # A signal in whole counts that mostly stands still has no quantiles to speak of.
    return float(max(tail, 1.5 * crests, most + 2.5 * resolution(trace.signal)))


def _highest_beside(time: Array, size: Array, top: int, points: slice) -> float:
    """The largest excursion within 20 s of a pulse, apart from its own `points`."""
    near = _between(time, time[top] - LONGEST_PERIOD, time[top] + LONGEST_PERIOD)
    before = size[max(0, min(near.start, points.start - 1)) : points.start]
    after = size[points.stop : max(near.stop, points.stop + 1)]
    return float(max(before.max(initial=0), after.max(initial=0)))


def _between(time: Array, start: float, end: float) -> slice:
    return slice(int(time.searchsorted(start)), int(time.searchsorted(end, "right")))
