from copy import deepcopy
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.message import Failure, Refusal
from fieldkit import drafts, journal
from fieldkit.sealing import seal
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings
from fieldkit.verification import load
from tests.jobs import draft, prepared, sealed

NOISE, AREA = ("detectors", 0, "baseline", "noise"), ("detectors", 0, "first", "area")


def test_an_entry_is_on_disk_with_who_when_old_and_new(store):
    begun = draft(store)
    change_settings(store.home, verifier="Сменщик")
    drafts.enter(store, begun, {NOISE: "0,02"})
    again = load(Store(store.home), begun.id)
    entry = again.journal[-1]
    assert (entry.by, entry.action, entry.changes) == ("Сменщик", "enter", ((NOISE, 0.01, 0.02),))
    assert entry.at.utcoffset() is not None
    assert again.findings.verdict == "unfit"


@pytest.mark.parametrize("values", [{NOISE: "-1"}, {NOISE: "1 nA"}, {(*AREA, 5): 1}])
def test_a_refused_entry_changes_nothing(store, values):
    begun = draft(store)
    with pytest.raises(Refusal):
        drafts.enter(store, begun, values)
    assert load(store, begun.id).digest == begun.digest


def test_undo_goes_back_step_by_step_and_is_journalled(store):
    states = [draft(store)]
    for values in (
        {(*AREA, 1): 7},
        {("conditions", 0): None},
        {("method", "name"): "МИ"},
        {("standards", 1, "name"): "Весы"},
    ):
        states.append(drafts.enter(store, states[-1], values))
    current = states.pop()
    for earlier in reversed(states):
        current, _ = drafts.undo(store, current)
        assert current.record == earlier.record
    assert [entry.action for entry in current.journal] == ["begin", *["enter"] * 4, *["undo"] * 4]
    with pytest.raises(Failure, match="nothing_to_undo"):
        drafts.undo(store, current)


def test_a_second_copy_keeps_the_first_ones_entries(store):
    seen = draft(store)
    drafts.enter(store, seen, {(*AREA, 0): 9000})
    merged = drafts.enter(store, seen, {NOISE: 0.011}).record.detectors[0]
    assert (merged.first.area[0], merged.baseline.noise) == (9000, 0.011)
    for values in ({(*AREA, 0): 1}, {AREA: [1] * 5}, {("detectors", 0): None}):
        with pytest.raises(Failure, match="conflict"):
            drafts.enter(store, seen, values)
    with pytest.raises(Failure, match="changed"):
        drafts.undo(store, seen)


def test_an_index_that_another_copy_has_shifted_is_a_conflict(store):
    seen = draft(store)
    drafts.enter(store, seen, {("conditions", 0): None})
    with pytest.raises(Failure, match="conflict"):
        drafts.enter(store, seen, {("conditions", 0, "humidity"): 50})


def test_the_date_follows_the_last_measurement_but_not_other_entries(store):
    later = ("detectors", 0, "later", "at")
    current = drafts.enter(store, draft(store), {later: "2026-05-15T08:00:00+03:00"})
    assert current.record.date == date(2026, 5, 15)
    current = drafts.enter(store, current, {("date",): "14.05.2026"})
    assert drafts.enter(store, current, {NOISE: 0.011}).record.date == date(2026, 5, 14)


def test_a_retyped_figure_no_longer_passes_for_the_files(store):
    sources = [
        {"name": "run.cdf", "sha256": str(number) * 64, "injection": number, "figures": "ours"}
        for number in (1, 2)
    ]
    begun = draft(store, changes={"detectors.0.first.sources": sources})
    series = drafts.enter(store, begun, {(*AREA, 1): 9999}).record.detectors[0].first
    assert [source.edited for source in series.sources] == [False, True]


@pytest.mark.parametrize(("unit", "edited"), [("µV", True), ("мВ", False)])
def test_figures_put_in_another_unit_no_longer_pass_for_the_files(store, unit, edited):
    file = {"name": "run.cdf", "sha256": "1" * 64}
    changes = {
        "detectors.0.baseline.source": file | {"start": 0, "end": 60},
        "detectors.0.first.sources": [file | {"injection": 1, "figures": "ours"}],
    }
    changed = drafts.enter(store, draft(store, changes=changes), {("detectors", 0, "unit"): unit})
    detector = changed.record.detectors[0]
    assert (detector.baseline.source.edited, detector.first.sources[0].edited) == (edited, edited)


def recheck(day, **changes):
    analyte = {
        "substance": "бензол",
        "recheck": [{"concentration": 1, "area": [10_900, 11_000, 11_100]}],
    }
    return {"date": day, "method.analytes": [analyte]} | changes


def test_a_recheck_is_held_against_the_coefficient_last_sealed_for_the_instrument(store):
    calibration = sealed(store, "control")  # (10000 + 10400 + 9600) / 3 = 10000
    sealed(store, "control", {"instrument.serial": "72", "method.analytes.0.coefficient": 9000})
    draft(store, "control", {"date": "2026-06-01", "method.analytes.0.coefficient": 9000})
    spread = {"date": "2026-06-02", "method.analytes.0.calibration.0.area": [50, 51, 52]}
    assert sealed(store, "control", spread).findings.verdict == "unfit"
    found = draft(store, "control", recheck("2026-08-10"))
    assert found.findings.result("calibration_shift").value == pytest.approx(10)
    assert found.record.method.analytes[0].coefficient_from == calibration.number
    assert found.findings.recheck_due == date(2026, 11, 10)
    assert draft(store, "control", recheck("2026-05-13")).findings.verdict == "incomplete"
    other = drafts.enter(store, found, {("instrument", "serial"): "73"})
    assert other.findings.verdict == "incomplete"


def test_a_coefficient_is_not_taken_from_an_unfinished_calibration(store):
    sealed(store, "control")  # 10000
    cut_short = {
        "date": "2026-06-01",
        "checks.inspection": False,
        "method.analytes.0.calibration.2.area": [9500],  # The other two give 10200.
    }
    assert sealed(store, "control", cut_short).findings.verdict == "unfit"
    found = draft(store, "control", recheck("2026-08-10"))
    assert found.record.method.analytes[0].coefficient == pytest.approx(10_000)


def test_a_coefficient_is_not_taken_from_another_method(store):
    procedure, record = prepared("control", {"method.name": "ours"})
    ours = procedure.method.model_copy(update={"id": "ours"})
    seal(store, drafts.begin(store, procedure.model_copy(update={"method": ours}), record).id)
    assert draft(store, "control", recheck("2026-08-10")).findings.verdict == "incomplete"


_DATA = st.recursive(
    st.integers(0, 2),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from("abc"), inner),
    max_leaves=10,
)


@given(_DATA, _DATA)
def test_journalled_changes_replay_forwards_and_backwards(old, new):
    old, new = {"x": old}, {"x": new}
    changes, data = list(journal.differences(old, new)), deepcopy(old)
    for change in changes:
        journal.put(data, change.place, deepcopy(change.new))
    assert data == new
    for change in reversed(changes):
        journal.put(data, change.place, deepcopy(change.old))
    assert data == old
