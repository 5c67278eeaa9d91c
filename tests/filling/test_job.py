import hashlib
import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.evaluate import evaluate
from engine.message import Refusal
from engine.record import Baseline, Record, Series
from engine.schema import validate
from fieldkit.filling.job import resolve_files
from fieldkit.language import explain, say
from fieldkit.procedures import load_procedure
from tests.filling.runs import area, blank, injection
from tests.readers import samples
from tests.readers.samples import refusal

RUNS = [f"runs/{number}.csv" for number in range(5)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("job")
    (path / "runs").mkdir()
    files = {name: injection((60, 100 + n)).data for n, name in enumerate(RUNS)} | {
        "blank.csv": blank(2, "Time (s),Signal (µV)"),
        "again.txt": injection((60, 100)).data.replace(b",", b"\t").decode().encode("utf-16"),
        "hour.csv": blank(61),
        "bare.csv": blank(2, "Time,Signal"),
        "peaks.csv": samples.INJECTIONS.encode("cp1251"),
        "areas.csv": b"Time (s),Area\n60,500\n",
        "two.csv": "Время, с;Площадь, мВ·с;Площадь, мВ·с\n60;500;600\n".encode(),
        "report.tx0": samples.TOTALCHROM,
        "morning.cdf": samples.netcdf(injection_date_time_stamp="20260302090000"),
        "evening.cdf": samples.netcdf(injection_date_time_stamp="20260302170500"),
    }
    for name, data in files.items():
        (path / name).write_bytes(data)
    return path


@pytest.fixture
def resolve(folder):
    def resolve(day=None, **detector):
        data = {"procedure": "gost-8.485", "detectors": [{"model": "TCD"} | detector]}
        data |= {"kind": "periodic"} | ({"date": day} if day else {})
        files = resolve_files(data, load_procedure("gost-8.485"), folder)
        assert all(hashlib.sha256(body).hexdigest() == key for key, body in files.items())
        return validate(Record, data)

    return resolve


def refused(resolve, **detector):
    return explain(refusal(lambda: resolve(**detector)))


@pytest.mark.parametrize("unit", [{}, {"unit": "В"}])
def test_a_detection_limit_from_a_blank_and_injections_in_different_units(resolve, unit):
    sample = {"substance": "heptane", "volume": "1 µl", "concentration": "1 mg/cm3"}
    record = resolve(
        baseline={"file": "blank.csv"},
        first={"files": RUNS},
        sample=sample | {"flow": "30 cm3/min"},
        **unit,
    )
    found = evaluate(load_procedure("gost-8.485"), record).result("detection_limit", 0)
    # Formula 6, with noise of 0.002 mV, a microgram, and 0.5 cm³/s.
    assert found.value == pytest.approx(2 * 0.002 * 1e-6 / (area(102) * 0.5), rel=0.05, abs=0)
    assert record.detectors[0].unit.symbol == ("V" if unit else "µV")


def test_typed_numbers_keep_their_meaning(resolve):
    (detector,) = resolve(baseline={"noise": "2 µV"}, first={"files": RUNS}).detectors
    assert detector.first.height[0] == pytest.approx(100_000, rel=2e-3)
    assert "name their unit" in refused(resolve, baseline={"noise": 2}, first={"files": RUNS})
    assert resolve(baseline={"noise": 2}, first={"table": "areas.csv"}).detectors[0].unit is None
    text = refused(resolve, baseline={"file": "blank.csv"}, first={"area": [500]})
    assert text.startswith("detectors[1].unit: the files are in µV")


def test_a_trace_s_noise_never_meets_areas_of_unknown_unit(resolve):
    keys = {"baseline": {"file": "blank.csv"}, "first": {"table": "areas.csv"}}
    assert "signal_unit" in refused(resolve, **keys)
    (detector,) = resolve(unit="mV", **keys).detectors
    assert (detector.baseline.noise, detector.first.area) == (pytest.approx(0.002, rel=0.05), [500])


def test_a_blank_with_no_units_needs_them_named(resolve):
    assert 'time_unit = "s"' in refused(resolve, baseline={"file": "bare.csv"})
    keys = {"file": "bare.csv", "time_unit": "с", "from": 0, "to": "1,5 мин"}
    assert "signal_unit" in refused(resolve, baseline=keys)
    found = resolve(unit="pA", baseline=keys).detectors[0].baseline
    assert (found.noise, found.source.chosen_end) == (pytest.approx(2, rel=0.05), 90)


def test_names_from_windows_and_exclusions(resolve):
    keys = {"files": ["RUNS\\0.CSV", "runs/1.csv"], "exclude": [{"injection": 2, "reason": "air"}]}
    found = resolve(first=keys).detectors[0].first
    assert [source.name for source in found.sources] == ["0.CSV", "1.csv"]
    assert found.exclude[0].injection == 2


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"table": "peaks.csv", "time_unit": "min"}, 1204.5 / 60),
        ({"table": "two.csv", "columns": {"area": 3}}, 600),
        ({"table": "report.tx0", "peak_at": "0.5 min"}, 1.2505),
        ({"files": "report.tx0", "peak_at": 1.25, "time_unit": "min"}, 12_500 / 60),
    ],
)
def test_tables_and_reports(resolve, keys, expected):
    assert resolve(unit="mV", first=keys).detectors[0].first.area[0] == pytest.approx(expected)


def test_only_a_mass_spectrometer_s_detection_series_gets_ratios(resolve):
    keys = {"model": "MSD", "detection": {"files": RUNS}, "first": {"files": RUNS}}
    (detector,) = resolve(**keys).detectors
    # A height of 100 over noise of deviation 0.01, which swings over four to eight deviations.
    assert all(1250 < ratio < 2600 for ratio in detector.detection.signal_to_noise)
    assert len(detector.detection.signal_to_noise) == 5
    assert not detector.first.signal_to_noise


def test_one_file_for_two_injections_is_caught(resolve):
    record = resolve(first={"files": [*RUNS[:4], RUNS[0]]})
    missing = evaluate(load_procedure("gost-8.485"), record).missing
    assert "gap.same_file" in repr(missing)
    assert "gap.same_run" not in repr(missing)


@pytest.mark.parametrize(
    ("series", "caught"),
    [
        ({"first": {"files": [*RUNS[:4], "again.txt"]}}, True),
        ({"first": {"files": RUNS}, "later": {"files": ["again.txt"], "time_unit": "min"}}, True),
        ({"first": {"files": RUNS}, "detection": {"files": ["again.txt"]}}, False),
        ({"first": {"files": [*RUNS[1:], "again.txt"]}}, False),
    ],
)
def test_one_run_saved_twice_is_caught(resolve, series, caught):
    missing = evaluate(load_procedure("gost-8.485"), resolve(**series)).missing
    assert ("gap.same_run" in repr(missing)) is caught


def test_a_stretch_too_short_for_drift_is_named_as_the_cause(resolve):
    record = resolve(baseline={"file": "hour.csv", "from": "5 min", "to": "25 min"})
    missing = evaluate(load_procedure("gost-8.485"), record).missing
    (said,) = [text for text in map(say, missing) if "stretch" in text]
    assert "gives 20 min, and drift needs 1 h" in said


@pytest.mark.parametrize(
    ("day", "typed", "dated"),
    [
        (date(2026, 3, 2), {}, True),
        (date(2026, 9, 2), {}, False),
        (date(2026, 3, 1), {}, False),
        (None, {}, False),
        (date(2026, 3, 2), {"at": "2026-03-02 08:00"}, False),
    ],
)
def test_the_files_times_serve_only_together_and_near_the_date(resolve, day, typed, dated):
    record = resolve(
        day, first={"files": ["morning.cdf"]} | typed, later={"files": ["evening.cdf"]}
    )
    at = record.detectors[0].later.at
    assert (at and f"{at:%F %H:%M}") == ("2026-03-02 17:05" if dated else None)


@pytest.mark.parametrize(
    ("step", "keys", "start"),
    [
        ("first", {"files": [*RUNS[:2], "no.cdf"]}, "files[3]: no.cdf: there is no such file"),
        ("first", {"files": [RUNS[0], "peaks.csv"]}, "files[2]: peaks.csv: "),
        ("first", {"files": RUNS, "area": [1]}, "area: the figures are already taken"),
        ("first", {"files": RUNS, "table": "peaks.csv"}, "table: the figures are already taken"),
        ("first", {"files": RUNS, "figures": "vendor"}, "files[1]: 0.csv: the file has no peak"),
        ("first", {"files": RUNS, "peak_at": 20}, "files: no injection has a peak near 20 s"),
        ("first", {"files": []}, "files: "),
        ("later", {"peak_at": 60}, "peak_at: this key only chooses"),
        ("later", {"table": "two.csv"}, "table: two.csv: more than one column"),
        ("baseline", {"file": "blank.csv", "noise": 1}, "noise: the figures are already taken"),
        ("baseline", {"file": "blank.csv", "from": 10}, "from: "),
        ("baseline", {"file": "runs"}, "file: runs: this is a folder"),
    ],
)
def test_a_refusal_names_the_place_and_the_file(resolve, step, keys, start):
    assert refused(resolve, **{step: keys}).startswith(f"detectors[1].{step}.{start}")


WORDS = [*RUNS[:2], "peaks.csv", "areas.csv", "bare.csv", "blank.csv", "report.tx0", "", "\0", "/"]
WORDS += ["x" * 300, "min", "mV", "0 V", "vendor", "1 min", "-5 s", ","]
ANYTHING = st.recursive(
    st.sampled_from(WORDS) | st.integers() | st.floats() | st.booleans() | st.dates(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("area"), inner),
    max_leaves=3,
)


def keys_of(table, *starts):
    others = st.dictionaries(st.sampled_from([*table.other_keys, "at"]), ANYTHING, max_size=2)
    return st.builds(dict.__or__, st.sampled_from(starts), others)


@given(
    keys_of(Baseline, {}, {"file": "blank.csv"}),
    keys_of(Series, {"files": RUNS[:1]}, {"table": "areas.csv"}, {"table": "peaks.csv"}),
)
def test_any_keys_give_a_record_or_a_refusal(folder, baseline, first):
    detector = {"model": "TCD", "unit": "mV", "baseline": dict(baseline), "first": dict(first)}
    data = {"procedure": "gost-8.485", "detectors": [detector]}
    try:
        resolve_files(data, load_procedure("gost-8.485"), folder)
    except Refusal as problem:
        assert explain(problem).startswith("detectors[1].")  # noqa: PT017
    else:
        assert validate(Record, data).detectors[0].first.count


def test_real_replicates_give_the_vendor_s_areas(resolve, shared):
    folder = shared / "chromatograms"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    runs = [one for one in entries if one["path"].startswith("replicates/")]
    keys = {"files": [str(folder / one["path"]) for one in runs], "peak_at": "68 s"}
    theirs = [
        peak["area"]
        for run in runs
        for peak in run["channels"][0]["vendor_peaks"]
        if abs(peak["retention"] - 68) < 1
    ]
    assert resolve(first=keys).detectors[0].first.area == pytest.approx(theirs, rel=0.02)
