"""How much a signal scatters where it has no peaks: the yardstick of the peak finder."""

import math
from functools import lru_cache

import numpy as np

from engine.trace import Array

_SHORTEST_WINDOW = 8
_FEWEST_WINDOWS = 8
_MOST_WINDOWS = 2048
_ROUGH = 1.7
"""Noise that deviates at most this much more in twice the window is no longer smooth in it."""
_SMOOTHEST = 4.5
"""In a window twice as long, even the smoothest noise deviates only four times as much."""


def resolution(signal: Array) -> float:
    """The step of a signal that is recorded in whole counts; next to nothing for any other."""
    steps = np.diff(signal)
    steps = steps[steps != 0]
    if not len(steps):
        return 0.0
    sizes = np.abs(steps)
    smallest = float(sizes.min())
    # The sides of a clean peak a few points wide are steps too, but they do not flicker.
    rising = steps > 0
    reversals = np.count_nonzero(rising[1:] != rising[:-1])
    single = np.count_nonzero(sizes < 1.5 * smallest)
    flickers = reversals > 8 and max(reversals, single) > 0.55 * len(steps)
    return smallest if flickers else min(smallest, float(np.ptp(signal)) / 200)


class Scatter:
    """Deviations about a straight line, in windows of 8, 16, 32... points.

    `step` is the signal's resolution: slow noise in whole counts stands still in a short window.
    """

    def __init__(self, signal: Array, step: float = 0.0) -> None:
        self._signal, self._still = signal, step / 10
        self._known: dict[int, tuple[float, float]] = {}
        self._crowded = _is_crowded(signal)
        self._longest = len(signal) // _FEWEST_WINDOWS
        size = _SHORTEST_WINDOW
        # Windows longer than the gaps between peaks would measure the peaks.
        while self._crowded and 2 * size <= self._longest:
            if self._usual(2 * size) > _SMOOTHEST * self._usual(size):
                self._longest = size
            size *= 2

    def jitter(self) -> float:
        """The deviation of the fastest noise. Filtered noise looks smooth in too short a window."""
        if self._longest < _SHORTEST_WINDOW:
            bends = np.sort(np.abs(np.diff(self._signal, 2)))
            return float(bends[len(bends) // 3]) if len(bends) else 0.0
        return self._usual(self._first_rough_window())

    def deviation(self) -> float:
        """The deviation of all the noise: the window grows until the figure settles."""
        size, found, growth = self._first_rough_window(), self.jitter(), _ROUGH
        while 2 * size <= self._longest and found and growth > 1.1:
            size *= 2
            wider = self._usual(size)
            if wider > 1.25 * growth * found:
                break  # It was levelling out, and now wander or peaks take over.
            found, growth = wider, wider / found
        return found

    def _first_rough_window(self) -> int:
        size = 2 * _SHORTEST_WINDOW
        while size <= self._longest:
            if self._still <= self._usual(size) <= _ROUGH * self._usual(size // 2):
                return size
            size *= 2
        # A figure that never levels out is the signal's own shape.
        return _SHORTEST_WINDOW

    def _usual(self, size: int) -> float:
        return self._windows(size)[1]

    def stands_out(self, height: float, width: int) -> bool:
        """Whether a bump is more than the baseline's usual wander over such a width, in points."""
        size = max(_SHORTEST_WINDOW, 1 << (2 * width).bit_length())
        if size > self._longest * (1 if self._crowded else 2):
            size = 1 << max(0, self._longest.bit_length() - 1)
        if size < _SHORTEST_WINDOW:
            return True
        quietest, usual = self._windows(size)
        return height > 7 * usual or height > 30 * quietest

    def _windows(self, size: int) -> tuple[float, float]:
        """The deviation in the quietest window, and in a usual one that is free of peaks."""
        if size not in self._known:
            count = len(self._signal) // size
            rows = self._signal[: count * size].reshape(count, size)[:: 1 + count // _MOST_WINDOWS]
            rows = rows - rows[:, :1]
            level, tilt = np.einsum("ij,kj->ki", rows, _straight_lines(size))
            squares = np.einsum("ij,ij->i", rows, rows) - level * level - tilt * tilt
            squares.sort()
            # The lower decile or quartile of χ², over its mean (Wilson and Hilferty's formula).
            parts, normal = (10, 1.282) if self._crowded else (4, 0.674)
            freedom = size - 2
            share = (1 - 2 / (9 * freedom) - normal * math.sqrt(2 / (9 * freedom))) ** 3
            self._known[size] = (
                math.sqrt(max(squares.item(0), 0) / freedom),
                math.sqrt(max(squares.item(len(squares) // parts), 0) / freedom / share),
            )
        return self._known[size]


@lru_cache(maxsize=16)
def _straight_lines(size: int) -> Array:
    """A level and a ramp of unit length, which between them make up any straight line."""
    ramp = np.arange(size) - (size - 1) / 2
    return np.array([np.full(size, size**-0.5), ramp / math.sqrt(size * (size**2 - 1) / 12)])


def _is_crowded(signal: Array) -> bool:
    """Whether there are peaks all along the trace. Noise strays both ways; peaks go one way."""
    sample = signal[:: 1 + len(signal) // 1024]
    size = len(sample) // _FEWEST_WINDOWS
    if size < _SHORTEST_WINDOW:
        return False
    rows = np.sort(sample[: size * _FEWEST_WINDOWS].reshape(-1, size))
    above, below = rows[:, -2] - rows[:, size // 2], rows[:, size // 2] - rows[:, 1]
    return bool(np.count_nonzero(above > 4 * below) >= _FEWEST_WINDOWS - 1)
