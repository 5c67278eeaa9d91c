"""A trace prepared for peak finding: the mean of any run of points costs two look-ups."""

from typing import Any

import numpy as np

from engine.trace import Array

Point = tuple[float, float]
"""A time and a level."""


class Curve:
    """Points by index, with the standard deviation of their noise."""

    def __init__(self, time: Array, signal: Array, deviation: float) -> None:
        self.time, self.signal, self.deviation = time, signal, deviation
        self.last = len(time) - 1
        self._origin = float(time[0])
        self._sums = np.concatenate(([0.0], np.cumsum(signal)))
        # Single numbers come out of a memory view several times faster than out of an array.
        self._time_sums: Any = np.concatenate(([0.0], np.cumsum(time - self._origin))).data
        self._level_sums: Any = self._sums.data

    def mean(self, one: int, other: int) -> Point:
        """The centre of the points between two indices, in either order and both included."""
        first, after = (one, other + 1) if one <= other else (other, one + 1)
        count = after - first
        if count == 1:
            return self.time.item(first), self.signal.item(first)
        return (
            (self._time_sums[after] - self._time_sums[first]) / count + self._origin,
            (self._level_sums[after] - self._level_sums[first]) / count,
        )

    def running_means(self, first: int, last: int, half: int) -> Array:
        """Means over `half` points each way, for the indices from `first` to `last`."""
        size = 2 * half + 1
        if not half or first < half or last + half > self.last:
            return self.signal[first : last + 1]
        ahead: Array = self._sums[first + half + 1 : last + half + 2]
        return (ahead - self._sums[first - half : last - half + 1]) / size

    def block_means(self, size: int) -> Array:
        return np.diff(self._sums[::size]) / size


def slope(one: Point, other: Point) -> float:
    return (other[1] - one[1]) / (other[0] - one[0]) if other[0] != one[0] else 0.0


def level_at(one: Point, other: Point, time: float) -> float:
    """The straight line through two points."""
    return one[1] + slope(one, other) * (time - one[0])
