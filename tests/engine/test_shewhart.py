import csv
from datetime import date, timedelta

import numpy as np
import pytest

from engine.shewhart import Control, Reading, chart, control_charts
from fieldkit.language import say

START = date(2026, 1, 5)
NORMS = {"parallel_difference": 20, "signal_range": 15, "bias": 25}


def drawn(name, values):
    readings = [Reading(START + timedelta(weeks=n), value) for n, value in enumerate(values)]
    found = chart(name, readings, NORMS[name])
    for message in (found.title, found.basis, *(s for p in found.points for s in p.signals)):
        assert say(message, "ru") != say(message, "en")
    return found


def codes(point):
    return [signal.code.removeprefix("shewhart.") for signal in point.signals]


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("parallel_difference", (6.1205, 15.3771, 20)),  # 20·1.128/3.686, 20·2.834/3.686
        ("signal_range", (5.8272, 11.9401, 15)),  # 15·1.693/4.358, 15·3.469/4.358
        ("bias", (0, 16.6667, 25)),
    ],
)
def test_the_norm_is_the_first_action_limit(name, lines):
    limits = drawn(name, []).limits
    assert (limits.centre, limits.warning, limits.action) == pytest.approx(lines, abs=1e-4)
    assert not limits.own


def test_controls_become_points_in_order_of_date():
    later = Control(date(2026, 4, 1), "b", (9, 10), 10, [(98, 100, 102), (50, 51, 49), (1, 2)])
    earlier = Control(date(2026, 1, 1), "a", (21, 19))
    pairs, triples, bias = control_charts([later, earlier], **NORMS)
    assert [(p.source, p.value) for p in pairs.points] == [
        ("a", 10),
        ("b", pytest.approx(100 / 9.5)),
    ]
    assert [p.value for p in triples.points] == pytest.approx([4, 4])
    assert [p.value for p in bias.points] == pytest.approx([-5])
    assert (pairs.signed, triples.signed, bias.signed) == (False, False, True)


@pytest.mark.parametrize(
    ("name", "values", "state", "signals"),
    [
        ("parallel_difference", [15.3], "in_control", []),
        ("parallel_difference", [19.99], "warning", ["beyond_warning"]),
        ("parallel_difference", [20], "action", ["beyond_norm"]),
        ("signal_range", [15], "warning", ["beyond_warning"]),
        ("bias", [-25], "warning", ["beyond_warning"]),
        ("bias", [-25.01], "action", ["beyond_norm"]),
        ("bias", [17, 0, 18], "signal", ["two_of_three"]),
        ("bias", [17, 30], "action", ["beyond_norm", "two_of_three"]),
        ("bias", [17, 0, 0, 18], "warning", ["beyond_warning"]),
        ("bias", [17, -18], "warning", ["beyond_warning"]),
        ("bias", [17, 18, 0], "in_control", []),
        ("bias", [1] * 8, "in_control", []),
        ("bias", [1] * 9, "signal", ["run_above"]),
        ("bias", [-1] * 9, "signal", ["run_below"]),
        ("bias", [1] * 4 + [0] + [1] * 4, "in_control", []),
        ("bias", [-2, -1, 0, 1, 2], "in_control", []),
        ("bias", [-2, -1, 0, 1, 2, 3], "signal", ["rising"]),
        ("bias", [-2, -1, 0, 0, 2, 3], "in_control", []),
        ("bias", [3, 2, 1, 0, -1, -2], "signal", ["falling"]),
        ("signal_range", [6] * 9, "signal", ["run_above"]),
        ("signal_range", [1] * 9, "in_control", []),
        ("signal_range", [6, 5, 4, 3, 2, 1], "in_control", []),
    ],
)
def test_signals(name, values, state, signals):
    last = drawn(name, values).points[-1]
    assert (last.state, codes(last)) == (state, signals)


def test_twenty_stable_points_set_the_limits_of_later_ones_only():
    found = drawn("parallel_difference", [1, 3] * 10 + [7])
    assert not any(point.limits.own for point in found.points[:20])
    limits = found.points[20].limits
    # Mean range 2: σ = 2/1.128, then 2.834 σ and 3.686 σ.
    assert (limits.centre, limits.warning, limits.action) == pytest.approx(
        (2, 5.0248, 6.5355), abs=1e-4
    )
    assert codes(found.points[20]) == ["beyond_action"]
    assert "20 points of 05.01.2026 to 18.05.2026" in say(found.basis)


def test_bias_stays_centred_on_zero():
    limits = drawn("bias", [7, -1] * 10).limits
    assert (limits.centre, limits.warning, limits.action) == pytest.approx((0, 10, 15))


def test_a_worsening_process_never_widens_its_limits():
    found = drawn("signal_range", [1, 3] * 10 + list(np.linspace(1, 3, 200) * ([1, 3] * 100)))
    assert {point.limits for point in found.points[20:]} == {found.limits}
    assert found.limits.centre == pytest.approx(2)
    assert found.points[-1].state == "action"


@pytest.mark.parametrize(
    "values",
    [
        [1, 3] * 9 + [1],
        [1, 3] * 5 + [21] + [1, 3] * 9,
        [1, 2] * 9 + [1, 14],
        [5, 14] * 15,
        [0, 0, 3] * 10,
    ],
    ids=["too few", "a signal", "beyond its own limit", "wider than the norm", "too coarse"],
)
def test_the_norm_stays(values):
    limits = drawn("parallel_difference", values).limits
    assert (limits.own, limits.action) == (False, pytest.approx(20))


def test_the_count_starts_again_after_a_signal():
    found = drawn("parallel_difference", [1, 3] * 5 + [21] + [1, 3] * 10)
    assert (found.limits.own, found.limits.centre) == (True, pytest.approx(2))


def test_a_stable_process_at_the_norm_seldom_crosses_the_action_limit():
    areas = np.random.default_rng(1).normal(100, 15 / 4.358, (4000, 3))
    points = [drawn("signal_range", [np.ptp(row) / row.mean() * 100]).points[0] for row in areas]
    # The range of three normal values exceeds 4.358 σ with probability 0.0058.
    assert 10 <= sum(point.state == "action" for point in points) <= 40


def test_a_year_of_a_process_chromatograph_stays_within_its_own_limits(shared):
    with (shared / "statistics" / "process-gc-weekly.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["peak.name"] == "n-Butan"]
    areas = np.array([float(row["raw.area"]) for row in rows])
    bias = (areas / areas[:20].mean() - 1) * 100
    days = [date.fromisoformat(row["injection.date"]) for row in rows]
    found = chart("bias", map(Reading, days, bias), 25)
    assert len(found.points) == 50
    assert found.limits.action == pytest.approx(3 * np.sqrt(np.mean(bias[:20] ** 2)))
    assert [point.limits.own for point in found.points] == [False] * 20 + [True] * 30
    assert not any(point.state == "action" for point in found.points)
