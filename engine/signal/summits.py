"""Where the peaks are: maxima that stand clear of the noise, and dips below the baseline."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from engine.signal.curve import Curve
from engine.signal.scatter import Scatter
from engine.trace import Array

CLEARANCE = 10.0
"""In noise deviations. White noise swings this far about once in a million points."""

_COARSER = 6

Turn = tuple[int, int, int]
"""The indices of an extreme and of the opposite ones on either side of it, in order."""


@dataclass(frozen=True)
class Summit:
    """A maximum, with its flanks about two thirds of the way down; all three are indices."""

    top: int
    left: int
    right: int
    height: float

    @property
    def width(self) -> int:
        return self.right - self.left


def turning_points(values: Array, swing: float) -> list[int]:
    """Minima and maxima by turns, each more than `swing` from the last; minima at both ends."""
    rising = values[1:] > values[:-1]
    turns = np.flatnonzero(np.concatenate(([True], rising[1:] != rising[:-1], [True])))
    while len(turns) > 200:
        # A small wiggle between two larger ones changes nothing; most of the noise goes here.
        levels = values[turns]
        moves = np.abs(levels[1:] - levels[:-1])
        inner = moves[1:-1]
        small = np.flatnonzero((inner <= swing) & (inner < moves[:-2]) & (inner <= moves[2:]))
        if len(small) < len(turns) // 20:
            break
        kept = np.ones(len(turns), dtype=bool)
        kept[small + 1] = kept[small + 2] = False
        turns = turns[kept]
    found, direction, best, extreme = [], -1, 0, values.item(0)
    for index, value in zip(turns.tolist(), values[turns].tolist(), strict=True):
        if (value - extreme) * direction > 0:
            best, extreme = index, value
        elif (extreme - value) * direction > swing:
            found.append(best)
            direction, best, extreme = -direction, index, value
    return [*found, best] if direction < 0 else found


def find_summits(curve: Curve, scatter: Scatter, least: float) -> tuple[list[Summit], list[Summit]]:
    """Maxima and minima, each in order of time. Broad, low ones are sought in block means."""
    maxima: list[Summit] = []
    minima: list[Summit] = []
    size, values, deviation = 1, curve.signal, curve.deviation
    while True:
        swing = CLEARANCE * deviation
        turns = turning_points(values, swing)
        maxima = _add(maxima, values, _triples(turns), swing, size, scatter)
        dips = [
            dip for dip in _triples(_inverted(values, turns, swing)) if _is_deep(values, dip, swing)
        ]
        minima = _add(minima, -values, dips, swing, size, scatter) if dips else minima
        size *= _COARSER
        if len(curve.signal) < 100 * size or size > _COARSER**3:
            return maxima, minima
        values = curve.block_means(size)
        deviation = max(Scatter(values).jitter(), curve.deviation / size**0.5, least)


def _triples(turns: list[int]) -> list[Turn]:
    return list(zip(turns[:-2:2], turns[1::2], turns[2::2], strict=False))


def _is_deep(values: Array, dip: Turn, swing: float) -> bool:
    """Most minima are only the lowest of the noise between two peaks."""
    before, bottom, after = dip
    between = sorted(values[before : after + 1 : 1 + (after - before) // 24].tolist())
    return bool(between[len(between) // 2] - values.item(bottom) > 0.45 * swing)


def _inverted(values: Array, turns: list[int], swing: float) -> list[int]:
    """The turning points of the signal upside down."""
    before = int(np.argmax(values[: turns[0] + 1]))
    after = turns[-1] + int(np.argmax(values[turns[-1] :]))
    head = [before, *turns] if values[before] - values[turns[0]] > swing else turns[1:]
    return [*head, after] if values[after] - values[turns[-1]] > swing else head[:-1]


def _add(
    known: list[Summit], values: Array, turns: list[Turn], swing: float, size: int, scatter: Scatter
) -> list[Summit]:
    """`known`, and the maxima among `turns` that were not seen in finer blocks."""
    tops, found, middle = [summit.top for summit in known], [], size // 2
    for before, top, after in turns:
        nearest = bisect_left(tops, before * size)
        if nearest < len(tops) and tops[nearest] < (after + 1) * size:
            continue
        left, rise = _flank(values[before : top + 1][::-1], swing)
        right, fall = _flank(values[top : after + 1], swing)
        indices = ((top + shift) * size + middle for shift in (0, -left, right))
        summit = Summit(next(indices), next(indices), next(indices), (rise + fall) / 2 / 0.7)
        if scatter.stands_out(max(rise, fall), summit.width * 3 // 4):
            found.append(summit)
    return sorted(known + found, key=lambda summit: summit.top)


def _flank(side: Array, swing: float) -> tuple[int, float]:
    """The steepest chord from a top: how many points it spans, and how far it falls.

    Unlike the half height, it does not depend on a baseline that is not known yet.
    """
    falls = side.item(0) - side[1:]
    steepness = (falls - 0.7 * swing) / np.arange(1.0, len(side))
    at = int(steepness.argmax())
    if falls.item(at) > 6 * swing:
        # Beyond level ground, a steeper fall still belongs to a neighbour of the opposite sign.
        steepest = np.maximum.accumulate(steepness[: at + 1])
        level = (steepness[: at + 1] < steepest / 1.5) & (falls[: at + 1] > 2 * swing)
        if levelled := level.argmax():
            at = int(steepness[:levelled].argmax())
    return at + 1, falls.item(at)


def dip_level(curve: Curve, dip: Summit) -> float | None:
    """The baseline about a minimum that is a negative peak; None for a valley between peaks."""
    reach, stride = 5 * dip.width, 1 + dip.width // 8
    sides = (
        curve.signal[max(0, dip.left - reach) : max(0, dip.left - dip.width // 3) : stride],
        curve.signal[dip.right + dip.width // 3 + 1 : dip.right + reach : stride],
    )
    if min(len(side) for side in sides) * stride < max(2, dip.width):
        return None
    ranked = [sorted(side.tolist()) for side in sides]
    level: float = min(side[len(side) // 3] for side in ranked)
    unrest = min(side[2 * len(side) // 3] - side[len(side) // 6] for side in ranked)
    depth = level - curve.signal.item(dip.top)
    return level if depth > max(2.5 * unrest, 0.6 * CLEARANCE * curve.deviation) else None
