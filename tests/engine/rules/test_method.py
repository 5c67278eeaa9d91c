"""PND F 13.1.7-97 alone and on the accuracy route, and typed indicators."""

from datetime import date

import pytest

from tests.engine.rules.judging import SCATTERED, codes, found, result, verdict
from tests.jobs import job_data

A = "method.analytes.0."
BY_METHOD = {"detectors": None, "method": job_data("accuracy")["method"]}
BY_INDICATORS = {"detectors": None, "method": job_data("indicators")["method"]}


def calibration(*coefficients):
    levels = enumerate(coefficients, start=1)
    return [{"concentration": index, "area": [index * one] * 3} for index, one in levels]


# Each gives its result the value `x`, %.
CHECKS = {
    "signal_range": lambda x: {A + "recheck.0.area": [100 - x / 2, 100, 100 + x / 2]},
    "calibration_range": lambda x: {A + "calibration": calibration(1e4 - 50 * x, 1e4 + 50 * x)},
    "calibration_shift": lambda x: {A + "recheck": calibration(1e4, 1e4 + 100 * x)},
    "parallel_difference": lambda x: {A + "control.measured": [50 + x / 4, 50 - x / 4]},
    "bias": lambda x: {A + "control.measured": [49 + x / 2, 51 + x / 2]},
}


@pytest.mark.parametrize(
    ("name", "within", "beyond", "on_accuracy_route"),
    [
        ("signal_range", 15, 15.001, "incomplete"),
        ("calibration_range", 15, 15.001, "incomplete"),
        ("calibration_shift", 15, 15.001, "incomplete"),
        ("calibration_shift", -15, -15.001, "incomplete"),
        ("parallel_difference", 19.999, 20, "unfit"),
        ("bias", 25, 25.001, "unfit"),
        ("bias", -25, -25.001, "unfit"),
    ],
)
def test_pnd_section_ii_norms(name, within, beyond, on_accuracy_route):
    findings = found("control", CHECKS[name](within))
    one, expected = result(findings, name), abs(within) if name == "bias" else within
    assert (findings.verdict, one.subject, one.unit) == ("fit", "benzene", "%")
    assert one.value == pytest.approx(expected)
    assert verdict("accuracy", CHECKS[name](within)) == "fit"
    assert verdict("control", CHECKS[name](beyond)) == "unfit"
    assert verdict("accuracy", CHECKS[name](beyond)) == on_accuracy_route


def test_a_control_sample_measured_on_a_bad_calibration_is_no_failure():
    assert verdict("accuracy", CHECKS["bias"](40), CHECKS["calibration_range"](30)) == "incomplete"


@pytest.mark.parametrize(
    ("absent", "alone", "on_accuracy_route"),
    [
        (["recheck"], "fit", "fit"),
        (["calibration", "recheck"], "fit", "fit"),
        (["control"], "fit", "incomplete"),
        (["calibration"], "incomplete", "incomplete"),
        (["calibration", "recheck", "control"], "incomplete", "incomplete"),
    ],
)
def test_alone_any_checks_serve_and_the_accuracy_route_needs_control(
    absent, alone, on_accuracy_route
):
    changes = {A + key: None for key in absent}
    assert (verdict("control", changes), verdict("accuracy", changes)) == (alone, on_accuracy_route)


@pytest.mark.parametrize("name", ["control", "accuracy"])
def test_typed_indicators_do_not_stand_in_for_the_methods_own_checks(name):
    assert verdict(name, BY_INDICATORS, {"method.name": "pnd-f-13.1.7"}) == "incomplete"


def test_routine_control_is_not_passed_by_another_methods_indicators():
    assert verdict("control", BY_INDICATORS) == "incomplete"


def test_pnd_11_3_a_given_coefficient_replaces_the_calibrations_mean():
    assert result(found("control"), "calibration_shift").value == pytest.approx(-8)
    given = found("control", {A + "coefficient": 8_400})
    assert (given.verdict, result(given, "calibration_shift").value) == ("unfit", pytest.approx(25))


def test_pnd_11_3_one_recheck_solution_is_a_remark_and_two_injections_are_too_few():
    findings = found("control", {A + "recheck.1": None})
    assert (findings.verdict, codes(findings.remarks)) == ("fit", {"note.recheck_solutions"})
    assert verdict("control", {A + "recheck.0.area": [104, 105]}) == "incomplete"
    assert verdict("control", {A + "control.measured": [44]}) == "incomplete"


def test_pnd_a_result_has_a_quarter_for_uncertainty_and_a_recheck_lasts_a_quarter_year():
    findings = found("control")
    assert findings.analytes[0].measured == [(45, 11.25)]
    assert (findings.recheck_due, findings.valid_until) == (date(2026, 8, 14), None)


@pytest.mark.parametrize(
    ("typed", "subject"),
    [
        ("ТОЛУОЛ", "toluene"),
        ("Стирол", "styrene"),
        ("о-ксилол", "o-xylene"),
        ("м-ксилол", "m-xylene"),
        ("P-xylene", "p-xylene"),
        ("м-,п-ксилолы", "mp-xylenes"),
    ],
)
def test_pnd_analytes(typed, subject):
    assert result(found("control", {A + "substance": typed}), "bias").subject == subject


@pytest.mark.parametrize("name", ["gost", "jetchrom", "flexar", "pgc5009"])
@pytest.mark.parametrize("kind", ["initial", "after-repair", "periodic"])
@pytest.mark.parametrize("route", [BY_METHOD, BY_INDICATORS], ids=["method", "indicators"])
def test_the_accuracy_route_is_for_periodic_verification_and_not_for_pgc5009(name, kind, route):
    allowed = kind == "periodic" and name != "pgc5009"
    assert verdict(name, route, {"kind": kind}) == ("fit" if allowed else "incomplete")


def test_a_route_that_is_not_allowed_cannot_give_unfit_either():
    assert verdict("accuracy", CHECKS["bias"](40), {"kind": "initial"}) == "incomplete"


def test_a_method_and_detectors_together_are_all_judged():
    method = {"method": job_data("accuracy")["method"]}
    assert verdict("gost", method) == "fit"
    assert verdict("gost", method, SCATTERED) == "unfit"
    assert (
        verdict("gost", {"method": job_data("accuracy", CHECKS["bias"](40))["method"]}) == "unfit"
    )
    assert verdict("gost", method, {"detectors.0.later": None}) == "incomplete"


@pytest.mark.parametrize(
    ("value", "expected"),
    [(-5.01, "unfit"), (-5, "fit"), (0, "fit"), (5, "fit"), (5.01, "unfit"), (None, "incomplete")],
)
def test_an_indicator_is_judged_by_magnitude(value, expected):
    assert verdict("indicators", {"method.indicators.0.result": value}) == expected
