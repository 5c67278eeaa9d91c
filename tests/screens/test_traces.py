from contextlib import asynccontextmanager
from pathlib import Path

import numpy as np
import pytest

from fieldkit.plots.frame import ranges
from tests.filling.runs import area, blank, injection, text
from tests.readers import samples
from tests.screens.kit import set_clock
from tests.screens.steps import NO_SERIES, at_step, read_all, read_one, write


@pytest.fixture(autouse=True)
def morning(monkeypatch):
    set_clock(monkeypatch)


@asynccontextmanager
async def traces_of(folder, runs, *answers):
    write(folder / "runs", {f"run{n}": data for n, data in enumerate(runs)})
    async with at_step("first", changes=NO_SERIES) as user:
        await user.press("f5")
        await read_all(user, folder / "runs")
        await user.enter(*answers)
        await user.press("f6")
        yield user


def detector(user):
    return user.stored.record.detectors[0]


def view(user):
    return ranges(user.app.page.plot, user.app.page.window)


async def test_zoom_and_pan_stay_within_the_run(tmp_path):
    async with traces_of(tmp_path, [injection((60, 100)).data]) as user:
        assert "baseline" in user.text
        await user.press("home", "pageup")
        (start, end), (low, high) = view(user)
        assert (start, end) == (0, 120)
        assert low < 10 < high < 65
        await user.press("home", "+", "+")
        (start, end), _ = view(user)
        assert start < 60 < end < start + 40
        await user.press(*["left"] * 40)
        assert view(user)[0] == pytest.approx((0, end - start))
        await user.press(*"-----")
        assert view(user)[0] == (0, 120)


async def test_a_large_neighbour_does_not_flatten_the_control_peak(tmp_path):
    async with traces_of(tmp_path, [injection((46, 5000), (60, 50)).data], "60 s") as user:
        low, high = view(user)[1]
        assert low < 10 < 60 < high < 100


async def test_ascii_mode_draws_with_plain_characters(tmp_path, monkeypatch):
    monkeypatch.setenv("FIELDKIT_ASCII", "1")
    async with traces_of(tmp_path, [injection((60, 100)).data]) as user:
        assert user.text.isascii()
        assert "_ baseline ! peak bounds" in user.words
        assert user.text.count("*") > 40


async def test_another_peak_is_stored_only_on_enter(tmp_path):
    runs = [injection((40, 100 + n), (80, 90 + n)).data for n in range(3)]
    async with traces_of(tmp_path, runs, "40") as user:
        await user.press("f2", "down", "enter", "enter")
        assert "not saved: 1, 2, 3" in user.title
        assert detector(user).first.height == pytest.approx([100, 101, 102], rel=2e-3)
        await user.press("enter")
        assert detector(user).first.height == pytest.approx([90, 91, 92], rel=2e-3)
        await user.press("f6", "tab", "f2", "up", "enter", "down", "enter", "enter")
        assert detector(user).first.retention == pytest.approx([80, 40, 80], abs=0.02)
        await user.press("f6", "f2", "up", "enter", "enter", "escape")
        await user.choose("leave")
        assert detector(user).first.retention == pytest.approx([80, 40, 80], abs=0.02)


async def test_bounds_are_typed_or_moved_by_arrows(tmp_path):
    async with traces_of(tmp_path, [injection((60, 100)).data]) as user:
        await user.press("home", "f3")
        await user.enter("53")
        await user.press("right", "right", "f4")  # Each is an eightieth of 120 s.
        await user.enter("64")
        assert "bounds were moved" in user.text
        await user.press("enter")
        series = detector(user).first
        # Two deviations to each side hold 95.45 %, less the strip under a baseline at 13.53 %.
        assert series.area == pytest.approx([0.9545 * area(100) - 8 * 13.53], rel=5e-3)
        assert (series.sources[0].moved, series.sources[0].edited) == (True, False)


async def test_the_vendor_s_figures_stand_beside_ours_and_can_be_taken(tmp_path):
    table = {"peak_retention_time": [30], "peak_area": [samples.AREA / 1.02]}
    table |= {"peak_height": [samples.HEIGHT], "peak_start_time": [20], "peak_end_time": [40]}
    async with traces_of(tmp_path, [samples.netcdf(table)]) as user:
        apart = next(line for line in user.lines if "diff., %" in line).split()
        assert float(apart[-2]) == pytest.approx(2, abs=0.1)
        await user.press("f5", "down", "enter")
        assert "✓ instrument" in user.text
        await user.press("enter")
        series = detector(user).first
        assert series.area == pytest.approx([samples.AREA / 1020], rel=1e-6)
        assert series.sources[0].figures == "vendor"
        write(tmp_path, {"more.cdf": samples.netcdf(table, sample_name="2")})
        await user.press("f5", "enter")
        await read_one(user, tmp_path / "more.cdf")
        assert detector(user).first.area == pytest.approx([samples.AREA / 1020] * 2, rel=1e-6)


async def test_an_added_injection_takes_the_peak_that_the_series_has(tmp_path):
    async with traces_of(tmp_path, [injection((40, 100), (80, 90)).data], "80 s") as user:
        write(tmp_path, {"more.csv": injection((40, 900), (80, 91)).data})
        await user.press("escape", "f5", "enter")
        await read_one(user, tmp_path / "more.csv")
        assert detector(user).first.height == pytest.approx([90, 91], rel=2e-3)


async def test_a_retyped_figure_is_replaced_only_after_asking(tmp_path):
    async with traces_of(tmp_path, [injection((60, 100)).data]) as user:
        await user.press("escape", "up", "6", "1", "enter", "f6", "f3", "left", "enter")
        assert "retyped by hand in injections: 1" in user.words
        await user.press("enter")
        assert detector(user).first.retention == [61]


async def test_a_blank_is_seen_and_its_stretch_chosen_before_it_replaces_typed_values(tmp_path):
    write(tmp_path, {"blank.csv": blank(90, loud_until=1200)})
    async with at_step("baseline") as user:
        await user.press("f5")
        await read_one(user, tmp_path / "blank.csv")
        assert "noise band" in user.text
        assert "Noise 6" in user.text
        await user.press("f3")
        await user.enter("25 min", "")
        assert detector(user).baseline.noise == 0.01
        await user.choose("replace")
        found = detector(user).baseline
        assert (found.noise, found.drift) == pytest.approx((2, 12), rel=0.04)
        assert found.source.chosen_start == 1500
        await user.press("f6")
        assert "Noise 2" in user.text
        await user.press("f2", "enter")
        assert detector(user).baseline.noise == pytest.approx(6, rel=0.04)


async def test_a_blank_with_a_gap_is_stored_only_once_the_stretch_avoids_it(tmp_path):
    time = np.r_[np.arange(0, 100, 0.5), np.arange(200, 900, 0.5)]
    signal = np.sin(2 * np.pi * time / 8) + 30 * (time == 600)
    write(tmp_path, {"blank.csv": text(time, signal)})
    async with at_step("baseline", changes={"detectors.0.baseline": None}) as user:
        await user.press("f5")
        await read_one(user, tmp_path / "blank.csv")
        await user.press("enter")
        assert "no points from" in user.words
        assert detector(user).baseline.source is None
        await user.press("f3")
        await user.enter(200)
        assert "Lone pulses left out: 1" in user.text
        await user.press("enter")
        assert detector(user).baseline.noise == pytest.approx(2, rel=0.05)
        assert detector(user).baseline.drift is None


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(b"?")])
async def test_a_lost_file_hides_only_its_own_trace(tmp_path, spoil):
    async with traces_of(tmp_path, [injection((60, 100 + n)).data for n in range(3)]) as user:
        spoil(user.app.store.files / detector(user).first.sources[0].sha256)
        await user.press("escape", "f6")
        assert "Injection 2 of 3" in user.title
        assert "Injections not shown: 1;" in user.words
        assert "with Sync, in the menu" in user.words
        await user.press("f5", "enter")
        assert "the whole series cannot change" in user.words


async def test_a_file_with_no_peak_table_says_whose_figures_it_got(tmp_path):
    table = {"peak_retention_time": [30], "peak_area": [samples.AREA]}
    async with traces_of(tmp_path, [samples.netcdf(table)]) as user:
        await user.press("f5", "down", "enter", "enter")
        write(tmp_path, {"more.cdf": samples.netcdf({}, sample_name="2")})
        await user.press("f5", "enter")
        await read_one(user, tmp_path / "more.cdf")
        assert [one.figures for one in detector(user).first.sources] == ["vendor", "ours"]
        assert "so fieldkit integrated them" in user.words
