"""A group of peaks shared out among its members: drop lines at valleys, tangents under riders."""

from dataclasses import replace
from itertools import pairwise

from engine.signal.bounds import Group, Rider
from engine.signal.curve import Curve, Point, level_at, slope
from engine.signal.footing import fitted_baseline
from engine.signal.shape import measure_peak
from engine.signal.summits import Summit
from engine.trace import Peak

_RIPPLE = 0.95
"""Two tops are one peak if the valley between them keeps this share of the lower one's height."""


def divide(curve: Curve, group: Group, free: tuple[int, int]) -> list[Peak]:
    """The group's peaks. `free` are the indices between which no other group lies."""
    first, last = group.left.index, group.right.index
    ends = fitted_baseline(curve, first, last, free) or (group.left.anchor, group.right.anchor)
    valleys = [_valley(curve, one, other, slope(*ends)) for one, other in pairwise(group.summits)]
    corners = _corners(curve, ends, valleys)
    riders = [(rider, _skim(curve, rider)) for rider in group.riders]
    peaks = [skimmed for _, skimmed in riders]
    summit, corner = group.summits[0], 0
    for (bound, bottom), following in zip(
        [*valleys, (last, ends[1])], [*group.summits[1:], None], strict=True
    ):
        while corner < len(corners) - 2 and corners[corner + 1][0] < curve.time[summit.top]:
            corner += 1
        baseline = corners[corner], corners[corner + 1]
        if following and _is_ripple(curve, summit, following, bottom, baseline):
            summit = replace(summit, right=following.right)
            continue
        peak = _measure(curve, summit, first, bound, baseline)
        carried = [skimmed for rider, skimmed in riders if first <= rider.summit.top < bound]
        peaks.append(replace(peak, area=peak.area - sum(each.area for each in carried)))
        first, summit = bound, following or summit
    return peaks


def _valley(curve: Curve, one: Summit, other: Summit, tilt: float) -> tuple[int, Point]:
    half = min(one.width, other.width) // 12
    time = curve.time[one.top : other.top + 1]
    levels = curve.running_means(one.top, other.top, half)
    at = int((levels - tilt * (time - time[0])).argmin())
    return one.top + at, (time.item(at), levels.item(at))


def _corners(
    curve: Curve, ends: tuple[Point, Point], valleys: list[tuple[int, Point]]
) -> list[Point]:
    """The baseline as a string pulled tight under the valleys: it never cuts through the signal."""
    corners = [ends[0]]
    low = [point for _, point in valleys if point[1] < level_at(*ends, point[0]) - curve.deviation]
    for point in [*low, ends[1]]:
        while len(corners) > 1 and slope(*corners[-2:]) >= slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners


def _is_ripple(
    curve: Curve, one: Summit, other: Summit, bottom: Point, baseline: tuple[Point, Point]
) -> bool:
    floor = level_at(*baseline, bottom[0])
    tops = curve.signal.item(one.top) - floor, curve.signal.item(other.top) - floor
    return bottom[1] - floor > _RIPPLE * min(tops) and bottom[1] - floor > 0.8 * max(tops)


def _skim(curve: Curve, rider: Rider) -> Peak:
    return _measure(curve, rider.summit, rider.first, rider.last, rider.anchors)


def _measure(
    curve: Curve, summit: Summit, first: int, last: int, baseline: tuple[Point, Point]
) -> Peak:
    first, last = min(first, summit.top), max(last, summit.top)
    points = slice(first, last + 1)
    top = slice(max(summit.left - first, 0), summit.right - first + 1)
    return measure_peak(curve.time[points], curve.signal[points], baseline, curve.deviation, top)
