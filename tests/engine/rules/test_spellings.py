"""What a job file may say, and what `check --json` answers."""

import json

import pytest

from engine.message import Refusal
from fieldkit.cli import run
from tests.engine.rules.judging import D, about, found, result
from tests.jobs import around, job_file


def figures(findings):
    return {(one.subject, one.name): one.value for one in findings.results}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("pgc5009", {D + "model": "пид", D + "unit": "мВ", D + "sample.substance": "ТОЛУОЛ"}),
        ("pgc5009", {D + "sample.volume": "0,125 мкл", D + "baseline.noise": "10 мкВ"}),
        ("pgc5009", {D + "sample.volume": "0,125·10⁻³ см³", D + "sample.split": 1 / 11}),
        ("pgc5009", {D + "limits.detection_limit": "3·10⁻¹¹ г/с", D + "limits.rsd_area": "1 %"}),
        ("pgc5009", {"conditions.0.pressure": "745 мм рт. ст.", "conditions.0.humidity": "45 %"}),
        ("pgc5009", {"conditions.0.temperature": "294 K", "conditions.1.temperature": "21,5 °С"}),
        ("pgc5009", {"marks": {"sticker": 17, "on_instrument": True, "in_passport": False}}),
        ("pgc5009", {"instrument.year": 2019, "instrument.units": "Блок 1, № 5"}),
        ("pgc5009", {"standards.0.kind": "instrument", "standards.0.serial": "12"}),
        (
            "pgc5009",
            {
                D + "first.time_unit": "min",
                D + "first.retention": around(2, 0.4),
                D + "first.area": around(10_000 / 60, 0.4),
            },
        ),
        ("gost", {D + "limits.noise": "0,02 пА", D + "limits.drift": "4·10⁻¹³ А/ч"}),
        ("gost", {D + "sample.concentration": "1000 мг/дм³", D + "sample.volume": "1 мм³"}),
        ("gost", {D + "baseline.drift": "200 мкВ/ч", "conditions.0.frequency": "50 Гц"}),
        ("jetchrom", {D + "model": "uvv-105М", D + "baseline.noise": "2·10⁻⁶ е.о.п."}),
        ("jetchrom", {D + "model": "Спектрофотометрический UVV-105M"}),
        ("jetchrom", {"detectors.1.unit": "мкСм/см", "detectors.1.channel": "Анионы"}),
        ("jetchrom", {"detectors.1.baseline.drift": "1,1 мкСм/(см·ч)"}),
        ("jetchrom", {"detectors.1.sample.substance": "Хлорид-ион"}),
        ("flexar", {D + "model": "uv-vis", D + "baseline.drift": "5e-5 Б/ч"}),
        ("flexar", {D + "sample.concentration": "1×10⁻⁶ г/мл", D + "sample.flow": "1 мл/мин"}),
        ("accuracy", {"method.name": "ПНД Ф 13.1.7-97"}),
        ("control", {"method.analytes.0.control.nominal": "50 мг/м³"}),
        ("control", {"method.analytes.0.calibration.0.concentration": "10 мг/дм³"}),
    ],
)
def test_another_spelling_gives_the_same_results(name, changes):
    findings = found(name, changes)
    assert findings.verdict == "fit"
    assert figures(findings) == about(figures(found(name)))


@pytest.mark.parametrize(
    "names",
    ["FID ПИД", "TCD ДТП", "TChD ДТХ", "PID ФИД", "ECD ЭЗД", "TID ТИД", "FPD ПФД", "MSD МСД"],
)
def test_gost_models_in_both_languages_and_any_case(names):
    for typed in names.swapcase().split():
        findings = found("gost", {"detectors": [{"model": typed}]})
        assert findings.detectors[0].subject == names.split()[0]


@pytest.mark.parametrize(
    ("model", "unit", "factor"),
    [
        ("PDA", "е.о.п.", 1),
        ("PDA", "мБ", 1e-3),
        ("PDA", "µAU", 1e-6),
        ("RI", "ед. рефр.", 1),
        ("RI", "nRIU", 1e-9),
        ("RI", "uRIU", 1e-6),
        ("FL", "о.е.ф.", 1),
        ("FL", "FLu", 1),
    ],
)
def test_signal_units_with_prefixes(model, unit, factor):
    findings = found("flexar", {D + "model": model, D + "unit": unit})
    assert result(findings, "noise").value == about(0.005 * factor)


@pytest.mark.parametrize(
    ("typed", "channel"), [("кондуктометрический", "anions"), ("Спектрофотометрический", None)]
)
def test_a_name_that_several_models_share_is_refused(typed, channel):
    with pytest.raises(Refusal) as refusal:
        found("jetchrom", {D + "model": typed, D + "channel": channel})
    assert refusal.value.messages[0].place == ("detectors", 0, "model")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        (
            "pgc5009",
            [
                ("FID", "noise", 0.01, "mV", None, "reported"),
                ("FID", "detection_limit", 0.86709e-9 / 44, "g/s", 3e-11, "pass"),
                ("FID", "change_height", 0.5, "%", 2, "pass"),
            ],
        ),
        (
            "gost",
            [
                ("FID", "noise", 1e-14, "A", 2e-14, "pass"),
                ("FID", "drift", 2e-13, "A/h", 4e-13, "pass"),
                ("FID", "rsd_height", 0.4, "%", None, "reported"),
            ],
        ),
        (
            "jetchrom",
            [
                ("UVV-105M", "noise", 2e-6, "AU", 3e-6, "pass"),
                ("UVV-105M", "detection_limit", 4e-10, "g/cm3", 6e-10, "pass"),
                ("CD-512/anions", "drift", 0.05, "µS/(cm·h)", 0.1, "pass"),
            ],
        ),
        ("accuracy", [("benzene", "bias", 10, "%", 25, "pass")]),
        ("indicators", [("МИ 1", "Смещение, %", -3, "", 5, "pass")]),
    ],
)
def test_results_in_json(tmp_path, capsys, name, rows):
    assert run(["check", str(job_file(tmp_path, name)), "--json"]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    keys = ("subject", "name", "value", "unit", "limit", "status")
    answered = [tuple(one[key] for key in keys) for one in results]
    for subject, result_name, value, *rest in rows:
        assert (subject, result_name, about(value), *rest) in answered
