import pytest

from fieldkit import drafts
from fieldkit.entry.series import SeriesEdits
from fieldkit.store.folder import Store
from tests.jobs import draft


def edited(verification, edit):
    changes = edit(SeriesEdits(verification.record, 0, "first"))
    return drafts.enter(Store(), verification, changes)


def first(verification):
    return verification.record.detectors[0].first


@pytest.fixture
def empty():
    return draft(Store(), "gost", {"detectors.0.first": None})


def test_a_cell_further_down_pads_the_columns(empty):
    one = edited(empty, lambda edits: edits.set_cell("area", 1, "10"))
    series = first(edited(one, lambda edits: edits.set_cell("height", 3, "2,5")))
    assert (series.area, series.height) == ([10, None, None], [None, None, 2.5])


def test_clearing_the_last_value_takes_the_series_time_with_it(empty):
    one = edited(empty, lambda edits: edits.set_cell("area", 2, "10"))
    assert first(one).at
    assert first(edited(one, lambda edits: edits.set_cell("area", 2, None))).dump() == {}


def test_deleting_a_row_renumbers_decisions_and_files():
    sources = [
        {"name": f"{n}.cdf", "sha256": f"{n}" * 64, "injection": n, "figures": "ours"}
        for n in (1, 2, 3)
    ]
    series = {"area": [10, 20, 30, 40, 50], "keep": [1, 4], "sources": sources}
    series["exclude"] = [{"injection": 2, "reason": "a"}, {"injection": 5, "reason": "b"}]
    before = draft(Store(), "gost", {"detectors.0.first": series})
    after = first(edited(before, lambda edits: edits.delete(2)))
    assert (after.area, after.keep) == ([10, 30, 40, 50], [1, 3])
    assert [(one.injection, one.reason) for one in after.exclude] == [(4, "b")]
    files = [(one.injection, one.name, one.edited) for one in after.sources]
    assert files == [(1, "1.cdf", False), (2, "3.cdf", False)]


def test_an_injection_has_one_decision_at_a_time():
    kept = edited(draft(Store(), "gost"), lambda edits: edits.keep(2))
    excluded = edited(kept, lambda edits: edits.exclude(2, "leak"))
    assert (first(kept).keep, first(excluded).keep) == ([2], [])
    assert first(edited(excluded, lambda edits: edits.count_again(2))).exclude == []
