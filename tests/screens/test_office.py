"""The office's pages, as a clerk uses them."""

import asyncio
import csv
from xml.etree import ElementTree

import pytest

from fieldkit import drafts
from fieldkit.arshin.exports import exports
from fieldkit.standards import register
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.store.settings import change_settings, read_settings
from fieldkit.sync.syncing import sync
from fieldkit.verification import load
from screens.home.records import HomePage
from screens.office.work import WorkPage
from tests.history.years import sealed_in
from tests.jobs import UNFIT, draft, prepared, sealed
from tests.screens.kit import running, set_clock
from tests.screens.test_terminals import NASTY, check
from tests.sshd import sshd  # noqa: F401


@pytest.fixture
def store(monkeypatch):
    set_clock(monkeypatch, "2026-05-15T09:00:00+03:00")
    return Store()


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


async def finished(user):
    await until(lambda: not isinstance(user.app.page, WorkPage))


async def menu(user, words):
    await user.press("f9")
    await user.choose(words)
    await finished(user)


async def run(user, *keys):
    await user.press(*keys)
    await finished(user)


def serial(text):
    return {"instrument.serial": text}


def serials(file):
    root = ElementTree.parse(file).getroot()
    return sorted(one.text for one in root.iterfind(".//{*}singleMI/{*}manufactureNum"))


def uploads(home):
    return list(home.glob("documents/*.xml"))


async def test_a_dry_run_then_a_sync_and_the_list_follows(store, tmp_path):
    one, stick = sealed(store), tmp_path / "stick"
    async with running() as user:
        assert "sealed, not synced" in user.cursor_line
        await menu(user, "Sync")
        await user.enter(stick, "")
        await run(user, "+", "enter")
        assert "To send: records 1." in user.text
        assert f"{one.id} · PGC5009 0071 · АО «Заказчик»" in user.text
        assert not stick.exists()
        await run(user, "enter")
        assert "Sent and checked: records 1." in user.text
        await user.press("enter")
        assert "✓ sealed " in user.cursor_line
    async with running() as user:
        await menu(user, "Sync")
        await run(user, "f2")
        assert "Nothing new." in user.text


@pytest.mark.parametrize(("answer", "held"), [("+", 1), ("-", 2)])
async def test_send_only_takes_nothing_in(store, tmp_path, answer, held):
    office = Store(tmp_path / "office")
    sealed(office, changes=serial("other"))
    sealed(store)
    async with running() as user:
        await menu(user, "Sync")
        await user.enter(office.home)
        await run(user, answer, "f2")
        assert "Sent and checked: records 1" in user.text
    assert len(store.ids()) == held


async def test_the_report_has_both_versions_and_bad_items(store, tmp_path):
    other, stick, one = Store(tmp_path / "other"), tmp_path / "stick", draft(store)
    sync(store, str(stick))
    sync(other, str(stick))
    for machine, remark in ((store, "here"), (other, "there")):
        drafts.enter(machine, load(machine, one.id), {("remarks",): remark})
    sync(other, str(stick))
    (stick / "exchange" / "odd.txt").write_text("?")
    async with running((120, 40)) as user:
        await menu(user, "Sync")
        await run(user, "f2")
        assert "✗ Not everything is synced" in user.text
        assert "odd.txt" in user.text.replace("\n   ", "")
        assert f"The draft {one.id} was changed on two machines" in user.words
        await user.press("escape")
        assert "records: 2" in user.title


async def test_a_target_that_fails_says_what_to_do_and_stays_typed(store, tmp_path):
    async with running() as user:
        await menu(user, "Sync")
        await user.press("f2")
        assert "✗ Type a folder's path" in user.text
        await user.enter("lab@office:/srv")
        assert "is not a target" in user.words
        await user.press("ctrl+u")
        await user.enter(tmp_path / "out" / "stick")
        await run(user, "f2")
        assert "that the stick or the share is connected" in user.words
        assert user.app.page.values["target"].endswith("stick")


async def test_ssh_fails_where_it_would_ask_about_a_new_host(store, sshd, tmp_path):  # noqa: F811
    sshd.known_hosts.write_text("")
    change_settings(store.home, sync_target=sshd.url(tmp_path / "lab"))
    async with running() as user:
        await menu(user, "Sync")
        await run(user, "f2")
        assert "Host key verification failed" in user.words
        assert "ssh logs in there from a terminal" in user.words


async def test_a_silent_link_can_be_stopped(store, sshd, tmp_path):  # noqa: F811
    with sshd.failing_link(0, silent=True) as port:
        change_settings(store.home, sync_target=sshd.url(tmp_path / "lab", port))
        async with running() as user:
            await menu(user, "Sync")
            await user.press("f2")
            await until(lambda: "Connecting" in user.text)
            await run(user, "escape")
            assert "the sync was stopped. Nothing is lost" in user.words


async def test_progress_is_drawn_by_the_clock_and_keys_are_still_read(store, monkeypatch):
    shown = []

    def job(work):
        count = work.counting("office.auditing")
        for done in range(1, 3001):
            count(done, 4000)
        work.cancel.wait(60)
        count(3001, 4000)

    async with running() as user:
        show = user.app.canvas.show
        monkeypatch.setattr(user.app.canvas, "show", lambda *a: (shown.append(a), show(*a)))
        user.app.open(WorkPage(user.app, "Job", job, pytest.fail))
        await until(lambda: "3000 of 4000" in user.text)
        assert "░ 75 %" in user.text
        assert len(shown) < 20
        await user.press("f1")
        assert "Help: Job" in user.title
        await run(user, "escape", "escape")
        assert "Stopped. Nothing was changed." in user.text


async def test_marked_records_are_exported_and_a_rejected_upload_is_taken_back(store, home):
    for name in "ABC":
        sealed(store, changes=serial(name))
    async with running() as user:
        await menu(user, "Аршин")
        # 14 May 2026 is a Thursday, and 40 working days are eight weeks.
        assert "09.07.2026  39" in user.cursor_line
        await user.go_to(" B ")
        await user.press(" ")
        assert "Export the marked (1)" in user.text
        await user.enter("", "ABC")
        assert "one to three Cyrillic capitals" in user.words
        await user.press("ctrl+u")
        await user.enter("абв", "")
        await run(user, "enter")
        assert "Ready for export: 1" in user.words
        assert not uploads(home)
        await run(user, "enter")
        assert [serials(one) for one in uploads(home)] == [["B"]]
        assert read_settings(home).cipher == "АБВ"
        await user.press("enter")
        assert "Export all (2)" in user.text
        await user.press("f8", "enter")
        assert "Export all (3)" in user.text
    assert exports(store) == {}


async def test_gaps_are_shown_by_record_before_anything_is_written(store, home):
    change_settings(home, cipher="АБВ")
    sealed(store, changes=serial("whole"))
    short = sealed(store, changes=serial("short") | {"instrument.modification": None})
    async with running() as user:
        await menu(user, "Аршин")
        await run(user, "enter", "down", "+", "f2")
        assert f"{short.id} · PGC5009 short" in user.text
        assert "needs the instrument's modification" in user.words
        assert not uploads(home)
        assert not exports(store)
        await run(user, "enter")
        assert [serials(one) for one in uploads(home)] == [["whole"]]
        assert b"JVBERi0" in uploads(home)[0].read_bytes()  # "%PDF-" in Base64.
        await user.press("enter")
        await run(user, "enter", "f2")
        assert "Enter Close" in user.text
        await user.press("enter", "escape", "f3")
        assert "PGC5009 № short" in user.title


async def test_search_by_each_filter_opens_a_record(store):
    sealed_in(store, 2024, "pgc5009")
    sealed_in(store, 2025, "pgc5009", UNFIT)
    sealed_in(store, 2025, "pgc5009")
    sealed_in(store, 2025, "pgc5009", {"instrument.owner": "Берёзка"})
    sealed_in(store, 2025, "pgc5009", serial("9"))
    async with running() as user:
        await menu(user, "Find")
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
    sealed_in(store, 2026, changes=serial("far"))
    async with running() as user:
        await menu(user, "Coming due")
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
        await menu(user, "Journal")
        await user.enter("", "", 2025, "", "", file, "")
        assert file.read_text() == "mine"
        await user.press("f2")
        await user.choose("Replace")
        await finished(user)
        assert "verifications: 1" in user.words
    rows = list(csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=";"))
    assert [row[1] for row in rows[1:]] == ["14.05.2025"]


async def test_the_audit_names_a_damaged_record_and_the_lists_warn_of_it(store):
    one = sealed(store)
    async with running((120, 40)) as user:
        await menu(user, "Audit")
        assert "✓ No differences. Records: 1 (recomputed: 1)" in user.text
        path = store.path(one.id)
        path.write_bytes(path.read_bytes().replace(b"0071", b"0072"))
        await user.press("enter")
        await menu(user, "Audit")
        assert "✗ DIFFERENCES: 1" in user.text
        assert one.id in user.text.replace("\n   ", "")
        await user.press("enter")
        await menu(user, "Аршин")
        assert "Damaged records, not shown: 1" in user.text


async def test_the_self_test_tells_its_findings_and_writes_its_report(store, home):
    (home / "procedures").mkdir(parents=True)
    (home / "procedures" / "[mV]\x1b[31m.toml").write_text("id =")
    async with running() as user:
        await menu(user, "Self-test")
        check(user, [])
        assert "The self-test has FAILED" in user.text
        assert "[mV]\ufffd[31m.toml" in user.text
    assert [one.read_bytes()[:5] for one in home.glob("selftest/*")] == [b"%PDF-"]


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
                await run(user, key)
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
            await menu(user, words)
            await run(user, key)
            check(user, [])
            while not isinstance(user.app.page, HomePage):
                await user.press("escape")
