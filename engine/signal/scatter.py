"""How much a signal scatters where it has no peaks: the yardstick of the peak finder."""

import math

import numpy as np

from engine.trace import Array

_SHORTEST_WINDOW = 8
_FEWEST_WINDOWS = 8


def resolution(signal: Array) -> float:
    """The step of a signal that is recorded in whole counts; next to nothing for any other."""
    steps = np.diff(signal)
    steps = steps[steps != 0]
    if not len(steps):
        return 0.0
    smallest = float(np.abs(steps).min())
    # The sides of a clean peak a few points wide are steps too, but they do not flicker.
    rising = steps > 0
    flickers = np.count_nonzero(rising[1:] != rising[:-1]) > max(8, 0.55 * len(steps))
    return smallest if flickers else min(smallest, float(np.ptp(signal)) / 200)


class Scatter:
    """Deviations about a straight line, in windows of 8, 16, 32... points."""

    def __init__(self, signal: Array) -> None:
        self._signal = signal
        self._known: dict[int, tuple[float, float]] = {}

    def deviation(self) -> float:
        """The noise's standard deviation.

        Filtered noise looks smooth in a short window, so the window grows until the figure settles.
        """
        if len(self._signal) < _SHORTEST_WINDOW * _FEWEST_WINDOWS:
            bends = np.sort(np.abs(np.diff(self._signal, 2)))
            return float(bends[len(bends) // 3]) if len(bends) else 0.0
        size, growth = _SHORTEST_WINDOW, math.inf
        found = self._windows(size)[1]
        while self.reaches(2 * size):
            size *= 2
            wider = self._windows(size)[1]
            if wider <= 1.25 * found:
                return wider
            if growth < min(2.5, wider / found if found else math.inf):
                return found  # It was levelling out, and now wander or peaks take over.
            found, growth = wider, wider / found if found else math.inf
        # A figure that never levels out is the signal's own shape.
        return found if growth < 1.6 else self._windows(_SHORTEST_WINDOW)[1]

    def reaches(self, size: int) -> bool:
        return size * _FEWEST_WINDOWS <= len(self._signal)

    def stands_out(self, height: float, width: int) -> bool:
        """Whether a bump is more than the baseline's usual wander over such a width, in points."""
        size = max(_SHORTEST_WINDOW, 1 << (2 * width).bit_length())
        if not self.reaches(size // 2):
            size = 1 << max(0, (len(self._signal) // _FEWEST_WINDOWS).bit_length() - 1)
        if size < _SHORTEST_WINDOW:
            return True
        quietest, usual = self._windows(size)
        return height > 7 * usual or height > 30 * quietest

    def _windows(self, size: int) -> tuple[float, float]:
        """The deviation in the quietest window, and in a usual one that is free of peaks."""
        if size not in self._known:
            count = len(self._signal) // size
            rows = self._signal[: count * size].reshape(count, size)[:: 1 + count // 2048]
            rows = rows - rows[:, :1]
            ramp = np.arange(size) - (size - 1) / 2
            squares = np.einsum("ij,ij->i", rows, rows) - np.einsum("ij->i", rows) ** 2 / size
            squares -= np.einsum("ij,j->i", rows, ramp) ** 2 / (size * (size**2 - 1) / 12)
            squares.sort()
            # The lower quartile of χ² lies below its mean (Wilson and Hilferty's formula).
            freedom = size - 2
            quartile = (1 - 2 / (9 * freedom) - 0.674 * math.sqrt(2 / (9 * freedom))) ** 3
            self._known[size] = (
                math.sqrt(max(squares[0], 0) / freedom),
                math.sqrt(max(squares[len(squares) // 4], 0) / freedom / quartile),
            )
        return self._known[size]
