"""Where peaks begin and end: both feet walk outwards until the signal stops falling.

The fall is taken against the chord between the feet, so a sloping baseline changes nothing.
"""

from dataclasses import dataclass

from engine.signal.curve import Curve, Point, slope
from engine.signal.summits import Summit

_BLOCK = 0.3
"""A foot compares means over this share of its distance from the top: far tails fall slowly."""
_STRIDE = 0.12
_FLAT = 1e-4
"""A fall of less than this share of the height, from one block to the next, is no tail."""
_FARTHEST = 30


class Foot:
    """One bound of a peak. `anchor` is the mean of the block just outside it."""

    def __init__(self, curve: Curve, summit: Summit, direction: int, limit: int) -> None:
        self._curve, self._summit, self._direction = curve, summit, direction
        self._flank = max(
            1, summit.right - summit.top if direction > 0 else summit.top - summit.left
        )
        self._room = min(abs(limit - summit.top), _FARTHEST * max(self._flank, summit.width // 2))
        self._move(self._flank)

    @property
    def index(self) -> int:
        return self._at(self._distance)

    @property
    def reach(self) -> int:
        """The farthest point that has been looked at."""
        return self._at(self._distance + 2 * self._size - 1)

    def jump_to(self, index: int) -> None:
        self._move(max(self._distance, (index - self._summit.top) * self._direction))

    def step(self, chord: float) -> bool:
        """Move outwards if the signal still falls away from a baseline of slope `chord`."""
        if self._distance >= self._room:
            return False
        fall = self._fall(self.anchor, self._ahead, chord)
        if fall <= _FLAT * self._summit.height or self._on_a_hump(fall, chord):
            return False
        self._move(self._distance + 1 + int(_STRIDE * self._distance))
        return True

    def _on_a_hump(self, fall: float, chord: float) -> bool:
        """A tail or a shoulder levels out farther on; a baseline that curves down does not."""
        if self._distance < 2 * self._flank or fall > 0.05 * self._summit.height:
            return False
        near = self._ahead
        for blocks in (2, 3, 4, 5):
            far = self._block(self._distance + blocks * self._size)
            if self._fall(near, far, chord) < 0.9 * fall:
                return False
            near = far
        return True

    def _move(self, distance: int) -> None:
        self._distance = distance = min(distance, self._room)
        self._size = max(1, min(int(_BLOCK * distance), (self._room - distance) // 2))
        self.anchor = self._block(distance)
        self._ahead = self._block(distance + self._size)

    def _block(self, distance: int) -> Point:
        return self._curve.mean(self._at(distance), self._at(distance + self._size - 1))

    def _at(self, distance: int) -> int:
        return self._summit.top + self._direction * (
            distance if distance < self._room else self._room
        )

    @staticmethod
    def _fall(near: Point, far: Point, chord: float) -> float:
        return near[1] - far[1] + chord * (far[0] - near[0])


@dataclass(frozen=True)
class Rider:
    """A small peak on the side of a large one, skimmed off along its own tangent."""

    summit: Summit
    first: int
    last: int
    anchors: tuple[Point, Point]


@dataclass
class Group:
    """Peaks that do not return to the baseline between them."""

    summits: list[Summit]
    riders: list[Rider]
    left: Foot
    right: Foot

    def spread(self) -> None:
        while True:
            chord = slope(self.left.anchor, self.right.anchor)
            if not self.left.step(chord) | self.right.step(chord):
                return

    def as_rider(self) -> Rider:
        anchors = self.left.anchor, self.right.anchor
        return Rider(self.summits[0], self.left.index, self.right.index, anchors)


def lone_group(curve: Curve, summit: Summit, first: int, last: int) -> Group:
    """One peak, with its feet as far out as they go between two indices."""
    group = Group([summit], [], Foot(curve, summit, -1, first), Foot(curve, summit, 1, last))
    group.spread()
    return group


def find_groups(curve: Curve, summits: list[Summit]) -> list[Group]:
    groups: list[Group] = []
    for summit in summits:
        group = lone_group(curve, summit, 0, curve.last)
        while groups and _touch(groups[-1], group):
            group = _join(groups.pop(), group)
        groups.append(group)
    return groups


def _touch(one: Group, other: Group) -> bool:
    return one.right.reach >= other.left.index or other.left.reach <= one.right.index


def _join(one: Group, other: Group) -> Group:
    if len(other.summits) == 1 and _rides(other, one.summits[-1]):
        one.riders += [other.as_rider(), *other.riders]
        one.right.jump_to(other.right.index)
        one.spread()
        return one
    if len(one.summits) == 1 and _rides(one, other.summits[0]):
        other.riders += [one.as_rider(), *one.riders]
        other.left.jump_to(one.left.index)
        other.spread()
        return other
    one.summits += other.summits
    one.riders += other.riders
    one.right = other.right
    one.spread()
    return one


def _rides(group: Group, parent: Summit) -> bool:
    summit = group.summits[0]
    if group.left.index <= parent.top <= group.right.index:
        return False
    if parent.width > 3 * summit.width:
        return summit.height < parent.height
    return summit.height < 0.05 * parent.height and summit.width < 2 * parent.width
