"""Which peaks share a baseline, and which ride on the side of another."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from engine.signal.bounds import Foot
from engine.signal.curve import Curve, Point, level_at, slope
from engine.signal.summits import Summit

# A rider is this many times narrower than its parent, or this share of its height.
_NARROWER = 3.0
_LOWER = 0.05

Valley = tuple[int, Point]
"""The index and the centre of the lowest stretch between two summits."""


@dataclass
class Group:
    """Peaks that do not return to the baseline between them. Riders have baselines of their own."""

    summits: list[Summit]
    riders: list["Group"]
    left: Foot
    right: Foot

    @property
    def chord(self) -> float:
        return slope(self.left.anchor, self.right.anchor)

    def spread(self) -> None:
        while self.left.step(chord := self.chord) | self.right.step(chord):
            pass

    def settle(self) -> None:
        if self.left.settle(chord := self.chord) | self.right.settle(chord):
            self.spread()

    def members(self) -> list[Summit]:
        return self.summits + [summit for rider in self.riders for summit in rider.members()]

    def valleys(self, curve: Curve) -> list[Valley]:
        return [_valley(curve, one, other, self.chord) for one, other in pairwise(self.summits)]


def lone_group(curve: Curve, summit: Summit, first: int, last: int) -> Group:
    """One peak, with its feet as far out as they go between two indices."""
    group = Group([summit], [], Foot(curve, summit, -1, first), Foot(curve, summit, 1, last))
    group.spread()
    return group


def find_groups(curve: Curve, summits: list[Summit], first: int, last: int) -> list[Group]:
    """Join the peaks that touch, then part them again wherever a valley is on the baseline."""
    found: list[Group] = []
    waiting = [(summits, first, last)]
    while waiting:
        summits, first, last = waiting.pop()
        groups: list[Group] = []
        for summit in summits:
            _append(groups, lone_group(curve, summit, first, last))
        for group in groups:
            if cuts := _baseline_valleys(curve, group):
                members = sorted(group.members(), key=lambda summit: summit.top)
                tops = [summit.top for summit in members]
                edges = [
                    min(group.left.reach, tops[0] - 1),
                    *cuts,
                    max(group.right.reach, tops[-1] + 1),
                ]
                waiting += [
                    (members[bisect_left(tops, start) : bisect_left(tops, end)], start, end)
                    for start, end in pairwise(edges)
                ]
            else:
                group.riders = [part for rider in group.riders for part in _parted(curve, rider)]
                for each in (group, *group.riders):
                    each.settle()
                found.append(group)
    return sorted(found, key=lambda group: group.summits[0].top)


def _parted(curve: Curve, rider: Group) -> list[Group]:
    if not _baseline_valleys(curve, rider):
        return [rider]
    members = sorted(rider.members(), key=lambda summit: summit.top)
    return find_groups(curve, members, rider.left.index, rider.right.index)


def _append(groups: list[Group], group: Group) -> None:
    while groups and _touch(groups[-1], group) and (joined := _join(groups[-1], group)):
        groups.pop()
        group = joined
    groups.append(group)


def _touch(one: Group, other: Group) -> bool:
    return one.right.reach >= other.left.index or other.left.reach <= one.right.index


def _join(one: Group, other: Group) -> Group | None:
    if _rides(other, one.summits[-1]):
        if not _carries(one, one.right, other.left, other.right):
            return None
        if one.riders and one.riders[-1].summits[0].top > one.summits[-1].top:
            _append(one.riders, other)
        else:
            one.riders.append(other)
        return one
    if _rides(one, other.summits[0]):
        if not _carries(other, other.left, one.right, one.left):
            return None
        other.riders.insert(0, one)
        return other
    one.summits += other.summits
    one.riders += other.riders
    one.right = other.right
    one.spread()
    return one


def _rides(group: Group, parent: Summit) -> bool:
    if group.left.index <= parent.top <= group.right.index:
        return False
    return all(
        parent.width > _NARROWER * summit.width
        or (summit.height < _LOWER * parent.height and summit.width < _NARROWER * parent.width)
        for summit in group.summits
    )


def _carries(parent: Group, own: Foot, near: Foot, far: Foot) -> bool:
    """Whether the parent's side goes on past a rider's two feet; if not, it ends before them."""
    if not parent.left.index <= far.index <= parent.right.index:
        if not own.falls_to(far.anchor, parent.chord):
            own.keep_within(near.index)
            return False
        own.jump_to(far)
        parent.spread()
    return True


def _valley(curve: Curve, one: Summit, other: Summit, tilt: float) -> Valley:
    half = min(one.width, other.width) // 12
    time = curve.time[one.top : other.top + 1]
    levels = curve.running_means(one.top, other.top, half)
    at = min(max(1, int((levels - tilt * (time - time[0])).argmin())), len(time) - 1)
    return one.top + at, (time.item(at), levels.item(at))


def _baseline_valleys(curve: Curve, group: Group) -> list[int]:
    """Valleys that are flat; failing those, the ones that a string pulled tight below touches."""
    valleys, ends = group.valleys(curve), (group.left.anchor, group.right.anchor)
    if not valleys:
        return []
    flat = [
        valley[0]
        for valley, (one, other) in zip(valleys, pairwise(group.summits), strict=True)
        if _is_flat(curve, valley, one, other, ends)
    ]
    if flat:
        return flat
    corners = [(group.left.index, ends[0])]
    low = [
        (at, point)
        for at, point in valleys
        if point[1] < level_at(*ends, point[0]) - curve.deviation
    ]
    for at, point in [*low, (group.right.index, ends[1])]:
        while len(corners) > 1 and slope(corners[-2][1], corners[-1][1]) >= slope(
            corners[-1][1], point
        ):
            corners.pop()
        corners.append((at, point))
    return [at for at, _ in corners[1:-1]]


def _is_flat(
    curve: Curve, valley: Valley, one: Summit, other: Summit, ends: tuple[Point, Point]
) -> bool:
    """Whether a valley owes its height to the baseline rather than to the peaks' overlap.

    Where two peaks overlap, the signal soon rises on both sides by as much again.
    """
    at, bottom = valley
    lift = bottom[1] - level_at(*ends, bottom[0])
    for summit, flank in ((one, one.top - one.right), (other, other.top - other.left)):
        distance = at - summit.top
        if abs(distance) < 2 * abs(flank):
            continue
        back = max(flank, -int(distance / 3), key=abs)
        time, level = curve.mean(at + back // 2, at + back)
        rise = level - level_at(*ends, time) - lift
        if rise < lift / 2 and rise < 0.02 * summit.height:
            return True
    return False
