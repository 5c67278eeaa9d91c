import sys
from datetime import datetime
from pathlib import Path

import pytest

from fieldkit import drafts
from fieldkit.entry import browsing
from fieldkit.language import tr
from fieldkit.store.folder import Store
from screens.files import importing
from tests.filling.runs import area, injection
from tests.jobs import sealed
from tests.readers import samples
from tests.screens.kit import MORNING, set_clock
from tests.screens.steps import NO_SERIES, at_step, read_all, read_one, write

TABLE = "№;Время, с;Высота, мВ;Площадь, мВ·с\n1;60,1;10;50,5\n2;60,2;11;55,5\n".encode("cp1251")


@pytest.fixture(autouse=True)
def morning(monkeypatch):
    set_clock(monkeypatch)


@pytest.fixture
def runs(tmp_path):
    """The height of each is 100 more than its number."""
    files = {f"run{n}.csv": injection((60, 100 + n)).data for n in (10, 2, 1)}
    return write(tmp_path / "runs", files)


def first(user):
    return user.stored.record.detectors[0].first


async def test_a_folder_fills_a_series_in_natural_order_as_one_entry(runs):
    async with at_step(
        "first", changes=NO_SERIES | {"detectors.0.unit": None, "detectors.0.baseline": None}
    ) as user:
        await user.press("f5")
        await user.paste(str(runs))
        await user.press("enter", "f2")
        assert "[1]run1.csv [2]run2.csv [3]run10.csv" in user.words
        await user.press("enter")
        assert "Injections read: 3" in user.text
        assert first(user).area == pytest.approx([area(101), area(102), area(110)], rel=2e-3)
        assert first(user).at == datetime.fromisoformat(MORNING)
        assert user.stored.record.detectors[0].unit.symbol == "mV"
        assert Store().file(first(user).sources[2].sha256) == (runs / "run10.csv").read_bytes()
        await user.press("ctrl+z")
        assert (first(user).count, user.stored.record.detectors[0].unit) == (0, None)
        await user.press("f5")
        assert "run10.csv" in user.text


async def test_files_become_injections_in_the_order_of_marking_across_folders(tmp_path):
    write(tmp_path / "seq", {f"{n}.D/FID1A.csv": injection((60, 100 * n)).data for n in (1, 2)})
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await user.enter(str(tmp_path / "seq" / "2.D"))
        await user.press(" ", "backspace", "up", "enter", " ", "backspace", "f5")
        assert [one.name for one in first(user).sources] == ["2.D/FID1A.csv", "1.D/FID1A.csv"]
        assert first(user).height == pytest.approx([200, 100], rel=2e-3)


async def test_typed_readings_are_added_to_or_replaced_only_by_choice(runs, tmp_path):
    typed = {"retention": [60, 60], "area": [500, 900], "at": "2026-05-12T09:45:00+03:00"}
    typed["exclude"] = [{"injection": 2, "reason": "пузырь"}]
    async with at_step("first", changes=NO_SERIES | {"detectors.0.first": typed}) as user:
        await user.press("f5")
        assert "already has injections: 2" in user.text
        await user.choose("add")
        await user.enter(str(runs / "run1*"))
        await user.press("f2")
        assert "[3]run1.csv [4]run10.csv" in user.words
        await user.press("enter")
        assert first(user).area == pytest.approx([500, 900, area(101), area(110)], rel=2e-3)
        assert [one.injection for one in first(user).sources] == [3, 4]
        assert (first(user).width, len(first(user).exclude)) == ([], 1)
        await user.press("f5")
        await user.choose("replace")
        await read_one(user, write(tmp_path, {"table.csv": TABLE}) / "table.csv")
        assert first(user).count == 4
        await user.choose("as entered")
        assert (first(user).area, first(user).exclude) == ([50.5, 55.5], [])
        assert first(user).at.minute == 45


async def test_each_doubt_is_asked_with_its_preview(tmp_path):
    run = injection((40, 100), (80, 100), header="Time,Signal")
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_one(user, write(tmp_path, {"bare.csv": run.data}) / "bare.csv")
        assert "bare.csv" in user.text
        assert "0.200000" in user.text
        await user.choose("seconds")
        assert "does not name the unit" in user.text
        await user.choose("something else")
        await user.enter("2 mV")
        assert "Which is the control peak" in user.text
        assert first(user).count == 0
        await user.choose("80")
        assert [*first(user).retention, *first(user).height] == pytest.approx([80, 200], rel=2e-3)


@pytest.mark.parametrize(("choice", "minute"), [("", 0), ("from the files", 41)])
async def test_the_time_of_the_files_is_only_offered(tmp_path, choice, minute):
    run = samples.netcdf(injection_date_time_stamp="20260512094100+0000")
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_one(user, write(tmp_path, {"a.cdf": run}) / "a.cdf")
        assert "12.05.2026 09:41, from the files" in user.text
        await user.choose(choice)
        assert first(user).at.minute == minute
        assert first(user).height == pytest.approx([samples.HEIGHT / 1000], rel=2e-3)


async def test_a_refused_file_is_named_and_the_marks_stay(runs):
    write(runs, {"run3.csv": b"%PDF-1.7"})
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_all(user, runs)
        assert "✗ run3.csv: " in user.text
        await user.go_to("run3.csv")
        await user.press(" ", "enter")
        assert first(user).count == 3


async def test_a_closed_folder_and_a_missing_file_are_explained(runs, monkeypatch):
    def closed(_):
        raise PermissionError(13, "Permission denied")

    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_one(user, runs / "run7.csv")
        assert "✗" in user.text
        await user.press("escape")
        monkeypatch.setattr(Path, "iterdir", closed)
        await user.enter(str(runs))
        assert "cannot be opened (Permission denied)" in user.words


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
async def test_odd_names_stay_text(tmp_path):
    names = ["[mV]\x1b[31m.csv", "b\udcff\n.csv"]
    files = {name: injection((60, 100 + n)).data for n, name in enumerate(names)}
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await user.enter(str(write(tmp_path / "[" / "]", files)))
        assert "[/]" in user.text
        await user.press("f2", "enter", "f6")
        assert "[mV]\ufffd[31m.csv" in user.text
        assert [one.name for one in first(user).sources] == ["[mV]\ufffd[31m.csv", "b\ufffd .csv"]


async def test_the_screen_says_so_while_files_are_read(runs, monkeypatch):
    seen = []

    def watched(paths):
        seen.append(user.text)
        return browsing.read_exports(paths)

    monkeypatch.setattr(importing, "read_exports", watched)
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await user.paste("\n".join(str(runs / f"run{n}.csv") for n in (2, 1)))
        await user.press("enter")
        assert "Reading files: 2" in seen[0]
        assert first(user).height == pytest.approx([102, 101], rel=2e-3)


async def test_what_another_copy_typed_meanwhile_is_not_overwritten(runs):
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        drafts.enter(Store(), user.stored, {("detectors", 0, "first", "area"): [777]})
        await read_all(user, runs)
        assert first(user).area == [777]
        assert "777" in user.text


async def test_files_that_make_the_instrument_unfit_stop_the_work_as_typing_does(tmp_path):
    files = {f"{n}.csv": injection((60, 100 + 10 * n)).data for n in range(5)}
    async with at_step("first", "pgc5009", NO_SERIES) as user:
        await user.press("f5")
        await read_all(user, write(tmp_path / "runs", files))
        assert tr("screen.write_notice") in user.text


async def test_a_sealed_record_takes_no_files():
    async with at_step("first", make=sealed) as user:
        step = user.app.page
        await user.press("f5")
        assert user.app.page is step
        assert "✗" in user.text


def test_above_the_top_of_a_drive_stand_the_drives(monkeypatch):
    monkeypatch.setattr(browsing, "HAS_DRIVES", True)
    monkeypatch.setattr(browsing, "is_folder", lambda path: str(path)[0] in "CE")
    assert browsing.above(Path("/")) is None
    assert [one.name for one in browsing.listing(None)] == ["C:\\", "E:\\"]
