import shutil
from threading import Event

import pytest

from engine.message import Failure
from engine.record import Standard
from fieldkit import drafts, standards
from fieldkit.certificates import certificate_numbers, set_certificate_number
from fieldkit.sealing import amend, seal
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries, superseded
from fieldkit.store.settings import change_settings, read_settings
from fieldkit.sync.receipts import synced_digests
from fieldkit.sync.syncing import sync
from fieldkit.verification import load
from tests.jobs import draft, sealed
from tests.sync.machines import copies, edit, held, moved, notes, owners, synced, tree, with_file


def settle(target, *stores):
    reports = [synced(store, target) for store in (*stores, *stores)]
    assert all(held(store) == held(stores[0]) for store in stores)
    assert not any(moved(synced(store, target)) for store in stores)
    return reports


@pytest.fixture
def shared_draft(laptop, office, stick):
    record_id = draft(laptop).id
    settle(stick, laptop, office)
    return record_id


def test_everything_travels_and_settings_stay(laptop, office, stick):
    first = seal(laptop, with_file(laptop, b"trace").id)
    second = seal(laptop, amend(laptop, first.id, "опечатка").id)
    set_certificate_number(laptop, second, "С-АБВ/1")
    standard = Standard(name="Образец", number="ГСО 1", valid_until="2030-01-01")
    standards.register(office, [standard], "")
    change_settings(laptop.home, verifier="Поверитель")
    settle(stick, laptop, office)
    assert superseded(summaries(office))[first.digest].digest == second.digest
    assert office.file(first.document["files"][0]) == b"trace"
    assert certificate_numbers(office) == {second.digest: "С-АБВ/1"}
    assert standard in standards.registered(laptop)
    assert read_settings(office.home).verifier == ""
    assert {path.name for path in stick.iterdir()} == {"exchange", "files", "ledger"}


def test_only_what_is_new_moves(laptop, stick):
    with_file(laptop)
    synced(laptop, stick)
    before = {path: path.stat().st_ctime_ns for path in stick.glob("*/*")}
    new = with_file(laptop)
    assert synced(laptop, stick).sent == [("record", new.id)]
    assert {path: path.stat().st_ctime_ns for path in before} == before


def test_a_draft_is_finished_elsewhere_and_its_old_states_go(laptop, office, stick, shared_draft):
    for owner in "АБВ":
        edit(laptop, shared_draft, owner)
        synced(laptop, stick)
    assert len(copies(stick)) == 1
    synced(office, stick)
    done = seal(office, shared_draft)
    assert not any(map(notes, settle(stick, office, laptop)))
    assert load(laptop, done.number).digest == done.digest
    assert owners(laptop) == {shared_draft: "В"}
    assert len(copies(stick)) == 1


def test_discarding_and_restoring_spread(laptop, office, stick, shared_draft):
    drafts.discard(office, shared_draft)
    settle(stick, office, laptop)
    assert load(laptop, shared_draft).state == "discarded"
    drafts.restore(laptop, shared_draft)
    settle(stick, office, laptop)
    assert load(office, shared_draft).state == "draft"


def test_a_draft_changed_twice_is_kept_twice_and_both_are_told(laptop, office, stick, shared_draft):
    edit(laptop, shared_draft, "А")
    edit(office, shared_draft, "Б")
    reports = settle(stick, laptop, office)
    assert list(map(notes, reports)) == [[], ["sync.forked"], ["sync.forked"], []]
    assert sorted(owners(laptop).values()) == ["А", "Б"]
    (fork,) = (one for one in summaries(laptop) if one.forked_from == shared_draft)
    assert fork.id.startswith(shared_draft)
    assert load(laptop, fork.id).journal[-1].action == "fork"
    assert seal(laptop, fork.id).number == fork.id
    assert len(copies(stick)) == 2


def test_work_that_goes_on_unaware_of_a_fork_joins_it(laptop, office, stick, shared_draft):
    for step in "123":
        edit(laptop, shared_draft, f"А{step}")
        edit(office, shared_draft, f"Б{step}")
        for store in (laptop, office):
            synced(store, stick, send_only=True)
        synced(Store(stick.with_name("third")), stick)
    settle(stick, laptop, office)
    assert sorted(owners(laptop).values()) == ["А3", "Б3"]


def test_an_edit_keeps_the_id_from_a_discarding(laptop, office, stick, shared_draft):
    drafts.discard(laptop, shared_draft)
    edit(office, shared_draft, "Б")
    assert notes(settle(stick, laptop, office)[1]) == ["sync.forked_discarded"]
    assert (load(laptop, shared_draft).state, owners(laptop)[shared_draft]) == ("draft", "Б")


def test_a_seal_keeps_the_id_from_an_edit(laptop, office, stick, shared_draft):
    edit(laptop, shared_draft, "А")
    done = seal(office, shared_draft)
    settle(stick, laptop, office)
    assert load(laptop, shared_draft).digest == done.digest
    assert [one.owner for one in summaries(office) if one.state == "draft"] == ["А"]


@pytest.mark.parametrize("turn", [1, -1])
def test_two_seals_are_kept_and_each_number_finds_its_own(
    laptop, office, stick, shared_draft, turn
):
    edit(office, shared_draft, "Б")
    seals = [seal(store, shared_draft) for store in (laptop, office)]
    before = set(held(laptop).values()) | set(held(office).values())
    reports = settle(stick, *[laptop, office][::turn])
    assert [notes(one) for one in reports[1:3]] == [["sync.sealed_twice"]] * 2
    assert set(held(laptop).values()) == before
    assert [load(office, one.number).digest for one in seals] == [one.digest for one in seals]


def test_two_seals_with_one_number_are_both_kept(laptop, office, stick):
    record_id = draft(laptop).id
    shutil.copytree(laptop.home, office.home)
    digests = {seal(store, record_id).digest for store in (laptop, office)}
    settle(stick, laptop, office)
    assert {one.digest for one in summaries(laptop)} == digests


def test_rival_corrections_are_pointed_out(laptop, office, stick):
    record_id = sealed(laptop).id
    settle(stick, laptop, office)
    for store in (laptop, office):
        amend(store, record_id, "опечатка")
    assert notes(settle(stick, laptop, office)[1]) == ["sync.amended_twice"]


def test_sending_only_takes_nothing_in(laptop, office, stick, shared_draft):
    edit(office, shared_draft, "Б")
    with_file(office)
    synced(office, stick)
    own = sealed(laptop)
    before = held(laptop)
    assert moved(synced(laptop, stick, send_only=True)) == [("record", own.id)]
    assert held(laptop) == before
    assert synced_digests(laptop) == {one.digest for one in summaries(laptop)}


def test_a_dry_run_changes_nothing_and_foretells_the_real_one(laptop, office, stick, shared_draft):
    edit(laptop, shared_draft, "А")
    edit(office, shared_draft, "Б")
    with_file(laptop, b"one")
    with_file(office, b"two")
    synced(office, stick)
    before = tree(stick.parent)
    dry = synced(laptop, stick, dry_run=True)
    assert moved(synced(laptop, stick.with_name("new"), dry_run=True))
    assert tree(stick.parent) == before
    real = synced(laptop, stick)
    assert (dry.sent, dry.received, dry.notes) == (real.sent, real.received, real.notes)


def test_a_record_counts_as_synced_in_the_state_that_was_checked(laptop, stick):
    first = draft(laptop)
    assert synced_digests(laptop) == set()
    synced(laptop, stick)
    second = edit(laptop, first.id, "А")
    assert synced_digests(laptop) == {first.digest}
    synced(laptop, stick)
    assert synced_digests(laptop) == {second.digest}


def test_progress_is_told_and_a_cancelled_sync_goes_on_later(laptop, stick):
    digests = {draft(laptop).digest for _ in range(3)}
    cancel, told = Event(), []

    def watch(progress):
        told.append(progress)
        if progress == ("sending", 2, 3):
            cancel.set()

    report = sync(laptop, str(stick), progress=watch, cancel=cancel)
    assert [one.code for one in report.problems] == ["sync.cancelled"]
    assert [one.done for one in told if one.stage == "sending"] == [0, 1, 2]
    assert len(synced_digests(laptop)) == 2
    assert len(synced(laptop, stick).sent) == 1
    assert synced_digests(laptop) == digests


def test_an_entry_made_during_a_sync_is_not_overwritten(laptop, office, stick, shared_draft):
    edit(office, shared_draft, "Б")
    synced(office, stick)

    def type_meanwhile(progress):
        if progress == ("receiving", 0, 1):
            edit(laptop, shared_draft, "А")

    synced(laptop, stick, progress=type_meanwhile)
    assert sorted(owners(laptop).values()) == ["А", "Б"]


def test_an_open_draft_takes_no_entry_once_its_id_is_the_other_versions(
    laptop, office, stick, shared_draft
):
    on_screen = edit(laptop, shared_draft, "А")
    for action in (drafts.discard, drafts.restore):
        action(office, shared_draft)
    other = edit(office, shared_draft, "Б")
    settle(stick, laptop, office)
    assert load(office, shared_draft).digest == on_screen.digest
    with pytest.raises(Failure, match=r"draft\.changed"):
        drafts.enter(office, other, {("instrument", "serial"): "1"})


def test_repeating_a_send_only_sync_still_takes_nothing_in(laptop, office, tmp_path):
    stick = str(tmp_path / "shared")
    sealed(office)
    sync(office, stick)
    sync(laptop, stick, send_only=True)
    sync(laptop)
    assert laptop.ids() == []
    sync(laptop, stick)
    assert laptop.ids() == office.ids()
