"""Mean, scatter and outliers of a series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

STRAGGLER_LEVEL, OUTLIER_LEVEL = 0.05, 0.01


def mean(values: Sequence[float]) -> float:
    return float(np.mean(values))


def standard_deviation(values: Sequence[float]) -> float:
    """Of a sample: the divisor is n − 1."""
    # Measuring from one of the values makes equal values scatter by exactly zero.
    return float(np.std(np.subtract(values, values[0]), ddof=1))


def relative_standard_deviation(values: Sequence[float]) -> float:
    """%. GOST 8.485-2013, formulas 9 to 11."""
    return 100 * standard_deviation(values) / mean(values)


def least_reachable_rsd(values: Sequence[float], count: int) -> float:
    """The smallest relative deviation, %, that the series could have when it is `count` long."""
    best = float(np.dot(values, values) / np.sum(values))
    return relative_standard_deviation([*values, *[best] * (count - len(values))])


def deviation_interval(deviation: float, count: int) -> tuple[float, float]:
    """The 95 % confidence interval of a standard deviation found from `count` values."""
    from scipy.special import chdtri

    freedom = count - 1
    low, high = (deviation * math.sqrt(freedom / chdtri(freedom, p)) for p in (0.025, 0.975))
    return low, high


def _grubbs_from_student(count: int, t: float) -> float:
    return (count - 1) / math.sqrt(count) * math.sqrt(t * t / (count - 2 + t * t))


def grubbs_critical(count: int, level: float) -> float:
    """Critical value of the two-sided Grubbs test for one extreme value. ISO 5725-2, table 5."""
    from scipy.special import stdtrit

    return _grubbs_from_student(count, float(stdtrit(count - 2, level / (2 * count))))


def grubbs_floor(count: int) -> float:
    """Just below the 5 % critical value, so that an ordinary series need not load scipy.

    These are the first terms of Fisher's expansion of Student's quantile; the rest only add.
    """
    z, freedom = NormalDist().inv_cdf(1 - STRAGGLER_LEVEL / (2 * count)), count - 2
    t = z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
    return _grubbs_from_student(count, t)


@dataclass(frozen=True)
class Extreme:
    """A value beyond the 5 % critical value: a straggler or, beyond the 1 % one, an outlier."""

    index: int
    statistic: float
    critical: float
    is_outlier: bool


def grubbs_extremes(values: Sequence[float]) -> list[Extreme]:
    """The lowest and the highest value, where the Grubbs test marks them."""
    count = len(values)
    if count < 3 or not (deviation := standard_deviation(values)):
        return []
    found = []
    for index in (int(np.argmin(values)), int(np.argmax(values))):
        statistic = abs(values[index] - mean(values)) / deviation
        if statistic <= grubbs_floor(count):
            continue
        for level in (OUTLIER_LEVEL, STRAGGLER_LEVEL):
            if statistic > (critical := grubbs_critical(count, level)):
                found.append(Extreme(index, statistic, critical, level == OUTLIER_LEVEL))
                break
    return found
