import json
import subprocess
import sys

import pytest

from fieldkit.cli import with_wildcards
from tests.jobs import UNFIT, job_file

STATUSES = {"fit": 0, "incomplete": 3, "unfit": 4}


def test_every_reference_case_agrees(shared, fieldkit):
    expected = json.loads((shared / "cases" / "expected.json").read_text(encoding="utf-8"))
    assert expected.keys() == {path.stem for path in (shared / "cases").glob("*.toml")}
    for name, case in expected.items():
        ran = fieldkit("check", shared / "cases" / f"{name}.toml", "--json")
        (found,) = ran.lines
        assert (found["verdict"], ran.status) == (case["verdict"], STATUSES[case["verdict"]]), name
        results = {(one["subject"], one["name"]): one for one in found["results"]}
        for wanted in case["results"]:
            result = results[wanted["subject"], wanted["name"]]
            assert result["status"] == wanted["status"], (name, wanted)
            for key in ("value", "limit"):
                figure = wanted[key] and pytest.approx(wanted[key], rel=1e-7, abs=0)
                assert result[key] == figure, (name, wanted)


def test_json_has_the_promised_keys_and_the_working(tmp_path, fieldkit, home):
    path = job_file(tmp_path, "pgc5009")
    (found,) = fieldkit("check", path, "--json").lines
    assert (found["file"], found["verdict"], found["missing"]) == (str(path), "fit", [])
    noise, limit = found["results"][:2]
    assert (noise["limit"], noise["status"], noise["unit"]) == (None, "reported", "mV")
    mass = 0.125e-3 * 0.86709 / 11
    assert limit["value"] == pytest.approx(2 * 0.01 * mass / 10_000, rel=1e-12, abs=0)
    assert (limit["subject"], limit["unit"], limit["limit"]) == ("FID", "g/s", 3e-11)
    assert limit["working"][-1] == (
        "Cmin = 2·Δx·G/Sср = 2·0.01·(9.853295·10⁻⁶)/10000 = 1.970659·10⁻¹¹ g/s"
    )
    assert not home.exists()


@pytest.mark.parametrize(
    ("names", "status"),
    [("fit fit", 0), ("fit open", 3), ("open unfit fit", 4), ("unfit absent open", 2)],
)
def test_the_worst_status_wins_and_each_file_has_its_line(tmp_path, fieldkit, names, status):
    changes = {"fit": {}, "open": {"detectors.0.later": None}, "unfit": UNFIT}
    for name, change in changes.items():
        job_file(tmp_path, "pgc5009", change).rename(tmp_path / name)
    ran = fieldkit("check", "--json", *(tmp_path / name for name in names.split()))
    assert ran.status == status
    assert [line["file"] for line in ran.lines] == [str(tmp_path / one) for one in names.split()]
    assert ["error" in line for line in ran.lines] == [one == "absent" for one in names.split()]


@pytest.mark.parametrize(
    ("place", "value", "said"),
    [
        ("detectors.0.baseline.noise", -0.01, "detectors[1].baseline.noise: -0.01 is not above"),
        ("detectors.0.baseline.noise", float("nan"), "detectors[1].baseline.noise"),
        ("detectors.0.sample.volume", "1 g", "detectors[1].sample.volume: “g” measures something"),
        ("detectors.0.sample.volume", 1, "detectors[1].sample.volume: the unit is missing"),
        ("detectors.0.sample.split", 0, "detectors[1].sample.split"),
        ("detectors.0.sample.split", "1/0", "detectors[1].sample.split"),
        ("detectors.0.first.area", [1, 2], "detectors[1].first.area: it has 2 values"),
        ("detectors.0.first.area.3", "x", "detectors[1].first.area[4]"),
        ("detectors.0.first.aera", [1], "first.aera: unknown key; did you mean “area”?"),
        ("detectors.0.model", "FDI", "detectors[1].model"),
        ("procedure", "pgc-5009", "procedure: there is no procedure “pgc-5009”; did you mean"),
        ("procedure", None, "procedure: this key is required"),
        ("instrument", "PGC", "instrument: write a table"),
    ],
)
def test_a_mistake_is_named_by_file_and_place(tmp_path, fieldkit, place, value, said):
    path = job_file(tmp_path, "pgc5009", {place: value})
    ran = fieldkit("check", path)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith(f"{path}: ")
    assert said in ran.err


def test_a_figure_just_over_its_limit_never_prints_as_equal(tmp_path, fieldkit, monkeypatch):
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    area = [10_000 - 100.4, 10_000 - 100.4, 10_000, 10_000 + 100.4, 10_000 + 100.4]
    out = fieldkit("check", job_file(tmp_path, "pgc5009", {"detectors.0.first.area": area})).out
    assert "1,004 %" in next(line for line in out.splitlines() if "ОСКО площади" in line)


def test_a_typed_job_loads_no_heavy_library(tmp_path):
    script = "import sys; from fieldkit.cli import run; run(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "check", job_file(tmp_path, "gost")]
    words = set(subprocess.run(command, capture_output=True, check=True).stdout.decode().split())
    assert {"FIT", "engine.evaluate"} <= words
    assert not words & {"textual", "scipy", "typst", "docxtpl", "tinydb"}


def test_wildcards_are_expanded_for_shells_that_do_not(tmp_path):
    folder = tmp_path / "[2026]"
    folder.mkdir()
    jobs = [str(job_file(folder, name)) for name in ("flexar", "gost")]
    typed = [str(folder / "*.toml"), "--json", "absent*"]
    assert with_wildcards(["check", *typed]) == ["check", *jobs, "--json", "absent*"]
    assert with_wildcards(["list", *typed]) == ["list", *typed]
