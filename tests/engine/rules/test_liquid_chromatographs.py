"""The rules that are the JETchrom or the Flexar procedure's own."""

import pytest

from engine.message import Refusal
from tests.engine.rules.judging import D, about, codes, found, result, series, verdict
from tests.jobs import around, job_data

CONDUCTIVITY = {"detectors.0": None}


def value(name, result_name, *changes):
    return result(found(name, *changes), result_name).value


def test_jetchrom_footnote_2_the_cell_constant_stays_out_of_the_detection_limit():
    assert value("jetchrom", "noise", CONDUCTIVITY) == about(0.44 / 22)
    assert value("jetchrom", "drift", CONDUCTIVITY) == about(1.1 / 22)
    expected = 2 * 0.44 * 2e-4 * 0.05 / (1000 * 100 / 60 * 1.5)
    assert value("jetchrom", "detection_limit", CONDUCTIVITY) == about(expected)


def test_jetchrom_footnote_1_millivolts_need_a_scale_and_then_the_cell_constant():
    millivolts = CONDUCTIVITY | {D + "unit": "mV"}
    assert verdict("jetchrom", millivolts) == "incomplete"
    for scale in ("0.5 µS/cm/mV", "0,5 мкСм/(см·мВ)", "2 mV·cm/µS"):
        assert value("jetchrom", "noise", millivolts, {D + "scale": scale}) == about(0.22 / 22)


def test_jetchrom_7_2_7_the_detection_limit_has_its_own_injection():
    by_width = 2 * 0.002 * 1e-3 * 0.02 / (1000 * 2 * 0.1 * 1)
    several = {D + "detection": {"height": [1, 3], "width": [8, 4]}}
    only_area = {D + "detection": {"height": [2], "area": [24]}}
    assert verdict("jetchrom", {D + "detection": None}) == "incomplete"
    assert verdict("jetchrom", {D + "detection.width": None}) == "incomplete"
    assert value("jetchrom", "detection_limit", {D + "detection.area": [99]}) == about(by_width)
    assert value("jetchrom", "detection_limit", several) == about(by_width)
    assert value("jetchrom", "detection_limit", only_area) == about(by_width / 2)


def test_jetchrom_footnote_5_another_volume_goes_with_another_concentration():
    larger = {D + "sample.volume": "100 µl"}
    assert verdict("jetchrom", larger) == "incomplete"
    assert verdict("jetchrom", larger, {D + "sample.concentration": "2e-4 mg/cm3"}) == "fit"


def test_jetchrom_a_detection_limit_from_the_wrong_solution_is_no_failure():
    assert verdict("jetchrom", {D + "sample.concentration": "0.5 mg/cm3"}) == "incomplete"
    assert verdict("jetchrom", {D + "sample.substance": "glucose"}) == "incomplete"


def test_jetchrom_table_5_does_not_bind_with_preconcentration():
    concentrated = {D + "sample.preconcentration": True, D + "sample.volume": "5 ml"}
    dilute = {D + "sample.concentration": "1e-7 mg/cm3"}
    assert verdict("jetchrom", CONDUCTIVITY, concentrated, dilute) == "fit"
    assert verdict("jetchrom", concentrated, dilute) == "incomplete"


def test_jetchrom_table_5_is_assumed_once_the_substance_is_named():
    findings = found("jetchrom", {D + "sample": {"substance": "фенол"}})
    assert (findings.verdict, codes(findings.remarks)) == ("fit", {"note.assumed"})
    assert verdict("jetchrom", {D + "sample": None}) == "incomplete"


def test_jetchrom_table_5_another_flow_or_wavelength_is_a_remark():
    for departure in ({D + "sample.flow": "0.8 ml/min"}, {D + "regime.wavelength": 270}):
        findings = found("jetchrom", departure)
        assert (findings.verdict, codes(findings.remarks)) == ("fit", {"note.departure"})


def test_jetchrom_table_5_a_rezex_column_runs_at_75_degrees():
    glucose = {D + "model": "LS-131", D + "unit": "mV", D + "sample.substance": "glucose"}
    glucose |= {D + "sample.concentration": "0.18 mg/cm3", D + "regime.column_temperature": 75}
    assert not found("jetchrom", glucose).remarks


@pytest.mark.parametrize(
    ("kind", "scope", "expected"),
    [
        ("periodic", "Заявление владельца", "fit"),
        ("periodic", None, "incomplete"),
        ("initial", "Заявление владельца", "incomplete"),
        ("after-repair", "Заявление владельца", "incomplete"),
    ],
)
def test_jetchrom_1_3_one_channel_of_fuv_127_needs_the_owners_request(kind, scope, expected):
    job = {"kind": kind, "scope": scope, D + "model": "FUV-127", D + "channel": "absorbance"}
    other = job_data("jetchrom", job)["detectors"][0] | {"channel": "fluorescence", "unit": "RFU"}
    other |= {"sample": {"substance": "anthracene"}, "detection": {"area": [100]}}
    assert verdict("jetchrom", job) == expected
    assert verdict("jetchrom", job, {"detectors.1": other}) == "fit"


def test_jetchrom_7_3_needs_heights_in_the_first_series_and_only_areas_in_the_later():
    assert verdict("jetchrom", {D + "first.height": None}) == "incomplete"
    assert verdict("jetchrom", {D + "later.height": None, D + "later.retention": None}) == "fit"
    assert verdict("jetchrom", {D + "later.retention": [200] * 6}) == "fit"


@pytest.mark.parametrize("name", ["jetchrom", "flexar"])
def test_a_liquid_chromatograph_has_no_split_to_lighten_its_sample(name):
    with pytest.raises(Refusal) as refusal:
        found(name, {D + "sample.split": "1/10"})
    assert refusal.value.messages[0].place == ("detectors", 0, "sample", "split")


@pytest.mark.parametrize(
    ("name", "version", "expected"),
    [
        ("Chromera", "3.2.0", "fit"),
        ("Chromera", "3.2", "fit"),
        ("chromera", "3.10", "fit"),
        ("Chromera", "10.0", "fit"),
        ("Chromera", "3.1.99", "unfit"),
        ("Chromera", "3", "unfit"),
        ("TotalChrom", "6.3.2", "fit"),
        ("TotalChrom Navigator", "6.3.2.0646", "fit"),
        ("TotalChrom Navigator (Client/Server)", "6.3.10", "fit"),
        ("TotalChrom Navigator", "6.3.1.9999", "unfit"),
        ("TotalChrom", "4.1", "unfit"),
        ("Empower", "9.9", "incomplete"),
        ("Chromera", "последняя", "incomplete"),
        ("Chromera", None, "incomplete"),
        (None, "4.1", "incomplete"),
    ],
)
def test_flexar_6_2_2_versions_compare_part_by_part(name, version, expected):
    assert verdict("flexar", {"software.name": name, "software.version": version}) == expected


def test_flexar_6_2_2_holds_on_the_accuracy_route_and_in_a_hot_room():
    old, method = {"software.version": "3.1"}, job_data("indicators")["method"]
    assert verdict("flexar", old, {"conditions.0.temperature": 30}) == "unfit"
    assert verdict("flexar", old, {"detectors": None, "method": method}) == "unfit"


def test_flexar_table_4_fluorescence_noise_is_needed_but_not_judged():
    job = {D + "model": "FL", D + "unit": "FLu", D + "baseline": {"noise": 0.001}}
    job |= {D + "sample.concentration": "1e-8 g/ml"}
    findings = found("flexar", job)
    assert (findings.verdict, result(findings, "noise").status) == ("fit", "reported")
    assert "drift" not in {one.name for one in findings.results}
    assert verdict("flexar", job, {D + "baseline": None}) == "incomplete"


def test_flexar_6_2_4_takes_the_first_series_unless_there_is_a_detection_one():
    expected = 2 * 0.005 * 2e-8 / (10_000 / 60)
    own = {D + "detection": {"height": [500], "width": [10]}}
    assert value("flexar", "detection_limit", {D + "first.width": [99] * 6}) == about(expected)
    assert value("flexar", "detection_limit", own) == about(2 * expected)


def test_flexar_6_2_4_the_mean_of_an_unfinished_first_series_is_no_failure():
    faint = {D + "later": None}
    assert verdict("flexar", faint, series("first", 6, area=[1] * 6)) == "unfit"
    assert verdict("flexar", faint, series("first", 5, area=[1] * 5)) == "incomplete"


def test_flexar_scatter_from_the_wrong_solution_is_no_failure():
    scattered = {D + "first.area": around(10_000, 9, 6)}
    assert verdict("flexar", scattered) == "unfit"
    assert verdict("flexar", scattered, {D + "sample.volume": "5 µl"}) == "incomplete"
    assert verdict("flexar", scattered, {D + "sample.substance": "sucrose"}) == "incomplete"


def test_flexar_6_3_heights_and_later_retention_times_are_not_judged():
    wild = {D + "first.height": around(2000, 30, 6), D + "later.retention": [200, 200]}
    assert verdict("flexar", wild) == "fit"
