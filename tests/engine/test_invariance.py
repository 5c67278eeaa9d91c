"""What must never change a verdict: units, the order of injections, export and import."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.record import Record
from engine.schema import validate
from fieldkit.jobs.writing import job_text
from fieldkit.toml_files import parse_toml
from tests.jobs import job_data, judged, prepared

COLUMNS = ("retention", "height", "area")


@st.composite
def scattered(draw):
    """A job whose readings wander far enough to be fit, unfit or in doubt."""
    name = draw(st.sampled_from(["pgc5009", "gost", "jetchrom", "flexar"]))
    detector = job_data(name)["detectors"][0]
    size = draw(st.sampled_from([0.002, 0.01, 0.05]))
    for series in ("first", "later"):
        for column in COLUMNS:
            values = detector[series][column]
            detector[series][column] = [v * (1 + draw(st.floats(-size, size))) for v in values]
    detector["baseline"]["noise"] *= draw(st.sampled_from([0.5, 1, 3]))
    return name, detector


def outcome(name, detector):
    findings = judged(name, {"detectors.0": detector})
    judged_results = [one for one in findings.results if one.limit]
    statuses = [(one.name, one.status, one.valid) for one in judged_results]
    return findings.verdict, statuses, [one.value for one in judged_results]


def assert_same(one, other):
    assert one[:2] == other[:2]
    for (name, *_), a, b in zip(one[1], one[2], other[2], strict=True):
        assert a == pytest.approx(b, rel=1e-7, abs=1e-9 if name.startswith("change") else 0)


@settings(max_examples=40)
@given(scattered(), st.randoms(use_true_random=False))
def test_the_order_of_injections_changes_nothing(job, random):
    name, detector = job
    before = outcome(name, detector)
    for series in ("first", "later"):
        order = list(range(len(detector[series]["area"])))
        random.shuffle(order)
        for column in COLUMNS:
            detector[series][column] = [detector[series][column][index] for index in order]
    assert_same(before, outcome(name, detector))


@settings(max_examples=40)
@given(
    scattered(),
    st.sampled_from([("", 1e-3), ("µ", 1e3), ("n", 1e6)]),
    st.sampled_from([("first",), ("later",), ("first", "later")]),
)
def test_units_change_nothing(job, prefix, in_minutes):
    name, detector = job
    before, (letter, scale) = outcome(name, detector), prefix
    detector["unit"] = letter + detector["unit"].removeprefix("m")
    for key in detector["baseline"].keys() & {"noise", "drift"}:
        detector["baseline"][key] *= scale
    for series in detector.keys() & {"detection", "first", "later"}:
        minute = 60 if series in in_minutes else 1
        detector[series]["time_unit"] = "мин" if series in in_minutes else "s"
        factors = {"retention": 1 / minute, "height": scale, "area": scale / minute}
        for column in detector[series].keys() & factors.keys():
            detector[series][column] = [one * factors[column] for one in detector[series][column]]
    microlitres = float(detector["sample"]["volume"].split()[0])
    detector["sample"]["volume"] = f"{microlitres / 1000} см³".replace(".", ",")
    assert_same(before, outcome(name, detector))


@settings(max_examples=60)
@given(scattered(), st.text(max_size=30))
def test_export_then_import_changes_nothing(job, text):
    name, detector = job
    detector["first"]["exclude"] = [{"injection": 2, "reason": f"x{text}"}]
    detector["later"]["area"][0] = "?"
    _, record = prepared(name, {"detectors.0": detector, "instrument.owner": text, "scope": text})
    assert validate(Record, parse_toml(job_text(record.dump()))) == record
