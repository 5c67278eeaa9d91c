import json

import pytest

from fieldkit.cli import run
from fieldkit.history.search import read_archive
from fieldkit.history.trends import find_instrument, trend_plot, trend_table, trends
from fieldkit.plots.model import Points, Segment
from fieldkit.sealing import amend, seal
from fieldkit.store.folder import Store
from tests.history.years import sealed_in
from tests.jobs import around, draft, job_data


def trends_of(name, serial="0071"):
    archive = read_archive(store := Store())
    found, unreadable = trends(store, archive, find_instrument(archive, serial))
    assert unreadable == []
    return [one for one in found if one.latest.name == name]


@pytest.fixture
def ageing():
    """The scatter of areas grows, and the passport's limit is tightened from 2 % to 1.5 %."""
    store = Store()
    for year, rsd, limit in ((2026, 1.8, 1.5), (2024, 0.5, 2), (2025, 1.0, 2)):
        changes = {"detectors.0.first.area": around(10_000, rsd, 8)}
        last = sealed_in(store, year, "gost", changes | {"detectors.0.limits.rsd_area": limit})
    seal(store, amend(store, last.id, "опечатка").id)
    draft(store, "gost")
    sealed_in(store, 2025, "gost", {"instrument.serial": "00710"})


@pytest.mark.usefixtures("ageing")
def test_the_table_has_each_standing_record_against_its_own_limit():
    rows = trend_table(*trends_of("rsd_area")).rows
    assert [(row.cells[0], *row.cells[2:], row.alert) for row in rows] == [
        ("14.05.2024", "0.500 %", "≤ 2 %", "25.0", "pass", False),
        ("14.05.2025", "1.00 %", "≤ 2 %", "50.0", "pass", False),
        ("14.05.2026", "1.80 %", "≤ 1.5 %", "120", "FAIL", True),
    ]


@pytest.mark.usefixtures("ageing")
def test_the_plot_has_the_limits_and_marks_a_failure():
    plot = trend_plot(*trends_of("rsd_area"))
    measured, failed = (layer for layer in plot.layers if isinstance(layer, Points))
    assert [one.y for one in measured.points] == pytest.approx([0.5, 1, 1.8])
    assert [one.x for one in failed.points] == pytest.approx([2026 + 133 / 365])
    assert [one.start[1] for one in plot.layers if isinstance(one, Segment)] == [2, 2, 1.5]
    assert [tick.label for tick in plot.x.ticks] == ["2024", "2025", "2026", "2027"]
    change = trend_plot(*trends_of("change_area"))
    assert {one.start[1] for one in change.layers if isinstance(one, Segment)} == {5, -5}


@pytest.mark.usefixtures("ageing")
def test_the_command_prints_plots_and_json(capsys):
    assert run(["history", "0071", "--plot"]) == 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("RSD of peak area", "beyond the limit", "14.05.2024"))
    assert run(["history", "0071", "--json"]) == 0
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    statuses = [(one["date"][:4], one["status"]) for one in rows if one["name"] == "rsd_area"]
    assert statuses == [("2024", "pass"), ("2025", "pass"), ("2026", "fail")]


def test_figures_are_put_in_the_latest_unit_where_they_can_be():
    for year, unit in ((2024, "pA"), (2025, "V"), (2026, "mV")):
        sealed_in(Store(), year, "pgc5009", {"detectors.0.unit": unit})
    noise = {
        one.latest.unit: [seen.result.value for seen in one.observations]
        for one in trends_of("noise")
    }
    assert noise == {"mV": pytest.approx([10, 0.01]), "pA": pytest.approx([0.01])}


def test_two_detectors_of_one_model_stay_apart():
    second = job_data("gost", {"detectors.0.first.area": around(10_000, 1, 8)})["detectors"][0]
    sealed_in(Store(), 2026, "gost", {"detectors.1": second})
    assert [one.latest.value for one in trends_of("rsd_area")] == pytest.approx([0.4, 1])


def test_what_was_measured_in_a_hot_room_is_left_out():
    sealed_in(Store(), 2025)
    sealed_in(Store(), 2026, "gost", {"conditions.0.temperature": 35, "checks.trial": False})
    assert [seen.day.year for seen in trends_of("rsd_area")[0].observations] == [2025]


def test_a_shared_serial_number_needs_the_type(capsys):
    sealed_in(Store(), 2026, "gost")
    sealed_in(Store(), 2026, "flexar")
    assert run(["history", "0071"]) == 2
    assert "--type" in capsys.readouterr().err
    assert run(["history", "71"]) == 2
    assert run(["history", "0071", "--type", "FLEX"]) == 0
    assert capsys.readouterr().out.startswith("Flexar 0071")
