import math
from itertools import pairwise, product

import numpy as np
import pytest

from engine.message import Failure, Refusal
from engine.solutions.planner import plan
from fieldkit.language import explain
from tests.engine.solutions.bench_top import assessed, glassware

# The tests' glassware, written out again: volume and error, %.
ALIQUOTS = {n / 10: 10 / n for n in range(1, 11)} | {n: 10 / n for n in range(2, 11)}
ALIQUOTS |= {0.1: 1, 0.2: 1, 25: 0.24}
FLASKS = {10: 0.5, 50: 0.2, 100: 0.2}
STEPS = [(aliquot, flask) for aliquot in ALIQUOTS for flask in FLASKS if aliquot < flask]


@pytest.fixture(scope="module")
def every_chain():
    """Concentration and squared error of each chain of one, two and three steps."""
    return [
        np.array(
            [
                (
                    math.prod(a / v for a, v in chain),
                    1 + sum(ALIQUOTS[a] ** 2 + FLASKS[v] ** 2 for a, v in chain),
                )
                for chain in product(STEPS, repeat=count)
                if all(later[0] < former[1] for former, later in pairwise(chain))
            ]
        )
        for count in (1, 2, 3)
    ]


def volumes(steps):
    return [(step.aliquot, step.flask) for step in steps]


def test_plans_equal_those_found_by_trying_every_chain(every_chain):
    lengths = set()
    for target in np.geomspace(2e-9, 0.8, 120):
        for count, chains in enumerate(every_chain, 1):
            miss = (chains[:, 0] / target - 1) * 100
            fit = (abs(miss) <= 1) & (1.1 * np.sqrt(chains[:, 1]) <= 10)
            if fit.any():
                steps = plan(assessed(), target, glassware())
                found = assessed(*steps)
                score = (found.error / 1.1) ** 2 + ((found.concentration / target - 1) * 100) ** 2
                assert len(steps) == count, target
                assert score == pytest.approx((chains[:, 1] + miss**2)[fit].min()), target
                lengths.add(count)
                break
    assert lengths == {1, 2, 3}


def test_a_longer_chain_is_taken_when_the_short_one_breaks_the_bound():
    at_hand = glassware().only(["small"], [10, 100])
    # 0.1 cm³ from this pipette has an error of 10 %.
    assert sorted(volumes(plan(assessed(), 1e-3, at_hand))) == [(1, 10), (1, 100)]


def test_many_steps_with_little_glassware():
    steps = plan(assessed(), 1e-9, glassware().only(["one"], [10]))
    assert volumes(steps) == [(1, 10)] * 9


def test_the_first_aliquot_leaves_some_of_the_stock():
    assert volumes(plan(assessed(), 0.1, glassware())) == [(10, 100)]
    assert volumes(plan(assessed(), 0.1, glassware(), available=5)) == [(1, 10)]


def test_the_tolerance_decides_what_reaches_the_target():
    at_hand = glassware().only(["one"], [100])
    assert volumes(plan(assessed(), 0.0102, at_hand, tolerance=2)) == [(1, 100)]
    assert volumes(plan(assessed(), 0.01, at_hand, tolerance=0)) == [(1, 100)]
    with pytest.raises(Failure) as caught:
        plan(assessed(), 0.0102, at_hand)
    assert "within 1 % of 0.0102 mg/cm³; widen the tolerance" in explain(caught.value)


def test_a_stock_at_the_target_needs_no_step():
    assert plan(assessed(), 1.005, glassware()) == []


def test_a_target_above_the_stock_is_bad_input():
    with pytest.raises(Refusal, match="above_stock"):
        plan(assessed(), 1.02, glassware())


def test_no_glassware_no_plan():
    with pytest.raises(Failure, match="no_plan"):
        plan(assessed(), 0.1, glassware(pipettes={}))


def test_no_chain_within_the_bound():
    stock = assessed(stock={"concentration": "1 mg/cm3", "error": 9})
    with pytest.raises(Failure) as caught:
        plan(stock, 0.01, glassware().only(["one"], [100]))
    assert "error of 10.04 %" in explain(caught.value)  # 1.1·√(9² + 1.5² + 0.2²)
    with pytest.raises(Failure, match="beyond_bound"):
        plan(assessed(stock={"concentration": "1 mg/cm3", "error": 11}), 0.01, glassware())
