"""Sync from the app."""

import pytest

from fieldkit import drafts
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings
from fieldkit.sync.syncing import sync
from fieldkit.verification import load
from tests.jobs import draft, sealed
from tests.screens.kit import running, until
from tests.sshd import sshd  # noqa: F401


async def test_a_dry_run_then_a_sync_and_the_list_follows(store, tmp_path):
    one, stick = sealed(store), tmp_path / "stick"
    async with running() as user:
        assert "sealed, not synced" in user.cursor_line
        await user.menu("Sync")
        await user.enter(stick, "")
        await user.run("+", "enter")
        assert "To send: records 1." in user.text
        assert f"{one.id} · PGC5009 0071 · АО «Заказчик»" in user.text
        assert not stick.exists()
        await user.run("enter")
        assert "Sent and checked: records 1." in user.text
        await user.press("enter")
        assert "✓ sealed " in user.cursor_line
    async with running() as user:
        await user.menu("Sync")
        await user.run("f2")
        assert "Nothing new." in user.text


@pytest.mark.parametrize(("answer", "held"), [("+", 1), ("-", 2)])
async def test_send_only_takes_nothing_in(store, tmp_path, answer, held):
    office = Store(tmp_path / "office")
    sealed(office, changes={"instrument.serial": "other"})
    sealed(store)
    async with running() as user:
        await user.menu("Sync")
        await user.enter(office.home)
        await user.run(answer, "f2")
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
        await user.menu("Sync")
        await user.run("f2")
        assert "✗ Not everything is synced" in user.text
        assert "odd.txt" in user.text.replace("\n   ", "")
        assert f"The draft {one.id} was changed on two machines" in user.words
        await user.press("escape")
        assert "records: 2" in user.title


async def test_a_target_that_fails_says_what_to_do_and_stays_typed(store, tmp_path):
    async with running() as user:
        await user.menu("Sync")
        await user.press("f2")
        assert "✗ Type a folder's path" in user.text
        await user.enter("lab@office:/srv")
        assert "is not a target" in user.words
        await user.press("ctrl+u")
        await user.enter(tmp_path / "out" / "stick")
        await user.run("f2")
        assert "that the stick or the share is connected" in user.words
        assert user.app.page.values["target"].endswith("stick")


async def test_ssh_fails_where_it_would_ask_about_a_new_host(store, sshd, tmp_path):  # noqa: F811
    sshd.known_hosts.write_text("")
    change_settings(store.home, sync_target=sshd.url(tmp_path / "lab"))
    async with running() as user:
        await user.menu("Sync")
        await user.run("f2")
        assert "Host key verification failed" in user.words
        assert "ssh logs in there from a terminal" in user.words


async def test_a_silent_link_can_be_stopped(store, sshd, tmp_path):  # noqa: F811
    with sshd.failing_link(0, silent=True) as port:
        change_settings(store.home, sync_target=sshd.url(tmp_path / "lab", port))
        async with running() as user:
            await user.menu("Sync")
            await user.press("f2")
            await until(lambda: "Connecting" in user.text)
            await user.run("escape")
            assert "the sync was stopped. Nothing is lost" in user.words
