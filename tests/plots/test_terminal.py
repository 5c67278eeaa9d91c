from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.signal.baseline import measure_drift, measure_noise
from engine.trace import Peak, Trace
from fieldkit.ascii import needs_ascii
from fieldkit.plots.frame import Window
from fieldkit.plots.model import Axis, Curve, Plot, Point, Points, Role, Segment, Tick
from fieldkit.plots.terminal import draw, plain
from fieldkit.plots.traces import blank, chromatogram

TIME = np.arange(6001) / 10
PEAK = Peak(300, 4e-5, 5e-4, 12, 270, 330, 0, 0)
RUN = Trace(TIME, 4e-5 * np.exp(-0.5 * ((TIME - 300) / 5) ** 2))
PLOT = chromatogram(RUN, [PEAK], "run.cdf", "µV", ["top"])


def places(lines, role):
    """The row and column of each character of a role, above the axis."""
    found = []
    for row, line in enumerate(lines):
        if plain(line).lstrip()[:1] in "└+":
            break
        roles = [run.role for run in line for _ in run.text]
        found += [(row, column) for column, one in enumerate(roles) if one == role]
    return found


def test_a_control_chart_in_ascii():
    years = tuple(Tick(year, str(year)) for year in (2024, 2026))
    layers = (
        Segment((2023, 1), (2027, 1), "centre"),
        Segment((2023, 4), (2027, 4), "action", "action limit"),
        Points((Point(2024, 2), Point(2026, 3, "last"))),
    )
    chart = Plot("Range", Axis("", (2023, 2027), years), Axis("%", (0, 4.9)), layers)
    assert [plain(line) for line in draw(chart, 26, 10, ascii_only=True)] == [
        "Range - %",
        " |",
        "4+========================",
        " |                  o last",
        "2+      o",
        " |------------------------",
        "0+",
        " +------+-----------+-----",
        "      2024        2026",
        "= action limit",
    ]


@pytest.mark.parametrize("ascii_only", [False, True])
def test_a_peak_stands_between_its_bounds(ascii_only):
    lines = draw(PLOT, 80, 20, ascii_only=ascii_only)
    top = min(places(lines, "signal"))[1]
    left, right = sorted({column for _, column in places(lines, "bound")})
    assert abs(top - (left + right) / 2) <= 1
    assert right - left == pytest.approx(0.1 * 70, abs=1.5)
    assert all(left <= column <= right for _, column in places(lines, "baseline"))
    text = "\n".join(map(plain, lines))
    assert text.isascii() == ascii_only
    assert ("4.0e-5" if ascii_only else "4.0·10⁻⁵") in text


def test_zooming_spreads_the_bounds():
    lines = draw(PLOT, 80, 20, Window((260, 340)))
    left, right = sorted({column for _, column in places(lines, "bound")})
    assert right - left == pytest.approx(0.75 * 70, abs=2)


@pytest.mark.parametrize("ascii_only", [False, True])
def test_roles_differ_without_colour(ascii_only):
    roles = get_args(Role)
    layers = tuple(Segment((0, y), (1, y), role) for y, role in enumerate(roles))
    chart = Plot("", Axis(), Axis(), layers)
    lines = draw(chart, 30, 30, ascii_only=ascii_only)
    characters = {run.role: run.text[0] for line in lines for run in line if run.role}
    assert len(set(characters.values())) == len(roles)


def test_a_blank_shows_its_noise_drift_and_pulse():
    signal = np.sin(TIME) + TIME / 100
    signal[4000] += 30
    trace = Trace(TIME, signal)
    chart = blank(trace, measure_noise(trace), measure_drift(trace, shortest=600), "", "mV")
    lines = draw(chart, 100, 40, language="ru")
    assert places(lines, "noise")
    assert places(lines, "drift")
    ((row, column),) = places(lines, "pulse")
    assert row <= 3
    assert column == pytest.approx(100 * 400 / 600, abs=3)
    assert "исключённый импульс" in plain(lines[-1])


values = st.floats(-1e40, 1e40)


@given(
    st.integers(0, 90),
    st.integers(0, 30),
    st.lists(values, max_size=5),
    st.none() | st.tuples(values, values),
    st.text(max_size=20),
)
def test_any_plot_fills_its_box_exactly(width, height, ys, span, title):
    points = Points(tuple(Point(x, y, title) for x, y in enumerate(ys)), label=title)
    chart = Plot(title, Axis(title), Axis(), (Curve.through(range(len(ys)), ys), points))
    lines = draw(chart, width, height, Window(span))
    assert [sum(len(run.text) for run in line) for line in lines] == [width] * height
    assert not any(set("\n\r\x1b") & set(plain(line)) for line in lines)


def test_who_needs_ascii(monkeypatch):
    monkeypatch.delenv("FIELDKIT_ASCII", raising=False)
    assert [needs_ascii(one) for one in ("UTF-8", "cp866", None)] == [False, True, True]
    monkeypatch.setenv("FIELDKIT_ASCII", "1")
    assert needs_ascii("utf-8")
