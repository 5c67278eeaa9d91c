import pytest

from fieldkit import drafts
from fieldkit.entry import advice, progress
from fieldkit.language import say
from fieldkit.store.folder import Store
from tests.jobs import around, draft
from tests.screens.kit import set_clock

WAITING = {"detectors.0.later": None, "conditions.1": None}


def said(verification, step):
    return say(advice.queries(verification, verification.findings.step(step, 0)))


@pytest.mark.parametrize(
    ("now", "step"),
    [("2026-05-14T09:59:59+03:00", None), ("2026-05-14T07:00:00+00:00", "conditions")],
)
def test_the_second_series_is_next_only_once_it_is_due(monkeypatch, now, step):
    set_clock(monkeypatch, now)
    found = progress.next_step(draft(Store(), "pgc5009", WAITING))
    assert (found and found.name) == step


def test_a_clock_set_back_is_noticed_then_and_afterwards(monkeypatch):
    set_clock(monkeypatch, "2026-05-12T10:00:00+03:00")
    waiting = draft(Store(), "pgc5009", WAITING)
    set_clock(monkeypatch, "2026-05-12T07:00:00+00:00")
    assert advice.clock_warning(waiting) is None
    set_clock(monkeypatch, "2026-05-10T10:00:00+03:00")
    assert advice.clock_warning(waiting).code == "wait.clock_behind"
    changed = drafts.enter(Store(), waiting, {("remarks",): "x"})
    set_clock(monkeypatch, "2026-05-14T10:00:00+03:00")
    assert advice.clock_warning(changed).code == "wait.clock_set_back"


def test_what_stands_in_the_way_is_said_before_the_first_injection(monkeypatch):
    set_clock(monkeypatch)
    changes = {"detectors.0.first": None, "checks.trial": None, "date": "2026-05-12"}
    changes["standards.0.valid_until"] = "2026-05-13"
    text = said(draft(Store(), "pgc5009", WAITING | changes), "first")
    assert "before the wait, finish or mend: trial run" in text
    assert "expires on 13.05.2026, before the wait ends (14.05.2026 10:00)" in text


def test_a_time_that_has_not_come_is_queried(monkeypatch):
    set_clock(monkeypatch, "2026-05-12T09:40:00+03:00")
    assert "12.05.2026 10:00 has not come yet" in said(draft(Store(), "pgc5009", WAITING), "first")


def test_a_deviation_near_its_limit_gets_its_interval():
    # For n = 5 the tables of χ² give 0.599 s to 2.874 s.
    near = draft(Store(), "pgc5009", {"detectors.0.first.area": around(10_000, 0.9)})
    assert (
        said(near, "first") == "RSD of peak area: the 95 % interval is 0.54 to 2.6 % (advice only)"
    )


def test_a_detectors_own_point_of_safety_comes_before_its_set_up():
    ticked = ["interference", "solutions", "columns", "leaks", "safety", "earthing"]
    changes = {"checks.preparation": dict.fromkeys(ticked, True), "detectors": [{"model": "ECD"}]}
    one = draft(Store(), "gost", changes)
    assert progress.next_step(one, one.findings.step("detectors")).name == "preparation"
