"""The slow level of a baseline, and swings within a sliding stretch."""

import numpy as np

from engine.trace import Array, Trace

_CELL = 0.5
"""Seconds. The level is worked out on means over cells, so its cost does not grow with the rate."""


def cell_means(trace: Trace) -> Trace:
    """Mean signal about evenly spaced times, from the first point to the last."""
    time, signal = trace.time, trace.signal - trace.signal[0]
    count = int(np.clip(round((time[-1] - time[0]) / _CELL), 1, len(time) - 1)) + 1
    nodes = np.linspace(time[0], time[-1], count)
    if count == len(time):
        return Trace(nodes, np.interp(nodes, time, trace.signal))
    edges = np.concatenate(([time[0]], (nodes[1:] + nodes[:-1]) / 2, [time[-1]]))
    integral = np.zeros(len(time))
    np.cumsum((signal[1:] + signal[:-1]) * np.diff(time), out=integral[1:])
    means = np.diff(np.interp(edges, time, integral)) / (2 * np.diff(edges))
    return Trace(nodes, means + trace.signal[0])


def smooth(cells: Trace, window: float, taper: float = 2.0) -> Trace:
    """A parabola fitted over `window` seconds about each cell, with weights falling as cos^taper.

    Unlike a moving mean it keeps the top of a hump, and it reaches the trace's ends.
    """
    count, step = len(cells.time), cells.time[1] - cells.time[0]
    half = max(2, round(min(window / step / 2, count)))
    size = min(2 * half + 1, count)
    # Over much less than the window a parabola would follow the oscillations themselves.
    degree = 2 if size > max(1.8 * half, 3) else 1
    position = np.linspace(-1, 1, size)
    weights = np.cos(np.pi / 2 * position * (size - 1) / (size + 1)) ** taper
    powers = np.vander(position, degree + 1, increasing=True)
    fit = np.linalg.solve(powers.T * weights @ powers, powers.T * weights)
    signal = cells.signal - cells.signal[0]
    if size == count:
        level = powers @ (fit @ signal)
    else:
        head = powers[:half] @ (fit @ signal[:size])
        tail = powers[-half:] @ (fit @ signal[-size:])
        level = np.concatenate((head, np.correlate(signal, fit[0], "valid"), tail))
    return Trace(cells.time, level + cells.signal[0])


def without_overshoot(level: Trace, cells: Trace, window: float) -> Trace:
    """A parabola overshoots a step by a tenth: hold it within what the signal does nearby."""
    half = round(window / 2 / (cells.time[1] - cells.time[0]))
    if len(cells.time) <= 2 * half:
        return level
    short = half // 6
    weights = np.hanning(2 * short + 3)[1:-1]
    means = np.correlate(cells.signal, weights / weights.sum(), "valid")
    # Near the trace's ends a rising level has every right to be the highest.
    lows, highs = (np.pad(means, half + short, constant_values=end) for end in (-np.inf, np.inf))
    return Trace(level.time, np.clip(level.signal, *_sliding_extremes(lows, highs, 2 * half + 1)))


def midline(cells: Trace) -> Trace:
    """The middle of the narrowest straight band that holds the signal.

    Over one or two periods a fitted line would lean with the oscillation and distort its swing.
    """
    time = cells.time - cells.time[0]
    steepest = 2 * float(np.ptp(cells.signal) / time[-1])
    low, high = -steepest, steepest
    for _ in range(40):
        tilt = (low + high) / 2
        rest = cells.signal - tilt * time
        low, high = (tilt, high) if rest.argmax() > rest.argmin() else (low, tilt)
    return Trace(cells.time, (rest.max() + rest.min()) / 2 + tilt * time)


def worst_swing(lows: Array, highs: Array, size: int) -> tuple[int, float, float]:
    """The `size` neighbours with the widest range: their first index, lowest and highest value."""
    lows, highs = _sliding_extremes(lows, highs, size)
    first = int(np.argmax(highs - lows))
    return first, float(lows[first]), float(highs[first])


def _sliding_extremes(lows: Array, highs: Array, size: int) -> tuple[Array, Array]:
    size, covered = min(size, len(lows)), 1
    while covered < size:
        shift = min(covered, size - covered)
        lows = np.minimum(lows[shift:], lows[:-shift])
        highs = np.maximum(highs[shift:], highs[:-shift])
        covered += shift
    return lows, highs


def cell_extremes(time: Array, values: Array, edges: Array) -> tuple[Array, Array]:
    """Lowest and highest value from each edge to the next; an empty cell takes the next point."""
    firsts = np.minimum(np.searchsorted(time, edges), len(time) - 1)
    return np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
