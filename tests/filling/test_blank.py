import pytest

from engine.record import Baseline
from engine.schema import validate
from engine.units import unit
from fieldkit.filling.blank import fill_baseline, measure_blank, reopen_blank
from fieldkit.filling.model import Destination, Export
from fieldkit.filling.runs import open_run
from fieldkit.procedures import load_procedure
from fieldkit.readers.model import NO_ANSWERS
from tests.filling.runs import TIME, blank, injection, text
from tests.readers.samples import TOTALCHROM, refusal

IN_UV = Destination(unit("µV"))


def baseline(data, name, start=None, end=None):
    procedure = load_procedure(name)
    run = open_run(Export("blank.csv", data), NO_ANSWERS, IN_UV)
    measured = measure_blank(run, procedure, procedure.detectors[0], start, end)
    values = fill_baseline(measured, IN_UV).values
    return validate(Baseline, {key: value for key, value in values.items() if value is not None})


@pytest.mark.parametrize(
    ("procedure", "minutes", "has_noise", "drift_minutes"),
    [
        ("gost-8.485", 70, True, 60),
        ("gost-8.485", 59, True, None),
        ("flexar", 61, True, 60),
        ("flexar", 45, True, 30),
        ("flexar", 25, True, None),
        ("flexar", 19, False, None),
        ("jetchrom", 30, True, 20),
        ("jetchrom", 29, False, None),
        ("pgc5009", 2, True, None),
    ],
)
def test_each_procedure_s_least_lengths(procedure, minutes, has_noise, drift_minutes):
    found = baseline(blank(minutes), procedure)
    source = found.source
    assert found.noise == (pytest.approx(2000, rel=0.05) if has_noise else None)
    assert found.drift == (pytest.approx(12_000, rel=0.04) if drift_minutes else None)
    assert (source.start, source.end, source.doubts) == (0, minutes * 60, [])
    if drift_minutes:
        assert source.drift_end - source.drift_start == pytest.approx(drift_minutes * 60, abs=2)
        assert source.extrapolated == (drift_minutes < 60)


def test_jetchrom_takes_a_minute_from_the_tenth_on():
    data = blank(30, loud_until=480)
    assert baseline(data, "flexar").noise == pytest.approx(6000, rel=0.05)
    found = baseline(data, "jetchrom")
    assert found.noise == pytest.approx(2000, rel=0.05)
    assert found.source.noise_start >= 600
    assert found.source.noise_end - found.source.noise_start == pytest.approx(60)


def test_a_chosen_stretch_is_measured_and_opened_again():
    data, procedure = blank(70, loud_until=480), load_procedure("gost-8.485")
    found = baseline(data, "gost-8.485", start=540)
    assert found.noise == pytest.approx(2000, rel=0.05)
    assert found.source.chosen
    again = reopen_blank(data, found.source, procedure, procedure.detectors[0])
    (band,) = (layer for layer in again.plot().layers if layer.role == "noise")
    assert band.x[0] == pytest.approx(540, abs=1)
    assert band.high - band.low == pytest.approx(2, rel=0.05)


def test_a_choice_too_short_for_drift_gives_noise_alone():
    found = baseline(blank(70), "gost-8.485", 600, 1200)
    assert (found.noise, found.drift) == (pytest.approx(2000, rel=0.05), None)


def test_an_injection_given_as_a_blank_is_doubted():
    assert baseline(injection((60, 100)).data, "pgc5009").source.doubts == ["peaks"]


@pytest.mark.parametrize(
    ("data", "start", "code"),
    [
        (text(TIME, TIME * 0 + 5), None, "filling.flat"),
        (TOTALCHROM, None, "filling.no_trace"),
        (blank(2), 500, "signal.empty_stretch"),
        (text(TIME[:50], TIME[:50] % 1), None, "signal.record_short_for_noise"),
    ],
    ids=["flat", "report", "outside", "short"],
)
def test_what_gives_no_noise(data, start, code):
    problem = refusal(baseline, data, "pgc5009", start)
    assert (problem.code, problem.file) == (code, "blank.csv")
