import csv
import statistics as exact
from fractions import Fraction

import numpy as np
import pytest

from engine import statistics

NIST_SETS = ("Mavro", "Michelso", "NumAcc1", "NumAcc2", "NumAcc3", "NumAcc4")


@pytest.mark.parametrize("name", NIST_SETS)
def test_mean_and_deviation_match_nist_to_eight_digits(shared, name):
    lines = (shared / "statistics" / f"{name}.txt").read_text().splitlines()
    mean, deviation = (float(line.split(":")[1].split()[0]) for line in lines[40:42])
    values = [float(line) for line in lines[60:] if line.strip()]
    assert statistics.mean(values) == pytest.approx(mean, rel=1e-13, abs=0)
    assert statistics.standard_deviation(values) == pytest.approx(deviation, rel=1e-8, abs=0)


def test_deviation_of_close_large_values_matches_exact_arithmetic():
    values = [1e9 + step for step in (0.25, 0.5, 1.0, 0.75, 0.125)]
    expected = exact.stdev(map(Fraction, values))
    assert statistics.standard_deviation(values) == pytest.approx(expected, rel=1e-12)
    assert statistics.standard_deviation([0.1] * 7) == 0


def test_grubbs_critical_values_match_iso_5725_2(shared):
    with (shared / "statistics" / "grubbs.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    assert len(rows) > 30
    for count, one, five in rows:
        assert statistics.grubbs_critical(int(count), 0.01) == pytest.approx(float(one), abs=1e-3)
        assert statistics.grubbs_critical(int(count), 0.05) == pytest.approx(float(five), abs=1e-3)


def test_the_shortcut_round_scipy_never_hides_a_straggler():
    for count in range(3, 201):
        assert statistics.grubbs_floor(count) <= statistics.grubbs_critical(count, 0.05)


@pytest.mark.parametrize(
    ("last", "marks"),
    # G is 1.66, 1.74 and 1.78, against 1.715 (5 %) and 1.764 (1 %).
    [(15, []), (18, [False]), (30, [True])],
)
def test_grubbs_tells_stragglers_from_outliers(last, marks):
    found = statistics.grubbs_extremes([9, 10, 10, 11, last])
    assert [(one.index, one.is_outlier) for one in found] == [(4, mark) for mark in marks]


def test_no_remaining_injections_beat_the_least_reachable_deviation():
    values, rng = [100.0, 103.0, 98.5], np.random.default_rng(1)
    least = statistics.least_reachable_rsd(values, 5)
    tried = [[*values, *rng.normal(100.5, 0.3, 2)] for _ in range(3000)]
    best = min(100 * exact.stdev(one) / exact.mean(one) for one in tried)
    assert least <= best < least * 1.001


def test_confidence_interval_of_a_deviation_matches_the_chi_square_table():
    # For four degrees of freedom the 2.5 % points are 0.4844 and 11.143.
    expected = ((4 / 11.143) ** 0.5, (4 / 0.4844) ** 0.5)
    assert statistics.deviation_interval(1, 5) == pytest.approx(expected, rel=1e-4)
