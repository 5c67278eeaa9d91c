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

_SLACK = 1e-3


def without_lone_pulses(trace: Trace) -> tuple[Trace, tuple[float, ...]]:
    """The trace with each lone pulse bridged by a straight line, and the pulses' times."""
    time = trace.time
    step = (time[-1] - time[0]) / (len(time) - 1)
    # Sampled more slowly, nothing can be shown to have lasted only a second.
    if step > LONGEST_PULSE + _SLACK or time[-1] - time[0] < LONGEST_PERIOD:
        return trace, ()
    level = smooth(_running_median(cell_means(trace)), LEVEL_WINDOW)
    size = np.abs(trace.signal - np.interp(time, level.time, level.signal))
    envelope = _envelope(trace, size)
    beyond = np.flatnonzero(size > envelope)
    apart = np.flatnonzero(np.diff(time[beyond]) > LONGEST_PERIOD) + 1
    signal, pulses = trace.signal.copy(), []
    for near in np.split(beyond, apart) if len(beyond) else ():
        top = near[np.argmax(size[near])]
        # Noise that only just passes the envelope is no recurrence of a strong pulse.
        group = near[size[near] >= min((size[top] + envelope) / 2, 1.5 * envelope)]
        body = time[group[size[group] >= size[top] / 5]]
        # An instrument's filter gives a strong pulse skirts, which are part of it.
        skirts = time[group[-1]] - time[group[0]]
        if body[-1] - body[0] + step / 2 * (step > 0.5) <= LONGEST_PULSE + _SLACK and skirts <= 4:
            # Part of a weak pulse may hide within the envelope.
            hidden = LONGEST_PULSE - skirts if size[top] < 3 * envelope else 0.1
            margin = max(hidden, skirts / 4)
            _bridge(time, signal, time[group[0]] - margin, time[group[-1]] + margin)
            pulses.append(float(time[top]))
    return Trace(time, signal), tuple(pulses)


def _running_median(cells: Trace) -> Trace:
    """Keeps a strong pulse from lifting the level against which it is sought."""
    padded = np.pad(cells.signal, 4, mode="reflect")
    return Trace(cells.time, np.sort(sliding_window_view(padded, 9), axis=1)[:, 4])


def _envelope(trace: Trace, size: Array) -> float:
    """How far from its level the record's ordinary noise ever strays, whatever its kind."""
    edges = np.arange(trace.time[0], trace.time[-1], LONGEST_PERIOD / 2)
    _, highs = cell_extremes(trace.time, size, edges)
    # Lone pulses are over 20 s apart, so of two neighbouring 10 s cells one is free of them.
    ordinary = np.minimum(highs[1:], highs[:-1])
    typical = float(np.median(ordinary))
    spread = 1.48 * float(np.median(np.abs(ordinary - typical)))
    if len(ordinary) < 60:
        # So few cells may be alike by chance; the points themselves tell the spread better.
        jitter = 1.05 * float(np.median(np.abs(np.diff(trace.signal))))
        spread = max(spread, min(jitter, typical) / 3)
    return typical + max(9 * spread, 0.08 * typical, 1.5 * resolution(trace.signal))


def _bridge(time: Array, signal: Array, start: float, end: float) -> None:
    first, after = np.searchsorted(time, start), np.searchsorted(time, end, "right")
    ends = [index for index in (first - 1, after) if 0 <= index < len(time)]
    signal[first:after] = np.interp(time[first:after], time[ends], signal[ends])
