"""Typing into a step: what is stored, refused, queried, pasted and undone."""

import pytest

from engine.message import Failure
from fieldkit.store import folder
from fieldkit.store.folder import Store
from tests.jobs import draft, sealed
from tests.screens.kit import running, set_clock
from tests.screens.walks import FIRST, cells

UNMEASURED = {"detectors.0.first": None, "detectors.0.later": None, "conditions.1": None}


@pytest.fixture
async def user(monkeypatch):
    """In the empty first series of a PGC5009."""
    set_clock(monkeypatch)
    draft(Store(), "pgc5009", UNMEASURED)
    async with running() as user:
        await user.enter("", "")
        yield user


def first(user):
    return user.stored.record.detectors[0].first


async def test_a_value_is_on_disk_with_the_time_once_it_shows(user):
    await user.enter("119,8")
    assert first(user).retention == [119.8]
    assert "12.05.2026 10:00" in user.text
    await user.go_to("Time of the series")
    await user.enter("9:45")
    assert first(user).at.isoformat() == "2026-05-12T09:45:00+03:00"


async def test_refused_text_stays_with_the_reason(user):
    await user.enter("12о")
    assert "unknown unit “о”" in user.words
    for key in ("down", "f7", "f10"):
        await user.press(key)
        assert "12о" in user.cursor_line
    assert first(user).count == 0
    await user.press("backspace", "0", "enter")
    assert first(user).retention == [120]


@pytest.mark.parametrize("key", ["down", "tab", "f7", "f10"])
async def test_leaving_a_field_stores_what_was_typed(user, key):
    await user.press("7", "5", key)
    assert first(user).retention == [75]


async def test_escape_drops_typed_text_and_says_so(user):
    await user.press("7", "5", "escape")
    assert "“75” was not saved" in user.text
    assert "first series" in user.title
    assert first(user).count == 0


async def test_a_value_that_could_not_be_stored_is_not_shown_as_accepted(user, monkeypatch):
    def full(*_):
        raise Failure.of("store.disk_full")

    with monkeypatch.context() as patch:
        patch.setattr(folder, "write_atomically", full)
        await user.enter(120)
        assert "the disk is full" in user.words
        assert "Drop the text" in user.text
    await user.enter("")
    assert first(user).retention == [120]


async def test_a_slip_is_queried_by_its_cell(user):
    await user.enter(*cells(FIRST[:2]), 120, 2000, 100_000)
    assert "?100000" in user.text
    assert "10 times off its neighbours" in user.words
    await user.press("f3")
    assert "beyond its limit at 5 injections whatever the rest give" in user.words


async def test_results_are_live_and_one_key_shows_their_working(user):
    await user.enter(*cells(FIRST))
    assert "RSD of peak area 0.500 ≤ 1 % 50 % ■■■■■───── pass" in user.words
    assert "Mean 120 2000 10000" in user.words
    await user.press("f3")
    assert "Cmin = 2·Δx·G/Sср = 2·0.01·(9.853295·10⁻⁶)/10000" in user.words


async def test_a_block_and_a_column_are_pasted_from_the_cursor(user):
    await user.paste("119,8\t1992\r\n119,9\t1996\r\n120\t2000\r\n")
    await user.paste("9950\n9 950,5\n10000\n")
    series = first(user)
    assert (series.height, series.area) == ([1992, 1996, 2000], [9950, 9950.5, 10000])
    await user.press("ctrl+z")
    assert (first(user).retention, first(user).area) == ([119.8, 119.9, 120], [])


async def test_pasted_headings_place_and_convert_the_columns(user):
    await user.paste("Площадь, мкВ·с\tВремя, мин\n9950000\t2,0\n9960000\t2,5\n")
    assert (first(user).retention, first(user).area) == ([120, 150], [9950, 9960])


async def test_an_ambiguous_paste_asks(user):
    await user.paste("Время\tВысота, мВ\n2,0\t1992\n2,5\t1996\n")
    assert first(user).count == 0
    await user.choose("min")
    assert first(user).retention == [120, 150]


async def test_undo_names_the_field_and_is_journalled(user):
    await user.enter(120, 2000)
    await user.press("left")
    await user.enter(2100)
    await user.press("ctrl+я")
    assert "Undone: injection 1, peak height: 2100 → 2000" in user.words
    assert (first(user).height, user.stored.journal[-1].action) == ([2000], "undo")
    await user.press("escape", "f5")
    assert "undo detectors № 1, first series, peak height № 1: 2100 → 2000" in user.words


async def test_a_row_is_deleted_and_brought_back(user):
    await user.enter(*cells(FIRST[:3]))
    await user.press("up", "up", "f8")
    assert first(user).height == [1992, 2000]
    await user.press("ctrl+z")
    assert first(user).height == [1992, 1996, 2000]


async def test_a_second_copy_never_overwrites_the_first(user):
    async with running() as other:
        await other.enter("")
        await user.enter(120)
        await other.enter(130)
        assert "another copy of fieldkit has just changed" in other.words
        assert first(user).retention == [120]
        await other.press("escape")
        assert "120" in other.cursor_line
        await other.press("right")
        await other.enter(2000)
    assert (first(user).retention, first(user).height) == ([120], [2000])


async def test_sealing_refuses_what_another_copy_changed_after_the_review():
    draft(Store(), "pgc5009")
    async with running() as user, running() as other:
        await user.press("enter", "enter", "enter", "down")
        await other.enter("")
        await other.open("Baseline")
        await other.enter("0,011")
        await user.enter("")
        assert "another copy of fieldkit has just changed this record" in user.words
        assert (user.stored.state, user.stored.record.detectors[0].baseline.noise) == (
            "draft",
            0.011,
        )


async def test_the_next_start_offers_the_same_step(user):
    await user.enter(120, 2000)
    async with running() as again:
        assert "You stopped at: first series" in again.text
        await again.enter("", 10_000)
    assert first(user).area == [10_000]


async def test_checks_start_unanswered_and_stray_typing_never_confirms_one():
    draft(Store(), "pgc5009", {"checks.preparation": None})
    async with running() as user:
        await user.enter("", "")
        assert user.text.count("[ ]") == 2
        await user.enter("н")
        assert user.stored.record.checks.preparation is None
        await user.press("escape")
        await user.enter("нет")
        assert user.stored.record.checks.preparation == {"safety": False}


async def test_a_hot_room_is_withdrawn_with_a_reason():
    draft(Store(), "pgc5009", {"conditions.0.temperature": 31})
    async with running() as user:
        await user.enter("", "")
        assert "!31" in user.cursor_line
        await user.press("f4")
        await user.type("открыли окно")
        await user.press("f10")
        assert "is not saved" in user.words
        await user.enter("")
        assert user.stored.record.conditions[0].withdrawn == "открыли окно"
        assert user.stored.findings.verdict == "fit"


async def test_a_sealed_record_is_only_read_until_it_is_amended():
    old = sealed(Store(), "pgc5009")
    async with running() as user:
        await user.enter("")
        await user.open("Baseline")
        for key in ("5", "delete"):
            await user.press(key)
            assert "The record is sealed" in user.text
        await user.press("escape", "f6")
        await user.enter("С-АБ/14-05-2026/1")
        await user.press("f6")
        assert "С-АБ/14-05-2026/1" in user.cursor_line
        await user.press("escape", "f4")
        await user.enter("опечатка в шуме")
        await user.open("Baseline")
        await user.enter("0,012")
        revision = user.stored
    assert (revision.amends.digest, revision.amends.reason) == (old.digest, "опечатка в шуме")
    assert revision.record.detectors[0].baseline.noise == 0.012


async def test_a_document_goes_to_a_typed_path_and_replaces_nothing_unasked(tmp_path):
    sealed(Store(), "pgc5009")
    (path := tmp_path / "mine.txt").write_text("mine")
    async with running() as user:
        await user.press("enter", "f2")
        await user.choose("protocol, to another")
        await user.press("ctrl+u")
        await user.enter(path)
        assert path.read_text() == "mine"
        await user.choose("replace")
    assert "ПРОТОКОЛ ПОВЕРКИ" in path.read_text(encoding="utf-8")


async def test_a_column_pasted_into_a_single_field_is_not_read_as_one_number():
    draft(Store(), "pgc5009")
    async with running() as user:
        await user.enter("")
        await user.open("Baseline")
        await user.paste("12\n345\n")
        assert "This field takes one value" in user.words
        assert "0.01" in user.cursor_line


async def test_enter_alone_never_seals_a_failure_that_looks_like_a_slip(user):
    await user.enter(*cells(FIRST)[:-1], 100_500)
    assert "10 times off its neighbours" in user.words
    assert "Check my entries first" in user.cursor_line
    await user.enter(*[""] * 12)
    assert user.stored.state == "draft"


async def test_the_journal_spells_dates_and_kinds_as_the_forms_do(monkeypatch):
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    draft(Store(), "pgc5009", {"kind": "after-repair", "date": "2026-05-14"})
    async with running() as user:
        await user.press("enter", "f5")
        assert "вид поверки: — → после ремонта дата: — → 14.05.2026" in user.words
