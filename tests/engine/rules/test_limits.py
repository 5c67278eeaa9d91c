"""Every detector, channel and substance, at each limit of the reference tables and just beyond."""

import pytest

from fieldkit.selftest.reference import ABSENT, reference_figures, reference_tables
from tests.engine.rules.judging import D, about, found, result, series, verdict, waited
from tests.jobs import around

FIGURES = {one: reference_figures(reference_tables(one)) for one in ("jetchrom", "flexar")}
BEYOND = 1 + 1e-6


def figure(procedure, key, word=0):
    text = FIGURES[procedure].get(key, ABSENT)
    return None if text == ABSENT else float(text.split()[word])


def samples(procedure):
    return [key.removesuffix(".volume") for key in FIGURES[procedure] if key.endswith(".volume")]


CASES = [(one, sample, "detection_limit") for one in FIGURES for sample in samples(one)]
CASES += [
    ("jetchrom", sample, "preconcentrated_limit")
    for sample in samples("jetchrom")
    if figure("jetchrom", f"{sample}.preconcentrated_limit")
]


def limits_of(procedure, sample, limit_key):
    subject = sample.split(".")[0]
    names = ("noise", "drift", "signal_to_noise", "rsd_retention", "rsd_height", "rsd_area")
    limits = {one: figure(procedure, f"{subject}.limits.{one}") for one in (*names, "change_area")}
    limits["detection_limit"] = figure(procedure, f"{sample}.{limit_key}")
    return {name: limit for name, limit in limits.items() if limit}


def job_giving(procedure, sample, limit_key, wanted):
    """A detector whose results are `wanted`, by the documents' formulas turned round."""
    (subject, substance), jetchrom = sample.split("."), procedure == "jetchrom"
    model, _, channel = subject.partition("/")
    cell = figure(procedure, f"{subject}.cell_constant") or 1
    concentration, volume, flow = (
        figure(procedure, f"{sample}.{key}") for key in ("concentration", "volume", "flow")
    )
    grams = concentration * (1e-3 if jetchrom else 1) * volume * 1e-3
    noise = wanted.get("noise", 0.01) * cell
    detector = {
        "model": model,
        "channel": channel,
        "unit": FIGURES[procedure][f"{subject}.unit"],
        "sample": {
            "substance": substance,
            "concentration": f"{concentration} {'mg' if jetchrom else 'g'}/cm3",
            "volume": f"{volume} µl",
            "flow": f"{flow} cm3/min",
            "preconcentration": limit_key == "preconcentrated_limit",
        },
    }
    if "signal_to_noise" in wanted:
        detector["detection"] = {"signal_to_noise": [wanted["signal_to_noise"]]}
    else:
        height = 2 * noise * grams / (wanted["detection_limit"] * 0.2 * flow)
        detector["detection"] = {"time_unit": "min", "height": [height], "width": [0.2]}
        detector["baseline"] = {"noise": noise}
    if "drift" in wanted:
        detector["baseline"]["drift"] = wanted["drift"] * cell
    first = {
        name.removeprefix("rsd_"): around(100, value, 6)
        for name, value in wanted.items()
        if name.startswith("rsd_")
    }
    later = {"area": [100 - wanted["change_area"]] * 6, "continuous": True}
    detector |= {"first": first | {"at": "2026-05-12T10:00:00+03:00"}, "later": later}
    return {"detectors": [detector], "scope": "Один канал"} | waited(8 if jetchrom else 4)


def test_the_tables_have_every_detector_and_substance():
    assert len({one.split(".")[0].split("/")[0] for one in samples("jetchrom")}) == 14
    assert (len(samples("jetchrom")), len(samples("flexar")), len(CASES)) == (18, 9, 31)


@pytest.mark.parametrize(("procedure", "sample", "limit_key"), CASES)
def test_each_limit_passes_when_met_and_fails_just_beyond(procedure, sample, limit_key):
    limits = limits_of(procedure, sample, limit_key)
    findings = found(procedure, job_giving(procedure, sample, limit_key, limits))
    judged = {one.name: one for one in findings.results if one.status != "reported"}
    assert findings.verdict == "fit"
    assert {name: one.limit for name, one in judged.items()} == about(limits)
    assert {name: one.value for name, one in judged.items()} == about(limits)
    assert {one.subject for one in findings.results} == {sample.split(".")[0]}
    for name, limit in limits.items():
        worse = limit / BEYOND if name == "signal_to_noise" else limit * BEYOND
        findings = found(
            procedure, job_giving(procedure, sample, limit_key, limits | {name: worse})
        )
        failed = [one.name for one in findings.results if one.status == "fail"]
        assert (findings.verdict, failed) == ("unfit", [name])


@pytest.mark.parametrize("sample", samples("flexar"))
@pytest.mark.parametrize("key", ["concentration", "volume", "flow"])
def test_flexar_tables_2_and_5_bind_at_both_ends(sample, key):
    low, high = (figure("flexar", f"{sample}.{key}", word) for word in (0, 2))
    unit = FIGURES["flexar"][f"{sample}.{key}"].split()[-1]
    limits = limits_of("flexar", sample, "detection_limit")
    limits["detection_limit"] /= 1000
    job = job_giving("flexar", sample, "detection_limit", limits)
    verdicts = [
        verdict("flexar", job, {f"{D}sample.{key}": f"{value} {unit}"})
        for value in (low / BEYOND, low, high, high * BEYOND)
    ]
    assert verdicts == ["incomplete", "fit", "fit", "incomplete"]


@pytest.mark.parametrize("sample", samples("jetchrom"))
@pytest.mark.parametrize("key", ["concentration", "series_concentration"])
def test_jetchrom_table_5_amount_binds_within_a_tenth(sample, key):
    limits = limits_of("jetchrom", sample, "detection_limit")
    if "detection_limit" in limits:
        limits["detection_limit"] /= 2
    job = job_giving("jetchrom", sample, "detection_limit", limits)
    place = D + ("sample" if key == "concentration" else "series_sample") + ".concentration"
    nominal = figure("jetchrom", f"{sample}.{key}")
    verdicts = [
        verdict("jetchrom", job, {place: f"{nominal * share} mg/cm3"})
        for share in (0.899, 0.9, 1.1, 1.101)
    ]
    assert verdicts == ["incomplete", "fit", "fit", "incomplete"]


@pytest.mark.parametrize(
    ("parameter", "mean"), [("retention", 120), ("height", 2e3), ("area", 1e4)]
)
def test_pgc5009_7_3_2_and_7_3_3_judge_all_three_parameters(parameter, mean):
    def scatter(rsd):
        return verdict("pgc5009", {f"{D}first.{parameter}": around(mean, rsd)})

    def change(percent):
        return verdict("pgc5009", {f"{D}later.{parameter}": [mean * (1 + percent / 100)] * 5})

    assert [scatter(1), scatter(BEYOND)] == ["fit", "unfit"]
    assert [change(one) for one in (-2.001, -2, 2, 2.001)] == ["unfit", "fit", "fit", "unfit"]


def test_pgc5009_7_3_1_detection_limit():
    noise = 3e-11 * 10_000 / (2 * 0.125e-3 / 11 * 0.86709)
    assert verdict("pgc5009", {D + "baseline.noise": noise}) == "fit"
    assert verdict("pgc5009", {D + "baseline.noise": noise * BEYOND}) == "unfit"


# Noise is 0.01 mV, drift 0.2 mV/h, the mean area 10 000 mV·s, and the sample 1 µl of 1 mg/cm³.
GOST_DETECTORS = [
    ("FID", "heptane", {"gain": 1e9}, "A", 1e-14, 2e-13, "2e-12 g/s"),
    ("PID", "benzene", {"gain": "1e10 В/А"}, "A", 1e-15, 2e-14, "2e-12 g/s"),
    ("TID", "parathion-methyl", {"gain": 1e9}, "A", 1e-14, 2e-13, "2.4e-13 g/s"),
    ("FPD", "метафос", {"gain": 1e7}, "A", 1e-12, 2e-11, "2.4e-13 g/s"),
    ("ECD", "lindane", {"gain": 2e-9, "output_voltage": "4 V"}, "A", 5e-15, 1e-13, "2e-12 g/s"),
    ("TCD", "heptane", {"gain": None}, "V", 1e-5, 2e-4, "4e-12 g/cm3"),
    ("TChD", "heptane", {"gain": 10}, "V", 1e-6, 2e-5, "4e-12 g/cm3"),
]


@pytest.mark.parametrize("row", GOST_DETECTORS, ids=lambda row: row[0])
def test_gost_formulas_1_to_7_against_the_passport(row):
    model, substance, amplifier, unit, noise, drift, detection = row
    passport = {
        "noise": (noise, unit),
        "drift": (drift, f"{unit}/h"),
        "detection_limit": (float(detection.split()[0]), detection.split()[1]),
    }
    job = {D + "model": model, D + "sample.substance": substance, D + "sample.flow": "30 ml/min"}
    job |= {D + key: value for key, value in amplifier.items()}
    job |= {f"{D}limits.{name}": f"{value} {unit}" for name, (value, unit) in passport.items()}
    findings = found("gost", job)
    assert findings.verdict == "fit"
    for name, (value, unit) in passport.items():
        one = result(findings, name)
        assert (one.subject, one.value, one.unit) == (model, about(value), unit)
        assert verdict("gost", job, {f"{D}limits.{name}": f"{value / BEYOND} {unit}"}) == "unfit"


MSD = {
    D + "model": "МСД",
    D + "unit": "counts",
    D + "gain": None,
    D + "baseline": None,
    D + "sample": None,
    D + "limits": {"signal_to_noise": 100, "rsd_retention": 1, "rsd_area": 2},
    D + "limits.change_retention": 2,
    D + "limits.change_area": 5,
    D + "detection.signal_to_noise": [90, 95, 100, 105, 110],
} | waited(8)


def test_gost_7_2_7_msd_is_judged_by_the_mean_of_five_ratios_and_waits_8_hours():
    ratios = D + "detection.signal_to_noise"
    findings = found("gost", MSD)
    assert findings.verdict == "fit"
    assert not {"noise", "drift", "detection_limit"} & {one.name for one in findings.results}
    assert verdict("gost", MSD, {ratios: [90, 95, 100, 105, 109.9]}) == "unfit"
    assert verdict("gost", MSD, {ratios: [500] * 4}) == "incomplete"
    assert verdict("gost", MSD, {ratios: [5] * 4}) == "incomplete"
    assert verdict("gost", MSD, waited(7.99)) == "incomplete"
    assert verdict("gost", MSD, waited(12.1), series("later", 5, area=[2e4] * 5)) == "incomplete"
