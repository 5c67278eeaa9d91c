"""Search, what is coming due, an instrument's years and the journal."""

import csv

from fieldkit.standards import register
from fieldkit.store.index import summaries
from tests.history.years import sealed_in
from tests.jobs import UNFIT, draft, prepared
from tests.screens.kit import running


async def test_search_by_each_filter_opens_a_record(store):
    sealed_in(store, 2024, "pgc5009")
    sealed_in(store, 2025, "pgc5009", UNFIT)
    sealed_in(store, 2025, "pgc5009")
    sealed_in(store, 2025, "pgc5009", {"instrument.owner": "Берёзка"})
    sealed_in(store, 2025, "pgc5009", {"instrument.serial": "9"})
    async with running() as user:
        await user.menu("Find")
        for typed, count in (("007", 4), ("заказчик", 3), ("2025", 2)):
            await user.enter(typed)
            assert f"Found: {count}" in user.text
        await user.enter("2024")
        assert "before it begins" in user.words
        await user.press("escape", "enter")
        await user.choose("unfit")
        assert "Found: 1" in user.text
        await user.press("enter")
        assert "! 14.05.2025" in user.cursor_line
        await user.press("enter")
        assert (user.stored.findings.verdict, user.stored.record.date.year) == ("unfit", 2025)


async def test_enter_on_what_is_due_verifies_it_again_but_not_twice(store):
    standard = prepared("gost", {"standards.0.valid_until": "2026-06-01"})[1].standards[0]
    register(store, [standard.model_copy(update={"number": "ГСО 1111-11"})], "Поверитель")
    sealed_in(store, 2025)
    sealed_in(store, 2026, changes={"instrument.serial": "far"})
    async with running() as user:
        await user.menu("Coming due")
        assert "! 13.05.2026  verification  0071" in user.cursor_line
        assert "far" not in user.text
        await user.press("enter")
        record = user.stored.record
        assert (record.instrument.serial, record.detectors[0].first.area or None) == ("0071", None)
        while "Coming due" not in user.title:
            await user.press("escape")
        await user.press("enter")
        assert "has a draft already" in user.text
        await user.press("escape", "f4")
        await user.enter(400)
        assert "far" in user.text
        await user.open("01.06.2026")
        assert "ГСО 1111-11" in user.cursor_line
    assert [one.state for one in summaries(store)].count("draft") == 1


async def test_a_record_leads_to_its_instruments_years(store):
    for year, noise in ((2024, 0.01), (2025, 0.03)):
        sealed_in(store, year, changes={"detectors.0.baseline.noise": noise})
    async with running() as user:
        await user.press("enter", "f8")
        # Millivolts over a gain of 10⁹ V/A, against the passport's 2·10⁻¹⁴ A.
        assert "14.05.2024 1.00·10⁻¹⁴ A ≤ 2.0·10⁻¹⁴ A 50.0 pass" in user.words
        assert "! 14.05.2025 3.00·10⁻¹⁴ A" in user.words
        assert "beyond the limit" in user.text
        await user.press("f2")
        await user.choose("drift")
        assert "FID: drift" in user.lines[1]
        await user.press("enter", "up", "enter")
        assert user.stored.record.date.year == 2024


async def test_the_journal_has_what_matches_and_asks_before_replacing(store, tmp_path):
    for year in (2024, 2025):
        sealed_in(store, year)
    draft(store)
    file = tmp_path / "журнал.csv"
    file.write_text("mine")
    async with running() as user:
        await user.menu("Journal")
        await user.enter("", "", 2025, "", "", file, "")
        assert file.read_text() == "mine"
        await user.press("f2")
        await user.choose("Replace")
        await user.wait_for_work()
        assert "verifications: 1" in user.words
    rows = list(csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert [row[1] for row in rows[1:]] == ["14.05.2025"]
