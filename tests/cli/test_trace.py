import json

import pytest

from fieldkit.cli import run
from tests.filling.runs import TIME, blank, text
from tests.readers import samples


@pytest.fixture
def trace(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FIELDKIT_ASCII", raising=False)

    def trace(*options, **files):
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        return run(["trace", *files, *options]), *capsys.readouterr()

    return trace


def channel(output):
    (found,) = json.loads(output)["channels"]
    return found


def test_json_has_our_peaks_and_the_vendor_s_in_the_file_s_unit(trace):
    status, output, _ = trace("--json", run=samples.shimadzu())
    found = channel(output)
    assert status == 0
    assert (found["name"], found["unit"], found["points"]) == ("Detector B-Ch1", "mV", 301)
    extent = [found[key] for key in ("start", "end", "min", "max")]
    assert extent == pytest.approx([0, 60, 0.1, 200.1])
    expected = {"retention": 30, "height": 200, "area": samples.AREA / 1000}
    for (peak,) in (found["peaks"], found["vendor_peaks"]):
        assert {key: peak[key] for key in expected} == pytest.approx(expected, rel=1e-3)
    assert found["peaks"][0]["width"] == pytest.approx(samples.WIDTH, rel=2e-3)


def test_a_blank_s_noise_and_drift(trace):
    found = channel(trace("--json", run=blank(15))[1])
    assert (found["noise"], found["drift"]) == pytest.approx((2, 12), rel=0.04)


@pytest.mark.parametrize(
    "data", [samples.TOTALCHROM, text(TIME[:9], TIME[:9])], ids=["tx0", "short"]
)
def test_what_cannot_be_measured_is_null(trace, data):
    status, output, _ = trace("--json", run=data)
    assert (status, channel(output)["noise"], channel(output)["drift"]) == (0, None, None)
    assert trace(run=data)[0] == 0


def test_a_refused_file_has_its_line_and_stops_no_other(trace):
    status, output, errors = trace("--json", bad=b"%PDF-1.7", good=samples.netcdf())
    bad, good = map(json.loads, output.splitlines())
    assert (status, bad["file"], good["file"]) == (2, "bad", "good")
    assert bad["error"] == errors.strip()
    assert errors.startswith("bad: PDF files are not read")


@pytest.mark.parametrize(
    ("data", "option", "answer", "end"),
    [
        (samples.table("").encode(), "--time-unit", "min", 3600),
        (b"Time (s)\tmV\n1,000\t5\n2,000\t6\n3,000\t5\n", "--decimal-mark", "comma", 3),
        (b"Time (s);Time 2 (s);mV\n1;10;5\n2;20;6\n3;30;5\n", "--time-column", "2", 30),
        (
            samples.xlsx(**{name: [("t, s", "mV"), *samples.POINTS[:6]] for name in "ab"}),
            "--sheet",
            "b",
            1,
        ),
    ],
    ids=["time", "mark", "column", "sheet"],
)
def test_each_question_names_the_option_that_settles_it(trace, data, option, answer, end):
    status, _, errors = trace(run=data)
    assert (status, option in errors) == (2, True)
    assert channel(trace("--json", option, answer, run=data)[1])["end"] == end


@pytest.mark.parametrize(
    "data",
    [samples.table().encode(), samples.netcdf(), samples.chemstation_csv(header="")],
    ids=["headed", "netcdf", "chemstation"],
)
@pytest.mark.parametrize("unit", ["s", "min"])
def test_the_time_unit_applies_only_where_the_file_does_not_say(trace, data, unit):
    assert channel(trace("--json", "--time-unit", unit, run=data)[1])["end"] == pytest.approx(60)


def test_people_get_a_plot_and_both_sets_of_figures(trace):
    _, output, _ = trace(run=samples.shimadzu())
    assert any("\u2801" <= character <= "\u28ff" for character in output)
    (row,) = (line.split() for line in output.splitlines() if "heptane" in line)
    assert row[:2] == ["1", "30"]
    assert row[-3] == "1002.7"


def test_ascii_by_option_or_environment(trace, monkeypatch):
    _, asked, _ = trace("--ascii", run=samples.shimadzu())
    monkeypatch.setenv("FIELDKIT_ASCII", "1")
    assert trace(run=samples.shimadzu())[1] == asked
    assert "*" in asked
    assert asked.isascii()


def test_a_file_s_text_cannot_steer_the_terminal(trace):
    _, output, _ = trace(run=samples.netcdf(detector_name="\x1b[2JFID", detector_unit="{0}\x07"))
    assert "FID" in output
    assert not set("\x1b\x07") & set(output)


def test_every_real_file_is_shown(trace, shared):
    folder = shared / "chromatograms"
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    paths = [str(folder / entry["path"]) for entry in entries]
    status, output, _ = trace("--json", "--time-unit", "min", *paths)
    assert (status, [json.loads(line)["file"] for line in output.splitlines()]) == (0, paths)
    assert trace("--time-unit", "min", *paths)[0] == 0
