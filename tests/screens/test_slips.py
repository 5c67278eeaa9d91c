"""The slips of someone who types from a printout and does not look at the screen."""

import pytest

from fieldkit.store.folder import Store
from tests.jobs import draft, sealed
from tests.screens.kit import running, set_clock
from tests.screens.steps import NO_SERIES, at_step
from tests.screens.walks import FIRST, LATER, ROOM, cells


@pytest.fixture(autouse=True)
def morning(monkeypatch):
    set_clock(monkeypatch, "2026-05-14T12:00:00+03:00")


async def test_enter_never_confirms_a_check():
    async with at_step("inspection", "pgc5009", {"checks.inspection": None}) as user:
        await user.enter(*[""] * 5)
        assert user.stored.record.checks.inspection is None
        assert "Answer with + for yes" in user.text
        await user.type("+=+")
        assert list(user.stored.record.checks.inspection.values()) == [True] * 3
        assert "inspection" in user.title.lower()


async def test_enter_never_vouches_for_continuous_running():
    async with at_step("later", "pgc5009", {"detectors.0.later": None}) as user:
        await user.enter("", "")
        assert user.stored.record.detectors[0].later.continuous is None


async def test_enter_never_seals():
    draft(Store(), "pgc5009")
    async with running() as user:
        await user.enter(*[""] * 9)
        assert user.stored.state == "draft"
        await user.press("down", "enter")
        assert user.stored.state == "sealed"


async def test_a_doubled_enter_shifts_no_reading_into_another_column():
    async with at_step("first", "pgc5009", NO_SERIES) as user:
        await user.enter("", *(f"{one}\n" for one in cells(FIRST[:2])))
        first = user.stored.record.detectors[0].first
    assert (first.retention, first.height, first.area) == ([119.8, 119.9], [1992, 1996], [9950] * 2)


async def test_a_doubled_enter_shifts_no_condition_and_no_name():
    async with running() as user:
        await user.enter("", "", "", "", "0071", "", "АО «Заказчик»")
        await user.press("f7", "f7")
        await user.enter(ROOM[0], "", ROOM[1])
        record = user.stored.record
    assert (record.instrument.serial, record.instrument.owner) == ("0071", "АО «Заказчик»")
    assert record.conditions[0].humidity == 45


async def test_a_new_reading_does_not_replace_the_withdrawn_one():
    hot = {"conditions.0.temperature": 31, "conditions.1": None}
    async with at_step("conditions", "pgc5009", hot) as user:
        await user.press("f4")
        await user.enter("у батареи", 22)
        await user.press("up")
        for key in ("5", "delete"):
            await user.press(key)
            assert "This row is set aside" in user.text
        assert [one.temperature for one in user.stored.record.conditions] == [31, 22]


async def test_a_reading_is_not_kept_as_the_carrier_gas():
    async with at_step("setup", "pgc5009") as user:
        await user.go_to("Carrier")
        await user.enter("0,0118")
        assert "this field takes a name" in user.words
        assert user.stored.record.detectors[0].regime.carrier != "0,0118"


async def test_the_newest_query_is_the_one_in_sight():
    async with at_step("first", "pgc5009", NO_SERIES) as user:
        await user.enter(*cells(FIRST[:2]), 2, 2000, 10_000, 120, 2004, 1_005_000)
        assert "Injection 4: peak area" in user.words


async def test_the_list_tells_a_correction_from_the_record_it_corrects():
    sealed(Store(), "pgc5009")
    async with running() as user:
        await user.press("enter", "f4")
        await user.enter("опечатка")
        await user.press("escape")
        assert "It corrects a sealed record" in user.words


async def test_a_typo_in_a_late_second_series_does_not_call_for_both_series_again(monkeypatch):
    set_clock(monkeypatch, "2026-05-16T12:00:00+03:00")
    async with at_step("later", "pgc5009", {"detectors.0.later": None}) as user:
        await user.press("+")
        await user.enter(*cells(LATER[:2]), 121, 2000, 1000)
        assert ("10 times off" in user.words, "repeat both" in user.words) == (True, False)
        await user.press("ctrl+z")
        await user.enter(10_500, 121, 1990, 10_400, "120,1", 2001, 10_300)
        assert "repeat both" in user.words
