"""The list of records, the settings and the register of standards."""

from fieldkit import drafts
from fieldkit.standards import registered
from fieldkit.store.folder import Store
from fieldkit.store.settings import read_settings
from fieldkit.sync.syncing import sync
from tests.jobs import draft, sealed
from tests.screens.kit import running, set_clock

WAITING = {"detectors.0.later": None, "conditions.1": None}


async def test_an_empty_home_says_what_to_press():
    async with running() as user:
        assert "Press Enter or F2" in user.words
        await user.press("enter")
        assert "МП 140-223-2016" in user.cursor_line


async def test_what_needs_the_verifier_comes_first_and_typing_searches(monkeypatch):
    store = Store()
    set_clock(monkeypatch, "2026-05-13T12:00:00+03:00")
    sealed(store, "pgc5009", {"instrument.serial": "S-1", "instrument.owner": "Завод Ёлка"})
    draft(store, "pgc5009", WAITING | {"instrument.serial": "W-2"})
    draft(store, "pgc5009", {"instrument.serial": "R-3"})
    draft(store, "pgc5009", {"instrument.serial": "O-4", "checks": None})
    draft(store, "jetchrom", {"instrument.serial": "D-5", "detectors.0.later": None})
    store.path(draft(store, "gost").id).write_text("{")
    async with running() as user:
        states = ["second series due", "ready to seal", "in progress", "until 14.05 10:00"]
        states += ["damaged", "sealed, not synced"]
        assert [line[4:23].strip() for line in user.lines[3:9]] == states
        await user.open("damaged")
        assert "restore it" in user.words
        await user.type("елка pgc")
        assert ("S-1" in user.cursor_line, "records: 1" in user.title) == (True, True)
        await user.press("escape")
        assert "records: 6" in user.title


async def test_the_minutes_tick_ends_a_wait(monkeypatch):
    set_clock(monkeypatch, "2026-05-14T09:59:00+03:00")
    draft(Store(), "pgc5009", WAITING)
    async with running() as user:
        assert "until" in user.cursor_line
        set_clock(monkeypatch, "2026-05-14T10:00:00+03:00")
        user.app.tick()
        assert "second series due" in user.cursor_line


async def test_a_draft_is_discarded_and_restored():
    one = draft(Store(), "pgc5009")
    async with running() as user:
        await user.press("f8")
        assert "records: 0" in user.title
        await user.press("f9")
        await user.choose("discarded")
        await user.enter("")
        assert "ready to seal" in user.cursor_line
    assert [entry.action for entry in drafts.load(Store(), one.id).journal[1:]] == [
        "discard",
        "restore",
    ]


async def test_settings_take_effect_at_once(home, monkeypatch):
    monkeypatch.delenv("FIELDKIT_LANG")
    monkeypatch.setenv("LC_ALL", "en_GB.UTF-8")
    async with running() as user:
        await user.press("f9")
        await user.choose("settings")
        await user.choose("рус")
        await user.choose("светл")
        await user.press("+", "down")
        await user.enter("Поверитель")
        assert "Настройки" in user.title
        assert "─" not in user.text
        await user.go_to("Срок передачи")
        await user.enter("сорок")
        assert "нужно целое число" in user.words
    settings = read_settings(home)
    assert settings[:2] == ("ru", "Поверитель")
    assert (settings.theme, settings.ascii, settings.deadline_days) == ("light", True, 40)


async def test_the_register_is_kept_by_hand_and_offered_in_a_verification(monkeypatch):
    set_clock(monkeypatch)
    draft(Store(), "pgc5009", {"standards": None})
    async with running() as user:
        await user.press("f9")
        await user.choose("register")
        await user.press("f2", "down")
        await user.enter("Толуол", "ГСО 1")
        await user.press("escape")
        assert "Leave without saving" in user.text
        await user.enter("", 2025, "31.05.2026")
        assert "31.05.2026 ! expiring" in user.cursor_line
        await user.press("enter", "down", "down")
        await user.enter("ГСО 2")
        await user.press("escape", "escape")
        assert [one.number for one in registered(Store())] == ["ГСО 2"]
        await user.enter("", "", "", "")
        assert user.stored.record.standards == registered(Store())


async def test_verifying_again_says_which_standard_has_expired(monkeypatch):
    sealed(Store(), "pgc5009")
    set_clock(monkeypatch, "2028-01-01T10:00:00+03:00")
    async with running() as user:
        await user.press("f3")
        assert "Standards" in user.title
        assert "not carried over: ГСО 0000-00" in user.text


async def test_deliveries_are_taken_in_and_stay_in_sight_until_read(home, tmp_path):
    store, laptop = Store(), Store(tmp_path / "laptop")
    draft(store, "gost")
    sealed(laptop, "pgc5009", {"instrument.serial": "L-1"})
    sync(laptop, str(home))
    async with running() as user:
        await user.pilot.pause()
        await user.press("down")
        assert ("L-1" in user.text, "Received: records 1" in user.text) == (True, True)
        await user.press("f5", "escape")
        assert "Received" not in user.text
        sealed(laptop, "pgc5009", {"instrument.serial": "L-2"})
        sync(laptop, str(home))
        next((home / "exchange").glob("*.json")).write_text("{")
        user.app.tick()
        assert ("L-2" in user.text, "damaged" in user.words) == (False, True)


async def test_the_settings_take_only_a_cipher_that_the_fund_would(home):
    async with running() as user:
        await user.menu("settings")
        await user.go_to("Cipher")
        await user.enter("ABC")
        assert "one to three Cyrillic capitals" in user.words
        assert read_settings(home).cipher == ""
        await user.press("ctrl+u")
        await user.enter("абв")
    assert read_settings(home).cipher == "АБВ"
