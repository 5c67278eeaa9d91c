"""The office's pages with awkward text, and with no records."""

import pytest

from fieldkit.store.settings import change_settings
from screens.home.records import HomePage
from tests.history.years import sealed_in
from tests.screens.kit import NASTY, check, running

WALKS = {
    0: ["f2"],
    1: [" ", "f8", "escape", "enter", "f2", "enter", "enter", "f8"],
    2: ["f2", "f8", "f2", "escape", "enter"],
    3: ["f4", "escape", "f8"],
    4: ["enter"],
    5: ["f2"],
    9: [],
}


@pytest.mark.parametrize(("language", "ascii_only"), [("ru", ""), ("en", "1")])
async def test_every_page_is_whole_and_keeps_text_as_text(
    store, home, tmp_path, monkeypatch, language, ascii_only
):
    monkeypatch.setenv("FIELDKIT_LANG", language)
    monkeypatch.setenv("FIELDKIT_ASCII", ascii_only)
    texts = {f"instrument.{key}": NASTY for key in ("serial", "type", "owner")}
    sealed_in(store, 2025, changes=texts)
    change_settings(home, cipher="АБВ", sync_target=str(tmp_path / "[mV] [bold]"))
    async with running() as user:
        for entry, keys in WALKS.items():
            seen = []
            await user.press("f9", *["down"] * entry)
            for key in ("enter", *keys):
                await user.run(key)
                check(user, seen)
                await user.press("f1")
                check(user, [])
                await user.press("escape")
            assert entry == 9 or "[mV] [/] " in "".join(seen), seen
            assert not ascii_only or all(one.isascii() or one.isalpha() for one in "".join(seen))
            while not isinstance(user.app.page, HomePage):
                await user.press("escape")


@pytest.mark.parametrize("words", ["Аршин", "Find", "Coming due", "history", "Journal"])
async def test_an_empty_store_takes_every_key(store, words):
    async with running() as user:
        for key in ("enter", " ", "down", "f2", "f3", "f4", "f5", "f8"):
            await user.menu(words)
            await user.run(key)
            check(user, [])
            while not isinstance(user.app.page, HomePage):
                await user.press("escape")
