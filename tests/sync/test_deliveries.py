"""A target that is itself a data folder."""

from fieldkit.cli import run
from fieldkit.sealing import seal
from fieldkit.sync.deliveries import collect
from tests.jobs import draft, sealed
from tests.sync.machines import (
    copies,
    edit,
    held,
    moved,
    notes,
    owners,
    problems,
    spoil,
    synced,
    with_file,
)


def test_both_end_with_the_same_records(laptop, office):
    seal(laptop, with_file(laptop, b"one").id)
    with_file(office, b"two")
    synced(laptop, office.home)
    assert not moved(synced(laptop, office.home))
    assert not collect(office).problems
    assert held(office) == held(laptop)
    assert not copies(office.home)
    assert not moved(synced(laptop, office.home))


def test_any_command_sees_what_was_delivered(laptop, office, capsys):
    done = sealed(office)
    synced(office, laptop.home)
    assert run(["show", done.id, "--json"]) == 0
    assert done.digest in capsys.readouterr().out


def test_an_entry_made_there_before_collecting_is_kept(laptop, office):
    record_id = draft(office).id
    synced(laptop, office.home)
    edit(laptop, record_id, "А")
    synced(laptop, office.home)
    edit(office, record_id, "Б")
    assert notes(collect(office)) == notes(synced(laptop, office.home)) == ["sync.forked"]
    assert sorted(owners(office).values()) == ["А", "Б"]
    assert held(office) == held(laptop)


def test_its_damaged_record_is_restored(laptop, office):
    done = sealed(office)
    synced(laptop, office.home)
    spoil(office.path(done.id))
    assert notes(synced(laptop, office.home)) == ["sync.will_restore"]
    assert notes(collect(office)) == ["sync.restored"]
    assert held(office) == held(laptop)


def test_a_damaged_delivery_is_told_once_and_sent_again(laptop, office):
    sealed(laptop)
    synced(laptop, office.home)
    spoil(*copies(office.home))
    assert [one.code for one in collect(office).problems] == ["sync.damaged_delivery"]
    assert not collect(office).problems
    synced(laptop, office.home)
    collect(office)
    assert held(office) == held(laptop)


def test_a_draft_is_not_promised_to_restore_its_damaged_seal(laptop, office):
    record_id = draft(office).id
    synced(laptop, office.home)
    seal(office, record_id)
    damaged = spoil(office.path(record_id))
    assert problems(laptop, office.home) == ["sync.damaged_there"]
    collect(office)
    assert office.path(record_id).read_bytes() == damaged


def test_commands_that_store_nothing_leave_deliveries_waiting(laptop, office, tmp_path):
    sealed(office)
    synced(office, laptop.home)
    for command in (["blank", "pgc5009"], ["list", "--help"], ["sync", str(tmp_path), "--dry-run"]):
        assert run(command) == 0
    assert not laptop.ids()
