"""The figures of one peak, given its bounds and its baseline."""

import numpy as np

from engine.signal.curve import Point, level_at, slope
from engine.trace import Array, Peak, PeakFlag

SWING = 6.0
"""Peak-to-peak noise, in standard deviations."""
_RESOLVED = 0.03
"""A peak is resolved if it comes down to this share of its height at both bounds."""
_RIDGE = 1e-12 * np.eye(4)
"""Keeps a fit solvable where uneven points all but coincide."""


def measure_peak(
    time: Array, signal: Array, baseline: tuple[Point, Point], deviation: float, top: slice
) -> Peak:
    """A positive peak over all of `time`, whose apex lies within `top`."""
    start, end = time.item(0), time.item(-1)
    start_level, end_level = level_at(*baseline, start), level_at(*baseline, end)
    net = signal - (start_level + slope(*baseline) * (time - start))
    area = float((net[1:] + net[:-1]) @ (time[1:] - time[:-1])) / 2
    apex = top.start + int(net[top].argmax())
    retention, height = _apex(time, net, apex, deviation)
    overlaps = max(net.item(0), net.item(-1)) > _RESOLVED * height + 4 * deviation
    unresolved = overlaps or _has_shoulder(net, time, apex, deviation)
    flags: tuple[PeakFlag, ...] = ("unresolved",) if unresolved else ()
    width = _half_height_width(time, net, apex, height)
    return Peak(retention, height, area, width, start, end, start_level, end_level, flags=flags)


def run_above(values: Array, at: int, level: float) -> tuple[int, int]:
    """The first and last index of the unbroken run about `at` that is not below `level`."""
    below = (values < level).nonzero()[0]
    split = int(below.searchsorted(at))
    first = below.item(split - 1) + 1 if split else 0
    last = below.item(split) - 1 if split < len(below) else len(values) - 1
    return first, max(last, at)


def _apex(time: Array, net: Array, apex: int, deviation: float) -> Point:
    """The top of a curve through the highest points: the highest alone is lifted by noise."""
    highest = time.item(apex), net.item(apex)
    depth = min(0.25 * highest[1], 40 * deviation) + 2 * deviation
    first, last = run_above(net, apex, highest[1] - depth)
    if last - first < 6:
        if not 0 < apex < len(net) - 1:
            return highest
        before, after = ((time.item(at), net.item(at)) for at in (apex - 1, apex + 1))
        rise, fall = slope(before, highest), slope(highest, after)
        bend = (fall - rise) / (after[0] - before[0])
        if bend >= 0 or rise < 0 or fall > 0:
            return highest
        tilt = rise + bend * (highest[0] - before[0])
        return highest[0] - tilt / (2 * bend), highest[1] - tilt * tilt / (4 * bend)
    middle = (time.item(last) + time.item(first)) / 2
    half = (time.item(last) - time.item(first)) / 2
    a, b, c, d = _cubic((time[first : last + 1] - middle) / half, net[first : last + 1])
    root = b * b - 3 * a * c
    if root <= 0 or root**0.5 - b <= abs(c):
        return highest
    x = c / (root**0.5 - b)
    return middle + x * half, ((a * x + b) * x + c) * x + d


def _cubic(x: Array, y: Array) -> list[float]:
    """The least-squares coefficients, from the highest power down."""
    square = x * x
    powers = np.array((square * x, square, x, np.ones(len(x))))
    coefficients: list[float] = np.linalg.solve(powers @ powers.T + _RIDGE, powers @ y).tolist()
    return coefficients


def _half_height_width(time: Array, net: Array, apex: int, height: float) -> float:
    """Where a neighbour hides one side, the other counts twice."""
    sides = [
        distance
        for side in (slice(apex, None, -1), slice(apex, None))
        if (distance := _crossing(time[side], net[side], height / 2)) is not None
    ]
    return 2 * sum(sides) / len(sides) if sides else time.item(-1) - time.item(0)


def _crossing(time: Array, side: Array, level: float) -> float | None:
    """How far from the apex one side comes down to `level`."""
    first = int((side < level).argmax())
    if not first:
        return None
    # Noise crosses the level early and returns: count the points that are still above it.
    at = int(np.count_nonzero(side[: 2 * first] >= level))
    if at >= len(side):
        at = first
    upper, lower = side.item(at - 1), side.item(at)
    share = (upper - level) / (upper - lower) if upper >= level > lower else 0.5
    return abs(time.item(at - 1) + share * (time.item(at) - time.item(at - 1)) - time.item(0))


def _has_shoulder(net: Array, time: Array, apex: int, deviation: float) -> bool:
    """Whether a side, well above the baseline, levels out and then steepens again."""
    first, last = run_above(net, apex, _RESOLVED * net.item(apex))
    size = 1 + (last - first) // 32
    count = (last - first + 1) // size
    if count < 8:
        return False
    levels = net[first : first + count * size].reshape(count, size).sum(axis=1) / size
    times = time[first : first + count * size].reshape(count, size).sum(axis=1)
    steps = times[1:] - times[:-1]
    rises = ((levels[1:] - levels[:-1]) / steps * (steps.sum() / len(steps))).tolist()
    margin = 0.1 * max(map(abs, rises)) + 10 * deviation / size**0.5
    # Between its steepest rise and steepest fall, a single peak's slope only ever decreases.
    turns, direction, extreme = 0, 1, rises[0]
    for rise in rises:
        if (rise - extreme) * direction > 0:
            extreme = rise
        elif (extreme - rise) * direction > margin:
            turns, direction, extreme = turns + 1, -direction, rise
    return turns > 2
