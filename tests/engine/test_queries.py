"""Likely slips, and early warnings."""

import pytest

from fieldkit.language import say
from tests.jobs import job_data, judged


def said(name, changes):
    findings = judged(name, {f"detectors.0.{key}": value for key, value in changes.items()})
    return [note.values["text"] for note in findings.notes if "text" in note.values]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"first.area.2": 100_000}, "query.off"),
        ({"first.height.2": 2}, "query.off"),
        ({"first.retention.2": 2}, "query.minutes"),
        ({"later.retention": [2.01] * 5}, "query.later_minutes"),
        ({"first.retention": [2] * 5, "later.retention": [2] * 5}, "query.time_unit"),
        ({"first.retention.1": 120, "first.height.1": 2000, "first.area.1": 1e4}, "query.repeat"),
    ],
)
def test_a_likely_slip_is_queried(changes, code):
    assert code in [note.code for note in said("pgc5009", changes)]


def test_a_copy_of_the_first_series_is_queried():
    first = job_data("pgc5009")["detectors"][0]["first"]
    notes = said("pgc5009", {f"later.{one}": first[one] for one in ("retention", "height", "area")})
    assert [note.code for note in notes] == ["query.repeat_of_first"] * 5


# With the other three at the mean, two values 2d apart give a deviation of d/√2: 1 % at d = 1.414.
@pytest.mark.parametrize(("areas", "hopeless"), [([98.6, 101.4], False), ([98.5, 101.5], True)])
def test_a_series_is_called_hopeless_only_when_it_is(areas, hopeless):
    notes = said("pgc5009", {"first": {"area": areas}, "later": None})
    warnings = [note for note in notes if note.code == "advice.hopeless"]
    assert bool(warnings) == hopeless
    assert not any("100" in say(warning) for warning in warnings)


def test_an_undecided_outlier_is_not_called_hopeless():
    codes = [note.code for note in said("gost", {"first.area.3": 12_000})]
    assert "advice.hopeless" not in codes
    kept = said("gost", {"first.area.3": 12_000, "first.keep": [4]})
    assert "advice.hopeless" in [note.code for note in kept]


@pytest.mark.parametrize(("answered", "queried"), [({}, False), ({"time_unit": "s"}, True)])
def test_early_peaks_are_believed_where_the_file_names_its_unit(answered, queried):
    source = {"name": "1.cdf", "sha256": "0" * 64, "injection": 1, "figures": "ours"} | answered
    notes = said("pgc5009", {"first.retention": [11] * 5, "first.sources": [source], "later": None})
    assert ("query.time_unit" in [note.code for note in notes]) == queried
