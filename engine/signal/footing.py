"""The baseline under a group of peaks, from as much of the quiet signal beside it as agrees."""

import numpy as np

from engine.signal.curve import Curve, Point

_BLOCKS = 5
_REACHES = (3.0, 1.5, 0.7)
"""How far to look on each side, in lengths of the group."""


def fitted_baseline(
    curve: Curve, first: int, last: int, free: tuple[int, int], negligible: float
) -> tuple[Point, Point] | None:
    """The baseline's ends at two indices, from the points outside them and within `free`.

    An error in the level is multiplied by the peak's whole length, so a weak peak needs far more
    points than lie at its feet. None if the baseline there is not smooth to within the noise,
    or to within `negligible`.
    """
    tried = None
    for reach in _REACHES:
        length = int(reach * (last - first))
        sizes = min(length, first - free[0]) // _BLOCKS, min(length, free[1] - last) // _BLOCKS
        if min(sizes) < 1:
            return None
        if sizes != tried and (ends := _fit(curve, first, last, sizes, negligible)):
            return ends
        tried = sizes
    return None


def _fit(
    curve: Curve, first: int, last: int, sizes: tuple[int, int], negligible: float
) -> tuple[Point, Point] | None:
    before, after = sizes
    blocks = [curve.mean(first - k * before - 1, first - (k + 1) * before) for k in range(_BLOCKS)]
    blocks += [curve.mean(last + k * after + 1, last + (k + 1) * after) for k in range(_BLOCKS)]
    start, end = curve.time.item(first), curve.time.item(last)
    weights = [before**0.5] * _BLOCKS + [after**0.5] * _BLOCKS
    rows: list[float] = []
    for time, level in blocks:
        x = (2 * time - start - end) / (end - start)
        # The curved terms have no area under the group, so the straight part gives the right area.
        rows += 1.0, x, x * x - 1 / 3, x * (x * x - 0.6), level
    weighted = np.array(rows).reshape(-1, 5) * np.array(weights)[:, None]
    # The triangle of a QR decomposition holds the least-squares fits of every degree at once.
    triangle = np.linalg.qr(weighted, mode="raw")[0].T[:5].tolist()
    # χ² for ten blocks less four coefficients seldom passes 20, even with a rough deviation.
    if not abs(triangle[4][4]) <= 4.5 * max(curve.deviation, negligible * max(weights)):
        return None
    fitted = [0.0] * 4
    for degree in (3, 2, 1, 0):
        row = triangle[degree]
        if not row[degree]:
            return None
        # A curved term that is only noise would add to the scatter of the area.
        if degree < 2 or abs(row[4]) > 2.5 * curve.deviation:
            higher = sum(row[k] * fitted[k] for k in range(degree + 1, 4))
            fitted[degree] = (row[4] - higher) / row[degree]
    mean, tilt = fitted[:2]
    return (start, mean - tilt), (end, mean + tilt)
