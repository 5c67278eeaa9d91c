import numpy as np
import pytest

from fieldkit.plots.frame import Window, ranges, ticks, zoomed
from fieldkit.plots.model import Axis, Curve, Plot, Point, Points, Segment, Tick


def plot(*layers):
    return Plot("", Axis(), Axis(), layers)


@pytest.mark.parametrize(
    ("span", "most", "language", "expected"),
    [
        ((0, 720), 8, "en", ["0", "100", "200", "300", "400", "500", "600", "700"]),
        ((-0.13, 0.31), 5, "ru", ["-0,1", "0", "0,1", "0,2", "0,3"]),
        ((1000.0009, 1000.0031), 3, "en", ["1000.001", "1000.002", "1000.003"]),
        ((0, 4.2e-11), 3, "en", ["0", "2.0·10⁻¹¹", "4.0·10⁻¹¹"]),
    ],
)
def test_ticks_are_round(span, most, language, expected):
    assert [text for _, text in ticks(Axis(), span, most, language)] == expected


def test_an_axis_s_own_ticks_are_thinned_to_fit():
    axis = Axis(ticks=tuple(Tick(n, str(2020 + n)) for n in range(7)))
    assert ticks(axis, (1, 6), 3, "en") == [(1, "2021"), (3, "2023"), (5, "2025")]


def test_the_range_holds_limits_and_points_but_only_what_is_in_the_window():
    limit = Segment((0, 10), (2, 10), "action")
    chart = plot(Curve.through([0, 1, 2], [0, 1, 50]), limit, Points((Point(3, -9),)))
    x, y = ranges(chart)
    assert x == (0, 3)
    assert y == pytest.approx((-9, 50), abs=3)
    assert ranges(chart, Window((0, 1)))[1] == pytest.approx((0, 10), abs=0.5)


def test_a_single_point_has_room_around_it():
    (left, right), (low, high) = ranges(plot(Points((Point(2026, 0),))))
    assert left < 2026 < right
    assert low < 0 < high


def test_zooming_and_panning_stay_within_the_whole():
    assert zoomed((0, 100), (0, 100), 2) == (25, 75)
    assert zoomed((25, 75), (0, 100), 1, shift=0.2) == (35, 85)
    assert zoomed((25, 75), (0, 100), 1, shift=-3) == (0, 50)
    assert zoomed((60, 90), (0, 100), 0.1) == (0, 100)


def test_a_reduced_curve_keeps_a_pulse_of_one_point():
    y = np.zeros(100_000)
    y[31_337], y[70_001] = 5, -2
    reduced = Curve(np.arange(100_000.0), y).reduced((0, 1e5), 200)
    assert len(reduced.x) <= 400
    assert (reduced.y.min(), reduced.y.max()) == (-2, 5)
    assert reduced.x[reduced.y.argmax()] == pytest.approx(31_337, abs=500)


def test_a_short_curve_is_only_cut_to_the_span():
    reduced = Curve.through([0, 2, 4], [0, 4, 0]).reduced((1, 9), 50)
    assert (reduced.x.tolist(), reduced.y.tolist()) == ([1, 2, 4], [2, 4, 0])
