"""How a verdict is reached, under any procedure."""

from datetime import date

import pytest

from engine.message import Refusal
from tests.engine.rules.judging import SCATTERED, D, codes, found, result, series, verdict, waited
from tests.jobs import NAMES, around, job_data

WAITS = {"pgc5009": 48, "gost": 48, "jetchrom": 8, "flexar": 4}
ROOMS = {
    "pgc5009": {"temperature": (18, 28), "humidity": (30, 80), "pressure": (84, 106.7)},
    "gost": {"temperature": (15, 25), "humidity": (30, 80), "pressure": (84, 106)}
    | {"voltage": (215, 225), "frequency": (49, 51)},
    "jetchrom": {"temperature": (15, 25), "humidity": (20, 90), "pressure": (84, 106.7)}
    | {"voltage": (187, 242), "frequency": (49, 51)},
    "flexar": {"temperature": (15, 25), "humidity": (None, 80)},
}
HOT = {"conditions.1.temperature": 35}
EXPIRED = {"standards.0.valid_until": "2026-05-13"}


def everywhere(condition, value):
    return {f"conditions.{index}.{condition}": value for index in (0, 1)}


def places(data, prefix=""):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield f"{prefix}{key}"
        if isinstance(value, dict) or (isinstance(value, list) and isinstance(value[0], dict)):
            yield from places(value, f"{prefix}{key}.")


GAS = {D + "sample": {"substance": "propane", "volume": "0.5 cm3", "fraction": 0.2}}
VARIANTS = [(name, {}) for name in WAITS] + [("gost", GAS), ("gost", GAS | {"kind": "initial"})]


@pytest.mark.parametrize(("name", "changes"), VARIANTS)
def test_no_missing_entry_leaves_a_fit_detector_with_a_result_unjudged(name, changes):
    def judged_names(findings):
        return {one.name for one in findings.results if one.limit and one.detector == 0}

    whole = found(name, changes)
    assert whole.verdict == "fit"
    for place in places(job_data(name, changes)):
        if place in ("procedure", "detectors.0"):
            continue
        try:
            findings = found(name, job_data(name, changes), {place: None})
        except Refusal:
            continue
        if findings.verdict == "fit":
            assert judged_names(findings) == judged_names(whole), place


def test_a_limit_that_has_lost_its_result_stands_in_the_way_of_fit(monkeypatch):
    monkeypatch.setattr("engine.operations.characteristics.detection_limit", lambda run: [])
    assert verdict("pgc5009") == "incomplete"


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("group", ["inspection", "trial"])
def test_a_failed_inspection_or_trial_is_unfit_whatever_else_is_wrong(name, group):
    nothing = {"detectors": None, "method": None}
    assert verdict(name, {f"checks.{group}": False}, HOT, EXPIRED, nothing) == "unfit"


def test_checks_may_be_answered_item_by_item():
    items = {"completeness": True, "mechanisms": True, "marking": True}
    assert verdict("gost", {"checks.inspection": items}) == "fit"
    assert verdict("gost", {"checks.inspection": {"marking": True}}) == "incomplete"
    assert verdict("gost", {"checks.inspection": {"marking": False}}) == "unfit"


@pytest.mark.parametrize("name", WAITS)
@pytest.mark.parametrize("answer", [False, None])
def test_unconfirmed_preparation_is_incomplete(name, answer):
    assert verdict(name, {"checks.preparation": answer}) == "incomplete"


def test_a_valid_failure_is_unfit_with_later_steps_not_done():
    undone = {D + "later": None, D + "baseline": None, "checks.trial": None}
    assert verdict("gost", SCATTERED, undone) == "unfit"
    assert (
        verdict("gost", {D + "baseline.noise": 1, D + "first": None, D + "later": None}) == "unfit"
    )


@pytest.mark.parametrize(
    "spoiler",
    [
        HOT,
        EXPIRED,
        {"standards": None},
        {"conditions": None},
        {"checks.preparation": None},
        series("first", 4, area=around(10_000, 9, 4)),
    ],
)
def test_a_failure_that_was_not_validly_measured_is_incomplete(spoiler):
    assert verdict("gost", SCATTERED) == "unfit"
    assert verdict("gost", SCATTERED, spoiler) == "incomplete"


@pytest.mark.parametrize("name", NAMES)
def test_no_detector_and_no_method_is_never_fit(name):
    assert verdict(name, {"detectors": None, "method": None}) == "incomplete"


def test_one_unfit_detector_of_two_makes_the_instrument_unfit():
    assert verdict("jetchrom", {"detectors.1.baseline.noise": 2, D + "later": None}) == "unfit"
    assert verdict("jetchrom", {"detectors.1.later": None}) == "incomplete"


@pytest.mark.parametrize(("excess", "expected"), [(5e-10, "fit"), (2e-9, "unfit")])
def test_the_allowance_at_a_limit_is_one_in_a_billion(excess, expected):
    assert verdict("gost", {D + "baseline.noise": 0.02 * (1 + excess)}) == expected


@pytest.mark.parametrize(
    ("name", "grown", "fallen"),
    [("pgc5009", 1, -1), ("gost", 1, -1), ("jetchrom", -1, 1), ("flexar", 1, 1)],
)
def test_a_change_has_the_sign_of_its_own_formula(name, grown, fallen):
    for area, expected in ((10_100, grown), (9_900, fallen)):
        findings = found(name, series("later", 6, area=[area] * 6))
        assert result(findings, "change_area").value == pytest.approx(expected)


@pytest.mark.parametrize("name", WAITS)
def test_the_later_scatter_is_only_advice(name):
    findings = found(name, series("later", 6, area=around(10_000, 9, 6)))
    assert findings.verdict == "fit"
    assert "advice.later_scatter" in codes(findings.notes)


@pytest.mark.parametrize(("name", "hours"), WAITS.items())
def test_the_wait_binds_and_only_the_gost_lets_it_be_shortened(name, hours):
    short, excuse = waited(hours - 1 / 3600), {D + "later.justification": "Заявка владельца"}
    assert verdict(name, waited(hours)) == "fit"
    assert verdict(name, short) == "incomplete"
    assert verdict(name, short, series("later", 6, area=[2e4] * 6)) == "incomplete"
    assert verdict(name, short, excuse) == ("fit" if name == "gost" else "incomplete")
    assert verdict(name, waited(-hours), excuse) == "incomplete"


@pytest.mark.parametrize(("name", "hours"), WAITS.items())
def test_a_change_that_fails_after_more_than_one_and_a_half_waits_is_incomplete(name, hours):
    drifted = series("later", 6, area=[2e4] * 6)
    assert verdict(name, drifted, waited(1.5 * hours)) == "unfit"
    assert verdict(name, drifted, waited(1.5 * hours + 0.01)) == "incomplete"
    assert verdict(name, waited(5 * hours)) == "fit"


@pytest.mark.parametrize("answer", [None, False])
def test_the_run_must_be_confirmed_as_continuous(answer):
    unconfirmed = {D + "later.continuous": answer}
    assert verdict("gost", unconfirmed) == "incomplete"
    assert verdict("gost", unconfirmed, series("later", 5, area=[2e4] * 5)) == "incomplete"
    assert verdict("gost", unconfirmed, SCATTERED) == "unfit"


def test_the_wait_is_real_time_across_utc_offsets():
    assert verdict("pgc5009", {D + "later.at": "2026-05-14T07:00:00+00:00"}) == "fit"
    assert verdict("pgc5009", {D + "later.at": "2026-05-14T11:00:00+05:00"}) == "incomplete"


@pytest.mark.parametrize(
    ("name", "condition"), [(name, one) for name, room in ROOMS.items() for one in room]
)
def test_each_limited_condition_is_required_and_binds_at_both_ends(name, condition):
    low, high = ROOMS[name][condition]
    inside, outside = [low or 1, high], [None, high + 0.01, *([low - 0.01] if low else [])]
    assert {verdict(name, everywhere(condition, one)) for one in inside} == {"fit"}
    assert {verdict(name, everywhere(condition, one)) for one in outside} == {"incomplete"}


@pytest.mark.parametrize("name", ["pgc5009", "flexar"])
def test_a_condition_that_the_document_does_not_limit_is_free(name):
    assert verdict(name, everywhere("voltage", 110), everywhere("frequency", None)) == "fit"


def test_a_withdrawn_reading_no_longer_counts_either_way():
    withdrawn = {"conditions.1.withdrawn": "Открыли окно; серия повторена"}
    findings = found("gost", HOT, withdrawn)
    assert findings.verdict == "fit"
    assert {"advice.withdrawn", "advice.fresh_reading"} <= codes(findings.notes)
    assert verdict("gost", withdrawn, {"conditions.0.withdrawn": "Ошибка"}) == "incomplete"


def test_a_standard_serves_to_the_end_of_its_last_day():
    stale = {"name": "Весы", "number": "1", "valid_until": "2026-05-13"}
    assert verdict("gost", {"standards.0.valid_until": "2026-05-14"}) == "fit"
    assert verdict("gost", EXPIRED) == "incomplete"
    assert verdict("gost", EXPIRED, {"date": "2026-05-13"}) == "incomplete"
    assert verdict("gost", {"standards.1": stale}) == "incomplete"


@pytest.mark.parametrize(
    ("name", "which", "least"),
    [
        *[(name, which, 5) for name in ("pgc5009", "gost") for which in ("first", "later")],
        *[("jetchrom", "first", 6), ("jetchrom", "later", 6)],
        *[("flexar", "first", 6), ("flexar", "later", 2)],
    ],
)
def test_the_least_count_applies_to_the_injections_that_remain(name, which, least):
    mishap = {f"{D}{which}.exclude": [{"injection": 1, "reason": "Пузырь в шприце"}]}
    assert verdict(name, series(which, least)) == "fit"
    assert verdict(name, series(which, least - 1)) == "incomplete"
    assert verdict(name, series(which, least), mishap) == "incomplete"
    assert verdict(name, series(which, least + 1), mishap) == "fit"


def test_an_exclusion_that_changes_a_status_keeps_both_figures():
    spoilt = series("first", 6, area=[10_000] * 5 + [4_000])
    findings = found("pgc5009", spoilt, {D + "first.exclude": [{"injection": 6, "reason": "Течь"}]})
    assert verdict("pgc5009", spoilt) == "unfit"
    assert (findings.verdict, result(findings, "rsd_area").value) == ("fit", 0)
    assert result(findings, "rsd_area").with_excluded == pytest.approx(100 * 6e6**0.5 / 9000)


@pytest.mark.parametrize("name", WAITS)
def test_validity_is_a_year_less_a_day_unless_the_verifier_says(name):
    assert found(name).valid_until == date(2027, 5, 13)
    assert found(name, {"valid_until": "2026-11-13"}).valid_until == date(2026, 11, 13)
    assert found(name, {"checks.trial": False}).valid_until is None


def test_a_passport_tightens_a_fixed_limit_and_never_loosens_it():
    scattered = {D + "first.area": around(10_000, 1.5)}
    assert verdict("pgc5009", scattered, {D + "limits.rsd_area": 2}) == "unfit"
    assert verdict("pgc5009", {D + "limits.rsd_area": 0.3}) == "unfit"


def test_a_passport_limit_that_is_not_applied_is_pointed_out():
    findings = found("jetchrom", {D + "limits.change_height": 0.1})
    assert (findings.verdict, "advice.limit_unused" in codes(findings.notes)) == ("fit", True)
    assert "advice.limit_unused" not in codes(found("gost", {"kind": "initial"}).notes)


def test_a_quick_inspection_is_never_fit_but_can_be_sealed():
    findings = found("gost", {"kind": "inspection"})
    assert (findings.verdict, findings.conclusive) == ("incomplete", True)
