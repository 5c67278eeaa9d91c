"""Peaks whose tops were cut off by the detector's or the converter's limit."""

from dataclasses import replace

import numpy as np

from engine.signal.shape import SWING, run_above
from engine.trace import Array, Peak, Trace


def mark_clipped(trace: Trace, peaks: list[Peak], deviation: float) -> list[Peak]:
    """The same peaks; one that is flat at the trace's limit is flagged and centred on the flat."""
    limits = {1: float(trace.signal.max()), -1: -float(trace.signal.min())}
    marked = []
    for peak in peaks:
        sign = 1 if peak.height > 0 else -1
        base = max(sign * peak.start_level, sign * peak.end_level)
        at_limit = base + 1.2 * abs(peak.height) + SWING * deviation >= limits[sign]
        marked.append(_marked(trace, peak, sign, deviation) if at_limit else peak)
    return marked


def _marked(trace: Trace, peak: Peak, sign: int, deviation: float) -> Peak:
    near = slice(trace.time.searchsorted(peak.start), trace.time.searchsorted(peak.end, "right"))
    time, signal = trace.time[near], sign * trace.signal[near]
    if len(time) < 5:
        return peak
    flat = _flat_top(signal, abs(peak.height), deviation)
    if not flat or not time[flat[0]] - peak.width < peak.retention < time[flat[1]] + peak.width:
        return peak
    retention = (time.item(flat[0]) + time.item(flat[1])) / 2
    base = np.interp(retention, (peak.start, peak.end), (peak.start_level, peak.end_level))
    height = float(sign * np.median(signal[flat[0] : flat[1] + 1]) - base)
    return replace(peak, retention=retention, height=height, flags=("clipped", *peak.flags))


def _flat_top(signal: Array, height: float, deviation: float) -> tuple[int, int] | None:
    apex = int(signal.argmax())
    top, depth = signal.item(apex), max(SWING * deviation, 0.002 * height)
    # Noise that is added after the limit dips below any one level here and there.
    near, far = run_above(signal, apex, top - depth - SWING * deviation / 2)
    first, last = (near + np.flatnonzero(signal[near : far + 1] >= top - depth)[[0, -1]]).tolist()
    # So few points fall this close by chance; at a limit they differ by no more than noise.
    if last - first < 4:
        first, last = run_above(signal, apex, top - min(depth, SWING * deviation, 2e-4 * height))
    if last - first < 2:
        return None
    # A rounded top is three times as wide at nine times the depth, and twice at four times.
    deeper, wider = (9, 1.7) if 9 * depth < 0.7 * height else (4, 1.3)
    if deeper * depth < 0.7 * height:
        below_first, below_last = run_above(signal, apex, top - deeper * depth)
        if below_last - below_first + 1 < wider * (last - first + 1):
            return first, last
    # A signal that changes at every point repeats a value many times over only at a limit.
    first, last = run_above(signal, apex, top)
    lively = np.count_nonzero(np.diff(signal[max(0, first - 8) : first + 1])) == 8
    return (first, last) if last - first >= 7 and lively else None
