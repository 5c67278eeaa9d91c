"""Spikes of a single point: faults of the converter, which would split a peak or pass for one."""

import numpy as np

from engine.trace import Array

_CLEARANCE = 8.0
"""In noise deviations."""
_FLANKLESS = 0.1
"""The neighbours of even the narrowest peak's top are lifted by more than this share of it."""


def without_spikes(time: Array, signal: Array, deviation: float) -> Array:
    """The signal with each spike put on the line between its neighbours."""
    bends = np.abs(np.diff(signal, 2))
    at = 1 + np.flatnonzero(bends[1:-1] > 2 * _CLEARANCE * deviation)
    # A spike bends the signal twice as much as at either of its neighbours.
    at = 1 + at[bends[at] > 1.5 * np.maximum(bends[at - 1], bends[at + 1])]
    if not len(at):
        return signal

    def off_line(point: int, reach: int) -> Array:
        """How far a point lies from the line through those `reach` before and after the suspect."""
        before, after = at - reach, at + reach
        share = (time[at + point] - time[before]) / (time[after] - time[before])
        return signal[at + point] - signal[before] - share * (signal[after] - signal[before])

    height = off_line(0, 1)
    flanks = np.abs(off_line(-1, 2) + off_line(1, 2)) / 2
    spikes = np.abs(height) > np.maximum(_CLEARANCE * deviation, flanks / _FLANKLESS)
    cleaned = signal.copy()
    cleaned[at[spikes]] -= height[spikes]
    return cleaned
