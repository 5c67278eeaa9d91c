"""Which controls a record's charts hold, and how they are drawn."""

from datetime import UTC, datetime, timedelta
from itertools import count

import pytest

from fieldkit import clock, drafts, sealing
from fieldkit.control_charts import charts_for
from fieldkit.language import say
from fieldkit.plots.charts import chart_plot
from fieldkit.plots.model import Curve, Points
from tests.jobs import draft, sealed
from tests.protocols.records import control_on, pdf_pages, text_of


@pytest.fixture(autouse=True)
def ticking(monkeypatch):
    start, minutes = datetime(2026, 12, 1, tzinfo=UTC), count()
    monkeypatch.setattr(clock, "now", lambda: start + timedelta(minutes=next(minutes)))


def bias_chart(store, one):
    (benzene,) = charts_for(store, one)
    return next(chart for chart in benzene.charts if chart.name == "bias")


def biases(store, one):
    return [round(point.value, 6) for point in bias_chart(store, one).points]


def test_a_chart_has_the_instruments_sealed_controls_up_to_this_one(store):
    control_on(store, "03-01", (51, 51))
    control_on(store, "01-01", (49, 49))
    control_on(store, "02-01", (40, 40), make=draft)
    control_on(store, "02-01", (41, 41), changes={"instrument.serial": "0072"})
    this = control_on(store, "03-01", (52, 52))
    control_on(store, "03-01", (53, 53))
    control_on(store, "04-01", (54, 54))
    assert biases(store, this) == [-2, 2, 4]
    assert biases(store, control_on(store, "05-01", (55, 55), make=draft)) == [-2, 2, 4, 6, 8, 10]


def test_revisions_of_one_control_give_one_point(store):
    old = control_on(store, "01-01", (49, 49))
    revision = sealing.amend(store, old.id, "описка")
    place = ("method", "analytes", 0, "control", "measured")
    revision = drafts.enter(store, revision, {place: [48, 48]})
    assert biases(store, revision) == [-4]
    new = sealing.seal(store, revision.id)
    assert (biases(store, old), biases(store, new)) == ([-2], [-4])
    assert biases(store, control_on(store, "02-01", (50, 50))) == [-4, 0]


def test_each_solution_is_a_point_and_an_empty_chart_is_left_out(store):
    (benzene,) = charts_for(store, sealed(store, "control", {"method.analytes.0.control": None}))
    (chart,) = benzene.charts
    ranges = [4, 2000 / 1040, 20000 / 9600, 200 / 105, 20000 / 9200]
    assert [point.value for point in chart.points] == pytest.approx(ranges)
    assert charts_for(store, sealed(store, "pgc5009")) == []


def test_the_plot_has_both_limits_on_both_sides_and_labels_an_alarm(store):
    control_on(store, "01-01", (49, 49))
    plot = chart_plot(bias_chart(store, control_on(store, "02-01", (65, 65))), "бензол")
    lines = sorted((one.role, one.y[-1]) for one in plot.layers if isinstance(one, Curve))
    assert [role for role, _ in lines] == [*["action"] * 2, "centre", "signal", *["warning"] * 2]
    assert [level for _, level in lines] == pytest.approx([-25, 25, 0, 30, -50 / 3, 50 / 3])
    marks = [(p.x, p.label) for one in plot.layers if isinstance(one, Points) for p in one.points]
    assert marks == [(1, ""), (2, "!")]
    assert [say(tick.label) for tick in plot.x.ticks] == ["01.01.2026", "01.02.2026"]
    assert plot.y.range[0] < -30 < 30 < plot.y.range[1]


def test_the_report_draws_the_charts_and_says_what_they_signal(store):
    control_on(store, "01-01")
    one = control_on(store, "02-01", (65, 65))
    assert "| 2 | 0 | ±16,7 | ±25,0 | 30,0 | за пределом действия" in text_of(store, one)
    assert " ".join(pdf_pages(store, one)).count("дата контроля") == 2


def test_a_control_not_validly_measured_gives_no_signal_in_the_report(store):
    text = text_of(store, control_on(store, "02-01", (65, 65), draft, {"standards": None}))
    assert "| 30,0 | не оценивается" in text
    assert "не выполнен:" not in text
