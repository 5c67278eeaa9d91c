import os
from datetime import timedelta

import pytest

from engine.message import Failure
from fieldkit import clock
from fieldkit.certificates import set_certificate_number
from fieldkit.sealing import seal
from fieldkit.sync import transport
from fieldkit.sync.receipts import synced_digests
from tests.jobs import draft, sealed
from tests.sync.machines import (
    copies,
    edit,
    held,
    kept_aside,
    moved,
    notes,
    owners,
    plant,
    problems,
    spoil,
    synced,
    with_file,
)


@pytest.fixture
def protocol(laptop, stick):
    """A sealed record with a file and a certificate number, synced."""
    done = seal(laptop, with_file(laptop).id)
    set_certificate_number(laptop, done, "С-АБВ/1")
    synced(laptop, stick)
    return done


def one_in(folder):
    return min(folder.iterdir())


def cut_short(path, document):
    path.write_bytes(path.read_bytes()[:500])


def linked(path, document):
    path.symlink_to(path.rename(path.parents[2] / "outside.json"))


def replaced(**changes):
    def replace(path, document):
        path.unlink()
        plant(path.parents[1], document | changes, document["id"])

    return replace


BAD_ARRIVALS = {
    "altered": (lambda path, _: spoil(path), "sync.damaged_there"),
    "cut short": (cut_short, "sync.damaged_there"),
    "nested": (lambda path, _: path.write_text("[" * 10**5), "sync.damaged_there"),
    "huge": (lambda path, _: os.truncate(path, 2**26 + 1), "sync.too_large"),
    "a link": (linked, "sync.not_a_file"),
    "renamed": (lambda path, _: path.rename(path.with_name("copy.json")), "sync.stranger"),
    "newer": (replaced(format=2), "store.newer"),
    "a path for an id": (replaced(id="../../escaped"), "sync.damaged_there"),
    "another id": (replaced(id="260101-AAAAAAA"), "sync.damaged_there"),
    "a path for a file": (replaced(files=["../identity"]), "sync.damaged_there"),
    "no journal": (replaced(journal=[]), "sync.damaged_there"),
    "half an entry": (
        replaced(journal=[{"id": "A", "at": "", "action": ""}]),
        "sync.does_not_open",
    ),
    "no record": (replaced(record={"detectors": 5}), "sync.does_not_open"),
    "no text": (replaced(origin="\ud800"), "sync.does_not_open"),
}


@pytest.mark.parametrize(("harm", "code"), BAD_ARRIVALS.values(), ids=BAD_ARRIVALS)
def test_a_bad_arrival_is_left_out_and_the_rest_go_through(laptop, office, stick, harm, code):
    bad, good = sealed(laptop), draft(laptop)
    synced(laptop, stick)
    harm(*copies(stick, bad.id), bad.document)
    assert problems(office, stick) == [code]
    assert problems(office, stick) == [code]
    assert list(held(office)) == [f"records/{good.id}.json"]


def test_a_linked_folder_is_not_written_through(laptop, stick, tmp_path):
    draft(laptop)
    stick.mkdir()
    (tmp_path / "elsewhere").mkdir()
    (stick / "exchange").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(Failure, match=r"sync\.not_our_folder"):
        synced(laptop, stick)
    assert not any((tmp_path / "elsewhere").iterdir())


def test_the_litter_of_file_managers_is_passed_over(office, stick, protocol):
    for name in (".DS_Store", "Thumbs.db", "._a.json"):
        (stick / "exchange" / name).write_text("x")
    for name in ("@eaDir", "System Volume Information", "lost+found", "$RECYCLE.BIN"):
        (stick / "exchange" / name).mkdir()
    (stick / "notes.txt").write_text("x")
    assert ("record", protocol.id) in synced(office, stick).received


def test_other_values_under_the_same_journal_replace_nothing(laptop, stick):
    own = draft(laptop)
    plant(stick, own.document | {"record": own.document["record"] | {"verifier": "Другой"}})
    synced(laptop, stick)
    verifiers = {laptop.read(one)["record"]["verifier"] for one in laptop.ids()}
    assert verifiers == {"Поверитель", "Другой"}


@pytest.mark.parametrize("folder", ["records", "files", "ledger"])
def test_a_damaged_file_here_is_restored(laptop, stick, protocol, folder):
    before = held(laptop)
    damaged = spoil(one_in(laptop.home / folder))
    assert problems(laptop, stick, send_only=True) == ["sync.damaged_here"]
    assert notes(synced(laptop, stick)) == ["sync.restored"]
    assert (held(laptop), kept_aside(laptop.home)) == (before, [damaged])


@pytest.mark.parametrize("folder", ["exchange", "files", "ledger"])
def test_a_damaged_copy_there_is_restored(laptop, office, stick, protocol, folder):
    damaged = spoil(one_in(stick / folder))
    assert "sync.damaged_there" in problems(office, stick)
    assert (protocol.id in office.ids()) == (folder == "ledger")
    assert notes(synced(laptop, stick)) == ["sync.restored"]
    synced(office, stick)
    assert (held(office), kept_aside(stick)) == (held(laptop), [damaged])


@pytest.mark.parametrize("folder", ["records", "files", "ledger"])
def test_what_is_deleted_on_either_side_comes_back(laptop, stick, protocol, folder):
    before = held(laptop)
    one_in(laptop.home / folder).unlink()
    assert len(synced(laptop, stick).received) == 1
    one_in(stick / folder.replace("records", "exchange")).unlink()
    assert len(synced(laptop, stick).sent) == 1
    assert held(laptop) == before


def test_with_no_good_copy_nothing_is_touched_or_counted_as_synced(laptop, stick, protocol):
    paths = [one_in(laptop.files), one_in(stick / "files")]
    damaged = [spoil(path) for path in paths]
    assert problems(laptop, stick) == ["sync.damaged_here", "sync.damaged_there"]
    assert [path.read_bytes() for path in paths] == damaged
    assert synced_digests(laptop) == set()


def test_a_protocol_whose_file_is_lost_for_good_still_arrives(laptop, office, stick):
    done = seal(laptop, with_file(laptop).id)
    one_in(laptop.files).unlink()
    assert problems(laptop, stick) == problems(office, stick) == ["sync.file_lost"]
    assert (office.ids(), synced_digests(laptop)) == ([done.id], set())


def test_a_damaged_draft_goes_back_to_its_synced_state_with_a_warning(laptop, stick):
    record_id = edit(laptop, draft(laptop).id, "А").id
    synced(laptop, stick)
    edit(laptop, record_id, "Б")
    damaged = spoil(laptop.path(record_id))
    assert notes(synced(laptop, stick)) == ["sync.restored_draft"]
    assert (owners(laptop), kept_aside(laptop.home)) == ({record_id: "А"}, [damaged])


def test_a_draft_does_not_replace_its_damaged_seal(laptop, stick):
    record_id = draft(laptop).id
    synced(laptop, stick)
    seal(laptop, record_id)
    damaged = spoil(laptop.path(record_id))
    assert problems(laptop, stick) == ["sync.damaged_here"]
    assert laptop.path(record_id).read_bytes() == damaged


def test_a_damaged_copy_of_an_outgrown_draft_is_put_aside(laptop, stick):
    record_id = draft(laptop).id
    synced(laptop, stick)
    damaged = spoil(*copies(stick))
    edit(laptop, record_id, "А")
    synced(laptop, stick)
    assert (len(copies(stick)), kept_aside(stick)) == (1, [damaged])


@pytest.mark.parametrize("side", ["here", "there"])
def test_a_newer_format_is_never_replaced(laptop, stick, protocol, side):
    path = laptop.path(protocol.id) if side == "here" else copies(stick)[0]
    newer = path.read_bytes().replace(b'"format":1', b'"format":2', 1)
    path.write_bytes(newer)
    assert problems(laptop, stick) == ["store.newer"]
    assert path.read_bytes() == newer


@pytest.fixture
def rotten(stick, protocol, monkeypatch):
    """A copy whose bytes change while its size and times do not."""
    (path,) = copies(stick)
    before = transport._status(path.stat())
    spoil(path)
    after, status = transport._status(path.stat()), transport._status
    monkeypatch.setattr(transport, "_status", lambda s: before if status(s) == after else status(s))


def test_rot_is_found_by_reading_old_copies_again(laptop, stick, rotten, monkeypatch):
    assert not moved(synced(laptop, stick))
    later = clock.now() + timedelta(days=31)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert notes(synced(laptop, stick)) == ["sync.restored"]


def test_rot_that_one_machine_meets_is_restored_by_another(laptop, office, stick, rotten):
    assert problems(office, stick) == ["sync.damaged_there"]
    assert notes(synced(laptop, stick)) == ["sync.restored"]
