"""Every page in any terminal, and with any text in it."""

import re

import pytest

from fieldkit.store.folder import Store
from screens.record.step import StepPage
from tests.jobs import NAMES, draft, sealed
from tests.screens.kit import NASTY, check, running
from tests.screens.steps import at_step


async def look(user, seen, *keys):
    """What each key opens, with its help."""
    page = user.app.page
    for key in keys:
        await user.press(key)
        check(user, seen)
        await user.back_to(page)


async def tour(user):
    """The text of every page of the first record, and of the menu's own."""
    seen = []
    await look(user, seen, "f1", "f2", "f4", "f9")
    for words in ("register", "реестр", "settings", "настройки", "discarded", "корзина"):
        await user.press("f9")
        await user.type(words)
        await user.press("enter")
        check(user, seen)
        await user.back_to(user.app.pages[0])
    await user.press("enter")
    if isinstance(user.app.page, StepPage):
        await user.press("escape")
    await look(user, seen, "f1", "f3", "f5")
    await user.press("home")
    for _ in user.stored.findings.steps:
        await user.press("enter")
        await look(user, seen, "home", "end", "f3")
        await user.press("escape", "down")
        check(user, seen)
    await user.press("enter")
    await look(
        user, seen, "f1", "f2", *["pagedown"] * 3, *["enter"] * user.stored.findings.conclusive
    )
    return "\n".join(seen)


@pytest.mark.parametrize("name", NAMES)
async def test_every_page_is_whole_at_80x24_in_russian(name, monkeypatch):
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    draft(Store(), name)
    async with running() as user:
        shown = await tour(user)
    assert "Оформленную запись изменить нельзя" in shown


async def test_ascii_mode_has_no_signs_but_letters(monkeypatch):
    monkeypatch.setenv("FIELDKIT_ASCII", "1")
    monkeypatch.setenv("FIELDKIT_LANG", "ru")
    sealed(Store(), "gost")
    async with running((120, 40)) as user:
        shown = await tour(user)
    assert {one for one in shown if not (one.isascii() or one.isalpha())} == set()
    assert "2,00e-12 <= 5,0e-12 г/с" in " ".join(shown.split())
    assert not re.search(r"\w\?\w", shown)


@pytest.mark.parametrize("name", ["gost", "indicators"])
async def test_markup_and_escapes_stay_text_in_every_field(name):
    reasons = {"conditions.1.withdrawn": NASTY}
    if name == "gost":
        reasons |= {"detectors.0.first.exclude": [{"injection": 1, "reason": NASTY}]}
    draft(Store(), name, reasons)
    async with running() as user:
        await user.enter("")
        checklist = user.app.page
        for index in range(len(checklist.steps)):
            await user.press("home", *["down"] * index, "enter", "home")
            for _ in list(user.app.page.cursor.spots)[:24]:
                await user.paste(NASTY)
                await user.press("tab")
                check(user, [])
                if user.app.page.typing:
                    await user.press("escape", "tab")
            await user.press("escape")
        await user.press("escape")
        record = user.stored.record
        shown = await tour(user)
    typed = (record.instrument.serial, record.verifier, record.standards[0].name, record.remarks)
    assert {one[:9] for one in typed} == {"[mV] [/] "}
    assert "[mV] [/] \ufffd[31m" in shown


async def test_a_small_window_says_what_to_do_and_takes_no_blind_keys():
    async with running((60, 15)) as user:
        assert "The window is 60×15; fieldkit needs 80×24" in user.words
        await user.enter("", "")
        await user.pilot.resize_terminal(80, 24)
        assert "There are no verifications yet" in user.text


@pytest.mark.parametrize("key", ["?", "ctrl+k", "ctrl+л"])
async def test_help_runs_any_key_where_f_keys_are_swallowed(key):
    async with running() as user:
        await user.pilot.press(key)
        await user.open("Menu")
        assert "Register of standards" in user.text


async def test_a_long_type_leaves_the_serial_number_and_the_state_in_the_title():
    long = {"instrument.type": "Лабораторный газовый хроматограф с автодозатором"}
    async with at_step("first", "pgc5009", long) as user:
        assert user.title.endswith("  № 0071  ✓ done")
