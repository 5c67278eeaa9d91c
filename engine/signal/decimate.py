"""A trace reduced to what a plot can show, with no peak or pulse lost."""

from dataclasses import dataclass

import numpy as np

from engine.trace import Array, Trace


@dataclass(frozen=True)
class Columns:
    """Each column's middle time, and the lowest and highest value of the trace's line in it."""

    time: Array
    low: Array
    high: Array


def decimate(
    trace: Trace, columns: int, start: float | None = None, end: float | None = None
) -> Columns:
    """Split `start` to `end` into equal columns; those outside the trace are left out.

    A column includes the line's value at both its edges, so neighbours always join up.
    """
    time, signal = trace.time, trace.signal
    if len(time) and columns > 0:
        start, end = time[0] if start is None else start, time[-1] if end is None else end
    if not len(time) or columns < 1 or start is None or end is None or not start < end:
        return Columns(np.empty(0), np.empty(0), np.empty(0))
    edges = np.linspace(start, end, columns + 1)
    crossings = np.interp(edges, time, signal)
    low, high = np.minimum(crossings[:-1], crossings[1:]), np.maximum(crossings[:-1], crossings[1:])
    firsts = np.searchsorted(time, edges)
    filled = np.flatnonzero(np.diff(firsts))
    if len(filled):
        shown = signal[: firsts[-1]]
        low[filled] = np.minimum(low[filled], np.minimum.reduceat(shown, firsts[filled]))
        high[filled] = np.maximum(high[filled], np.maximum.reduceat(shown, firsts[filled]))
    inside = (edges[1:] > time[0]) & (edges[:-1] < time[-1])
    return Columns(((edges[:-1] + edges[1:]) / 2)[inside], low[inside], high[inside])
