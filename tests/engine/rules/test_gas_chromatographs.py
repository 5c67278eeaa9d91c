"""The rules that are GOST 8.485-2013's or the PGC5009 procedure's own."""

import pytest

from engine.message import Refusal
from tests.engine.rules.judging import D, about, codes, found, result, series, verdict
from tests.jobs import around

PROPANE = {D + "sample": {"substance": "propane", "volume": "0.5 cm3", "fraction": 0.2}}
PROPANE_GRAMS = 0.5 * 0.01 * 100_000 * 44 * 0.2 / (8.3e6 * (21 + 273))


def mass(name, *changes):
    """From the detection limit: both jobs have noise 0.01 mV and area 10 000 mV·s."""
    return result(found(name, *changes), "detection_limit").value * 10_000 / (2 * 0.01)


@pytest.mark.parametrize(
    "limit", ["noise", "drift", "detection_limit", "rsd_retention", "rsd_area"]
)
def test_gost_every_limit_must_come_from_the_passport(limit):
    findings = found("gost", {f"{D}limits.{limit}": None})
    assert findings.verdict == "incomplete"
    assert (result(findings, limit).status, result(findings, limit).limit) == ("reported", None)


def test_gost_7_3_1_height_or_area_is_enough_and_each_with_a_limit_is_judged():
    by_height = {D + "limits.rsd_area": None, D + "limits.change_area": None}
    by_height |= {D + "limits.rsd_height": 1, D + "limits.change_height": 1}
    no_heights = {D + "first.height": None, D + "later.height": None}
    assert verdict("gost", by_height, {D + "first.area": around(10_000, 9, 8)}) == "fit"
    assert verdict("gost", no_heights) == "fit"
    assert verdict("gost", no_heights, {D + "limits.rsd_height": 1}) == "incomplete"
    assert verdict("gost", {D + "limits.rsd_height": 0.3}) == "unfit"
    assert verdict("gost", {D + "limits.change_height": 0.4}) == "unfit"
    assert verdict("gost", {D + "limits.change_retention": None}) == "incomplete"
    assert verdict("gost", {D + "limits.change_area": None}) == "incomplete"


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("initial", "fit"), ("after-repair", "incomplete"), ("periodic", "incomplete")],
)
def test_gost_table_1_only_a_new_instrument_is_spared_the_change_over_time(kind, expected):
    spared = {D + "later": None, D + "limits.change_area": None}
    assert verdict("gost", {"kind": kind}, spared) == expected


@pytest.mark.parametrize("which", ["first", "later"])
def test_gost_7_3_1_allows_ten_injections(which):
    mishap = {f"{D}{which}.exclude": [{"injection": 1, "reason": "Течь"}]}
    assert verdict("gost", series(which, 10)) == "fit"
    assert verdict("gost", series(which, 11)) == "incomplete"
    assert verdict("gost", series(which, 11), mishap) == "incomplete"


def test_gost_a_signal_in_amperes_needs_no_gain_and_one_in_volts_does():
    in_amperes = found("gost", {D + "unit": "pA", D + "gain": None})
    assert in_amperes.verdict == "fit"
    assert result(in_amperes, "noise").value == about(1e-14)
    assert result(in_amperes, "drift").value == about(2e-13)
    assert verdict("gost", {D + "gain": None}) == "incomplete"
    assert verdict("gost", {D + "model": "ECD", D + "gain": 1e-9}) == "incomplete"
    assert verdict("gost", {D + "model": "ECD", D + "unit": "pA", D + "gain": None}) == "fit"


def test_gost_a_falling_baseline_is_judged_by_magnitude():
    assert verdict("gost", {D + "baseline.drift": -0.4}) == "fit"
    assert verdict("gost", {D + "baseline.drift": -0.401}) == "unfit"


def test_gost_formula_6_needs_the_flow():
    limits = {"noise": "1 mV", "drift": "1 mV/h", "detection_limit": "1e-9 g/cm3"}
    job = {D + "model": "TCD", D + "gain": None}
    job |= {f"{D}limits.{name}": limit for name, limit in limits.items()}
    assert verdict("gost", job) == "incomplete"
    assert verdict("gost", job, {D + "sample.flow": "25 cm3/min"}) == "fit"


def test_gost_formula_8_takes_the_last_standing_reading_before_the_first_series():
    def reading(time, **more):
        return {"at": f"2026-05-12T{time}:00+03:00", "temperature": 24, "pressure": 97} | more

    others = {
        "conditions.2": reading("08:00"),
        "conditions.3": reading("09:45", withdrawn="Ошибка"),
        "conditions.4": reading("10:01"),
    }
    assert mass("gost", PROPANE, others) == about(PROPANE_GRAMS)
    assert verdict("gost", PROPANE, {"conditions.0": reading("10:01")}) == "incomplete"


def test_gost_formula_8_needs_the_time_of_the_series_at_initial_verification_too():
    assert verdict("gost", PROPANE, {"kind": "initial", D + "first.at": None}) == "incomplete"


def test_gost_formula_8_molar_masses():
    methane = {D + "sample.substance": "метан"}
    assert mass("gost", PROPANE, {D + "sample.substance": "Водород"}) == about(PROPANE_GRAMS / 22)
    assert verdict("gost", PROPANE, methane) == "incomplete"
    given = {D + "sample.molar_mass": 16}
    assert mass("gost", PROPANE, methane, given) == about(PROPANE_GRAMS * 16 / 44)


def test_gost_a_split_multiplies_the_mass():
    assert mass("gost", {D + "sample.split": "1/20"}) == about(5e-8)
    assert mass("gost", PROPANE, {D + "sample.split": 0.1}) == about(PROPANE_GRAMS / 10)
    with pytest.raises(Refusal, match="split_ambiguous"):
        found("gost", {D + "sample.split": "1:10"})


@pytest.mark.parametrize(
    "name", ["Parathion-methyl", "МЕТАФОС", "паратион-метил", "Паратионметил (метафос)"]
)
def test_gost_formula_7_counts_twelve_hundredths_of_parathion_methyl(name):
    assert mass("gost", {D + "sample.substance": name}) == about(1.2e-7)


def test_gost_a_near_miss_of_parathion_methyl_is_not_taken_for_another_substance():
    assert verdict("gost", {D + "sample.substance": "паратрион-метил"}) == "incomplete"


@pytest.mark.parametrize(
    ("pressure", "expected"),
    [(94.9, "incomplete"), (95, "fit"), (105, "fit"), (105.1, "incomplete")],
)
def test_gost_6_1_pressure_may_move_5_kpa(pressure, expected):
    assert verdict("gost", {"conditions.1.pressure": pressure}) == expected
    assert verdict("pgc5009", {"conditions.1.pressure": pressure}) == "fit"


@pytest.mark.parametrize(
    "departure",
    [
        {D + "regime.column_temperature": 200},
        {D + "regime.carrier": "argon"},
        {D + "sample.volume": "0.5 µl"},
        {D + "sample.concentration": "0.1 mg/cm3"},
        {D + "sample.substance": "декан"},
        {D + "baseline.filtered": False},
    ],
)
def test_gost_a_departure_from_typical_values_is_a_remark(departure):
    findings = found("gost", departure)
    assert (findings.verdict, len(findings.remarks)) == ("fit", 1)


# Seven values with mean 10 000 and Σd² = 2800, and one more by `excess`:
# G = 0.875·excess/√((2800 + 0.875·excess²)/7). For n = 8 the critical values are 2.126 and 2.274.
def with_eighth(excess, which="first"):
    areas = [10_000 + step for step in (-30, -20, -10, 0, 10, 20, 30, excess)]
    return series(which, 8, area=areas)


@pytest.mark.parametrize(
    ("excess", "remarks"),
    [
        (90, set()),  # G = 2.095
        (100, {"note.straggler"}),  # 2.154
        (-125, {"note.straggler"}),  # 2.255
        (140, {"note.outlier_harmless"}),  # 2.295
        (-140, {"note.outlier_harmless"}),
    ],
)
def test_gost_7_3_1_grubbs_marks_both_sides_and_drops_nothing(excess, remarks):
    findings = found("gost", with_eighth(excess))
    rsd = 100 * ((2800 + 0.875 * excess**2) / 7) ** 0.5 / (10_000 + excess / 8)
    assert (findings.verdict, codes(findings.remarks)) == ("fit", remarks)
    assert result(findings, "rsd_area").value == about(rsd)


def test_gost_7_3_1_a_straggler_that_fails_the_limit_is_unfit():
    assert verdict("gost", with_eighth(100), {D + "limits.rsd_area": 0.3}) == "unfit"


@pytest.mark.parametrize("which", ["first", "later"])
def test_gost_7_3_1_an_outlier_that_decides_a_status_waits_for_the_verifier(which):
    job = with_eighth(8_000, which)
    excluded = {f"{D}{which}.exclude": [{"injection": 8, "reason": "Выброс по Граббсу"}]}
    assert verdict("gost", job) == "incomplete"
    assert verdict("gost", job, {f"{D}{which}.keep": [8]}) == "unfit"
    assert verdict("gost", job, excluded) == "fit"


def test_gost_7_3_1_an_outlier_that_decides_nothing_does_not_hold_up_unfit():
    assert verdict("gost", with_eighth(140), {D + "limits.rsd_area": 0.1}) == "unfit"


def test_gost_7_3_1_rounded_retention_times_make_a_harmless_outlier():
    assert verdict("gost", series("first", 5, retention=[120, 120, 120, 120, 120.1])) == "fit"


def test_gost_7_2_6_a_detection_series_of_its_own_needs_five_injections():
    assert mass("gost", {D + "detection.area": [4_000, 6_000, 5_000, 5_000, 5_000]}) == about(2e-6)
    assert verdict("gost", {D + "detection.area": [10_000] * 4}) == "incomplete"


def test_pgc5009_formulas_2_and_3():
    hydrometer = {D + "sample.density": "0.862 g/cm3", D + "sample.density_temperature": 25}
    other_valve = {D + "sample.volume": "0.25 µl", D + "sample.split": "1/20"}
    assert mass("pgc5009", {D + "sample": None}) == about(0.125e-3 / 11 * 0.86709)
    assert mass("pgc5009", other_valve) == about(0.25e-3 / 20 * 0.86709)
    assert mass("pgc5009", hydrometer) == about(0.125e-3 / 11 * (0.862 + 0.00093 * 5))
    assert mass("pgc5009", {D + "sample.density": "866 kg/m3"}) == about(0.125e-3 / 11 * 0.866)
    assert verdict("pgc5009", {D + "sample.density_temperature": 25}) == "incomplete"
    assert verdict("pgc5009", {D + "sample.substance": "benzene"}) == "incomplete"


def test_pgc5009_7_2_3_noise_is_judged_only_against_the_manual():
    assert result(found("pgc5009"), "noise").status == "reported"
    assert verdict("pgc5009", {D + "limits.noise": "10 µV"}) == "fit"
    assert verdict("pgc5009", {D + "limits.noise": "9.9 µV"}) == "unfit"


@pytest.mark.parametrize(("part", "high"), [("detector", 300), ("injector", 450)])
def test_pgc5009_table_2_binds(part, high):
    place, failing = f"{D}regime.{part}_temperature", {D + "first.area": around(10_000, 4)}
    verdicts = [verdict("pgc5009", {place: one}) for one in (199.9, 200, high, high + 0.1)]
    assert verdicts == ["incomplete", "fit", "fit", "incomplete"]
    assert verdict("pgc5009", {place: 199}, failing) == "incomplete"


@pytest.mark.parametrize("kind", ["initial", "after-repair", "periodic"])
def test_pgc5009_table_1_has_the_48_hours_at_every_kind(kind):
    assert verdict("pgc5009", {"kind": kind}) == "fit"
    assert verdict("pgc5009", {"kind": kind, D + "later": None}) == "incomplete"
