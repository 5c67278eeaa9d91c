import pytest

from fieldkit.solutions import shelf
from fieldkit.solutions.preparing import prepare_solution
from fieldkit.store.folder import Store
from tests.screens.kit import running, set_clock
from tests.screens.steps import at_step


@pytest.fixture(autouse=True)
def morning(monkeypatch):
    set_clock(monkeypatch)


async def begin(user, way):
    await user.press("f9")
    await user.choose("solutions")
    await user.press("f2")
    await user.choose(way)


def keep(error=1, **recipe):
    store = Store()
    recipe |= {"stock": {"concentration": "10 mg/cm3", "error": error}, "substance": "heptane"}
    recipe["dilutions"] = [{"aliquot": 5, "flask": 100}]
    shelf.keep(store, prepare_solution(recipe, store.home).solution, "")


async def test_a_solution_is_weighed_diluted_and_taken_as_the_sample():
    async with at_step("sample") as user:
        await user.press("f5", "f2")
        await user.choose("weighing")
        await user.enter("нонан", "", "52,314", "52,564", 100, 10, 100, "")
        # 250 mg in 100 cm³, then a tenth.
        assert "0.25 mg/cm³" in user.text
        assert "within the bound of 10 %" in user.text
        assert "Use by the end of 12.05.2026" in user.text
        await user.press("end")
        assert "The stock keeps for 3 to 5 days" in user.words
        await user.press("enter", "enter")
        assert "replacing 1 mg/cm³" in user.text
        await user.press("enter")
        sample = user.stored.record.detectors[0].sample
        assert (sample.substance, sample.concentration.to("mg/cm3")) == ("heptane", 0.25)
        assert "растворитель: нонан" in sample.preparation


async def test_a_plan_is_corrected_to_what_was_pipetted_and_kept():
    async with running() as user:
        await begin(user, "plan")
        await user.enter("", "[mV][/]", "", 1, 1, "0,1")
        assert "[mV][/], 0.1 mg/cm³" in user.text
        await user.press("enter")
        assert shelf.kept(Store()) == []
        await user.press("right", "right", "right", "delete", "left", "left", "left")
        await user.enter(8)
        await user.enter(100)
        await user.press("f3", "enter")
        assert "[mV][/] 0.08 mg/cm³" in user.words
        await user.press("f8")
        await user.choose("delete")
        assert shelf.kept(Store()) == []


async def test_a_refused_value_stays_and_an_unfinished_form_comes_back():
    async with running() as user:
        await begin(user, "stock")
        await user.enter("", "", "", "2 g/l", "much")
        assert "much" in user.cursor_line
        assert "✗" in user.text
        await user.press("ctrl+u")
        await user.enter(1, 1, 37)
        assert "no flask of 37" in user.words
    async with running() as user:
        await begin(user, "stock")
        assert "2 g/l" in user.text
        assert "left unfinished" in user.text
        await user.press("f6")
        await user.choose("clear")
        assert "2 g/l" not in user.text


async def test_a_kept_solution_serves_the_two_series():
    keep()
    async with at_step("sample") as user:
        await user.press("f5", "enter")
        await user.choose("two series")
        detector = user.stored.record.detectors[0]
        assert detector.series_sample.concentration.to("mg/cm3") == 0.5
        assert detector.sample.concentration.to("mg/cm3") == 1


@pytest.mark.parametrize(
    ("recipe", "listed", "reason"),
    [
        ({"error": 12}, "DO NOT USE", "beyond 10 %"),
        ({"procedure": "gost-8.485", "date": "11.05.2026"}, "ended 11.05.2026", "good until"),
        # Made under no document, it has no date of its own; the record's procedure gives it one.
        ({"date": "11.05.2026"}, "not set", "good until 11.05.2026"),
    ],
)
async def test_an_unfit_solution_cannot_be_the_sample(recipe, listed, reason):
    keep(**recipe)
    async with at_step("sample") as user:
        await user.press("f5")
        assert listed in user.text
        await user.press("enter", "enter")
        assert reason in user.words
        assert user.stored.record.detectors[0].sample.concentration.to("mg/cm3") == 1
