"""Kills, full and read-only disks, and several laptops at once."""

import errno
import os
import shutil
import signal
from itertools import count

import pytest

from fieldkit.certificates import set_certificate_number
from fieldkit.language import explain
from fieldkit.procedures import copy_procedure, load_procedure
from fieldkit.sealing import seal
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.sync.deliveries import collect
from fieldkit.sync.receipts import synced_digests
from fieldkit.sync.syncing import sync
from fieldkit.sync.transport import Folder
from tests.children import FORKING, exit_code, in_child
from tests.jobs import draft, sealed
from tests.sync.machines import copies, edit, held, moved, owners, problems, synced, with_file

pytestmark = FORKING


def die_at(point, work, *arguments):
    """Be killed just before the so-manieth step that changes a disk."""
    steps = count()

    def deadly(step):
        def call(*arguments, **options):
            if next(steps) == point:
                os.kill(os.getpid(), signal.SIGKILL)
            return step(*arguments, **options)

        return call

    os.fsync = lambda _: None  # It guards against a power cut, not a kill, and is slow.
    os.replace, os.unlink = deadly(os.replace), deadly(os.unlink)
    work(*arguments)


@pytest.mark.parametrize("step", ["sync", "collect"])
def test_killed_at_each_point(tmp_path, monkeypatch, step):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    start, now = tmp_path / "start", tmp_path / "now"
    laptop, office, stick = Store(now / "laptop"), Store(now / "office"), now / "stick"
    edited, twice = draft(office).id, draft(office).id
    for store in (office, laptop):
        synced(store, stick)
    edit(laptop, edited, "А")
    seals = {seal(office, edited).digest, seal(office, twice).digest, seal(laptop, twice).digest}
    set_certificate_number(laptop, seal(laptop, with_file(laptop, b"one").id), "С-АБВ/1")
    with_file(office, b"two")
    copy_procedure("pgc5009", "own", office.home)
    synced(office, stick if step == "sync" else laptop.home, send_only=True)
    now.rename(start)

    outcomes = []
    for point in count():
        shutil.rmtree(now, ignore_errors=True)
        shutil.copytree(start, now)
        work = (sync, laptop, str(stick)) if step == "sync" else (collect, laptop)
        killed = exit_code(in_child(die_at, point, *work))
        assert killed in (0, -signal.SIGKILL)
        assert "damaged" not in {one.state for one in summaries(laptop)}
        assert "А" in owners(laptop).values()
        assert not collect(laptop).problems
        synced(laptop, stick)
        assert seals < {one.digest for one in summaries(laptop)}
        assert load_procedure("own", laptop.home).id == "own"
        outcomes.append((held(laptop), copies(stick)))
        if not killed:
            break
    assert point > 10
    assert all(outcome == outcomes[-1] for outcome in outcomes)


def refuse_writes(monkeypatch, folder, code):
    flush = os.fsync

    def fsync(handle):
        if any(os.path.samestat(os.fstat(handle), one.stat()) for one in folder.rglob("*.tmp")):
            raise OSError(code, os.strerror(code))
        flush(handle)

    monkeypatch.setattr(os, "fsync", fsync)


@pytest.mark.parametrize("side", ["here", "there"])
@pytest.mark.parametrize(
    ("code", "remedy"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "write protection")]
)
def test_a_disk_that_refuses_stops_one_direction(
    laptop, office, stick, monkeypatch, side, code, remedy
):
    own, theirs = sealed(laptop), sealed(office)
    synced(office, stick)
    with monkeypatch.context() as patch:
        refuse_writes(patch, laptop.home if side == "here" else stick, code)
        report = sync(laptop, str(stick))
    assert remedy in explain(*report.problems)
    assert moved(report) == [("record", own.id if side == "here" else theirs.id)]
    assert own.digest not in synced_digests(laptop)
    assert not list(stick.parent.rglob("*.tmp"))
    synced(laptop, stick)
    assert synced_digests(laptop) == {own.digest, theirs.digest}


def test_a_copy_that_reads_back_wrong_gets_no_name(laptop, stick, monkeypatch):
    sealed(laptop)
    create = Folder.create
    monkeypatch.setattr(Folder, "create", lambda self, path, data: create(self, path, data[:-1]))
    assert problems(laptop, stick) == ["sync.bad_copy"]
    assert (list(stick.glob("*/*")), synced_digests(laptop)) == ([], set())


def test_what_a_killed_sync_left_is_cleared_once_it_is_old(laptop, stick):
    (stick / "files").mkdir(parents=True)
    old, fresh, foreign = (stick / "files" / f".{one}.tmp" for one in ("1" * 16, "2" * 16, "x"))
    for path in (old, fresh, foreign):
        path.touch()
    for path in (old, foreign):
        os.utime(path, (0, 0))
    synced(laptop, stick)
    assert sorted(stick.glob("*/*")) == [fresh, foreign]


def test_another_laptop_makes_the_target_at_the_same_moment(laptop, stick, monkeypatch):
    own, listed = sealed(laptop), Folder.list

    def overtaken(self, folder):
        try:
            return listed(self, folder)
        finally:
            stick.mkdir(exist_ok=True)

    monkeypatch.setattr(Folder, "list", overtaken)
    assert not stick.exists()
    synced(laptop, stick)
    assert synced_digests(laptop) == {own.digest}


def work_and_sync(store, target, name):
    own = with_file(store, b"the same file").id
    for step in range(6):
        edit(store, own, f"{name}{step}")
        synced(store, target)
        if target.name == "office":
            assert not collect(Store(target)).problems
    seal(store, own)
    synced(store, target)


@pytest.mark.parametrize("name", ["stick", "office"])
def test_several_laptops_at_once(tmp_path, name):
    target, laptops = tmp_path / name, [Store(tmp_path / one) for one in "ABCD"]
    children = [in_child(work_and_sync, one, target, one.home.name) for one in laptops]
    assert list(map(exit_code, children)) == [0] * 4
    for store in laptops:
        synced(store, target)
        found = sorted((one.owner, one.state) for one in summaries(store))
        assert found == [(f"{one}5", "sealed") for one in "ABCD"]
