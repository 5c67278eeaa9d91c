"""Where a peak begins and ends: its feet walk outwards until the signal stops falling.

The fall is taken against the chord between the feet, so a sloping baseline changes nothing.
"""

from engine.signal.curve import Curve, Point
from engine.signal.summits import Summit

_BLOCK = 0.3
"""A foot compares means over this share of its distance from the top: far tails fall slowly."""
_STRIDE = 0.15
_FARTHEST = 30
"""In lengths of the peak's flank."""

# Falls from one block to the next, as shares of the peak's height.
_FLAT = 1e-3
_MODEST = 0.05


class Foot:
    """One bound of a peak. `anchor` is the mean of the block just outside it."""

    anchor: Point

    def __init__(self, curve: Curve, summit: Summit, direction: int, limit: int) -> None:
        self._curve, self._direction = curve, direction
        self._top, self._height = summit.top, summit.height
        self._flank = max(1, abs((summit.right if direction > 0 else summit.left) - summit.top))
        self._room = min(abs(limit - summit.top), _FARTHEST * max(self._flank, summit.width // 2))
        # The top of a clipped peak may be found at one end of its flat, right by this flank.
        self._nearest = max(2 * self._flank, summit.width // 2)
        self._move(self._flank)

    @property
    def index(self) -> int:
        return self._top + self._direction * self._distance

    @property
    def reach(self) -> int:
        """The farthest point that has been looked at."""
        return self._top + self._direction * min(self._distance + 2 * self._size - 1, self._room)

    def jump_to(self, other: "Foot") -> None:
        """Go on from the far foot of a small peak on this one's tail."""
        distance = (other.index - self._top) * self._direction
        if distance > self._distance:
            self._room = max(self._room, distance)
            self._move(distance)
            self.anchor = other.anchor

    def keep_within(self, index: int) -> None:
        self._room = max(1, min(self._room, (index - self._top) * self._direction))
        self._move(self._distance)

    def settle(self, chord: float) -> bool:
        """Step off a ledge; or, if something that rises ahead stopped the walk, find the valley."""
        rise = -_fall(self.anchor, self._ahead, chord)
        if self._is_on_a_ledge(rise, chord):
            self._move(self._distance + 2 * self._size)
            return True
        if rise < 5 * self._curve.deviation + _FLAT * self._height:
            return False
        first, last = sorted((self.index, self.reach))
        levels = self._curve.running_means(first, last, self._flank // 12)
        time = self._curve.time[first : last + 1]
        self.keep_within(first + int((levels - chord * (time - time[0])).argmin()))
        return True

    def pin(self, index: int, level: float) -> None:
        self._distance = abs(index - self._top)
        self.anchor = self._curve.time.item(index), level

    def falls_to(self, point: Point, chord: float) -> bool:
        return _fall(self.anchor, point, chord) > 2 * _FLAT * self._height

    def step(self, chord: float) -> bool:
        """Move outwards if the signal still falls away from a baseline of slope `chord`."""
        fall = _fall(self.anchor, self._ahead, chord)
        if fall <= _FLAT * self._height or self._distance >= self._room:
            return False
        near_baseline = fall < _MODEST * self._height and self._distance >= self._nearest
        if near_baseline and self._has_arrived(fall, chord):
            return False
        # High on the flank there is no end to miss, so the steps are long.
        stride = _STRIDE if near_baseline else 2 * _STRIDE
        self._move(self._distance + 1 + int(stride * self._distance))
        return True

    def _has_arrived(self, fall: float, chord: float) -> bool:
        """Whether what fall is left is noise, or belongs to something other than the peak."""
        # Longer blocks are quieter, but the chord is no surer for that.
        noise = self._curve.deviation * (2 / min(self._size, 1.5 * self._flank)) ** 0.5
        if fall < 0.7 * noise:
            return True
        near = self._ahead
        for block in (2, 3, 4, 5):
            far = self._block(self._distance + block * self._size)
            # A tail dies away and a shoulder comes to an end; a baseline that curves goes on.
            if _fall(near, far, chord) < 0.9 * fall + noise / 2:
                return False
            near = far
        return True

    def _is_on_a_ledge(self, rise: float, chord: float) -> bool:
        """Whether the signal steps down once more, as past an impurity too small to be found."""
        below = self._block(self._distance + 2 * self._size)
        drop = _fall(self.anchor, below, chord)
        if drop < max(rise, 2 * _FLAT * self._height + 5 * self._curve.deviation):
            return False
        beyond = self._block(self._distance + 3 * self._size)
        return abs(_fall(below, beyond, chord)) < drop / 4

    def _move(self, distance: int) -> None:
        self._distance = distance = min(distance, self._room)
        self._size = min(int(_BLOCK * distance), (self._room - distance) // 2) or 1
        self.anchor = self._block(distance)
        self._ahead = self._block(distance + self._size)

    def _block(self, near: int) -> Point:
        top, direction, far = self._top, self._direction, near + self._size - 1
        if far < self._room:
            return self._curve.mean(top + direction * near, top + direction * far)
        # At the limit only the peak's own side is left to average, which helps if it is level.
        limit = top + direction * self._room
        block = self._curve.mean(top + direction * min(near, self._room - self._flank // 5), limit)
        point = self._curve.mean(limit, limit)
        return point if block[1] - point[1] > 3 * self._curve.deviation else block


def _fall(near: Point, far: Point, chord: float) -> float:
    return near[1] - far[1] + chord * (far[0] - near[0])
