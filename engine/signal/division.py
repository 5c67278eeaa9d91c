"""Groups of peaks shared out among their members: drop lines at valleys, tangents under riders."""

from dataclasses import replace

from engine.signal.curve import Curve, Point, level_at
from engine.signal.footing import fitted_baseline
from engine.signal.groups import Group
from engine.signal.shape import measure_peak
from engine.signal.summits import Summit
from engine.trace import Peak

_NEGLIGIBLE = 3e-5
"""An unevenness of the baseline, as a share of the height, that changes no area."""
_RIPPLE = 0.95
"""Two tops are one peak if the valley between them keeps this share of the lower one's height."""
_STEEP = 0.05
"""A fall of the baseline under a peak, as a share of its height."""


def divide(curve: Curve, groups: list[Group], first: int, last: int) -> list[Peak]:
    """The peaks of all the groups that lie between two indices."""
    befores = [first, *(group.right.index for group in groups)]
    afters = [*(group.left.index for group in groups[1:]), last]
    return [
        peak
        for group, before, after in zip(groups, befores, afters, strict=False)
        for peak in _divide_group(curve, group, before, after)
    ]


def _divide_group(curve: Curve, group: Group, before: int, after: int) -> list[Peak]:
    first, last, baseline = _footing(curve, group, before, after)
    riders = divide(curve, group.riders, first, last)
    peaks, summit = [], group.summits[0]
    for (bound, bottom), following in zip(group.valleys(curve), group.summits[1:], strict=True):
        if _is_ripple(curve, summit, following, bottom, baseline):
            summit = replace(summit, right=following.right)
        else:
            peaks.append(_measure(curve, summit, first, bound, baseline))
            first, summit = bound, following
    peaks.append(_measure(curve, summit, first, last, baseline))
    return [_less_riders(peak, riders) for peak in peaks] + riders


def _footing(
    curve: Curve, group: Group, before: int, after: int
) -> tuple[int, int, tuple[Point, Point]]:
    """A group's bounds and baseline: fitted where the signal beside it is quiet, else its feet."""
    first, last = group.left.index, group.right.index
    # A tail goes on for a while after it has become too flat to follow.
    front, tail = group.summits[0].top - first, last - group.summits[-1].top
    wider = (
        first - front // 12 - max(0, front - tail) // 4,
        last + tail // 12 + max(0, tail - front) // 4,
    )
    height = min(summit.height for summit in group.summits)
    if fitted := fitted_baseline(curve, *wider, (before, after), _NEGLIGIBLE * height):
        return *wider, fitted
    return first, last, (group.left.anchor, group.right.anchor)


def _is_ripple(
    curve: Curve, one: Summit, other: Summit, bottom: Point, baseline: tuple[Point, Point]
) -> bool:
    floor = level_at(*baseline, bottom[0])
    tops = curve.signal.item(one.top) - floor, curve.signal.item(other.top) - floor
    return bottom[1] - floor > max(_RIPPLE * min(tops), 0.8 * max(tops))


def _less_riders(peak: Peak, riders: list[Peak]) -> Peak:
    carried = sum(rider.area for rider in riders if peak.start <= rider.retention < peak.end)
    return replace(peak, area=peak.area - carried) if carried else peak


def _measure(
    curve: Curve, summit: Summit, first: int, last: int, baseline: tuple[Point, Point]
) -> Peak:
    first, last = min(first, summit.top), max(last, summit.top)
    points = slice(first, last + 1)
    top = slice(max(summit.left - first, 0), summit.right - first + 1)
    peak = measure_peak(curve.time[points], curve.signal[points], baseline, curve.deviation, top)
    if not peak.flags and _is_on_a_tail(curve, peak, first, last, baseline):
        return replace(peak, flags=("unresolved",))
    return peak


def _is_on_a_tail(
    curve: Curve, peak: Peak, first: int, last: int, baseline: tuple[Point, Point]
) -> bool:
    """On a steep side that curves, a straight baseline cuts off a part of the peak."""
    drop = peak.start_level - peak.end_level
    if abs(drop) < _STEEP * peak.height + 4 * curve.deviation:
        return False
    length = last - first
    uphill = max(0, first - length) if drop > 0 else min(curve.last, last + length)
    time, level = curve.mean(uphill, first if drop > 0 else last)
    return level - level_at(*baseline, time) > abs(drop) / 4
