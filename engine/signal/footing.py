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
    rows = []
    for (time, level), weight in zip(blocks, weights, strict=True):
        x = (2 * time - start - end) / (end - start)
        # x² - 1/3 has no area under the group, so the straight part alone gives the right area.
        rows.append((weight, weight * x, weight * (x * x - 1 / 3), weight * level))
    # The triangle of a QR decomposition holds the least-squares fits of every degree at once.
    triangle = np.linalg.qr(np.array(rows), mode="raw")[0].T[:4].tolist()
    (r00, r01, r02, mean), (_, r11, r12, tilt), (_, _, r22, bend), (*_, misfit) = triangle
    # χ² for ten blocks less three coefficients seldom passes 25, even with a rough deviation.
    if not abs(misfit) <= 5 * max(curve.deviation, negligible * max(weights)) or not r11 or not r22:
        return None
    bend = bend / r22 if abs(bend) > 2 * curve.deviation else 0.0
    tilt = (tilt - r12 * bend) / r11
    mean = (mean - r01 * tilt - r02 * bend) / r00
    return (start, mean - tilt), (end, mean + tilt)
