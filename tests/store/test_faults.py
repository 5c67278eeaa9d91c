"""Kills, a full disk, a read-only folder and two writers: nothing acknowledged is lost."""

import errno
import itertools
import os
import signal
import sys

import pytest

from engine.message import Failure
from fieldkit import drafts
from fieldkit.language import explain
from fieldkit.sealing import seal
from fieldkit.store.folder import Store
from fieldkit.store.index import summaries
from fieldkit.verification import load
from tests.children import FORKING, exit_code, in_child
from tests.jobs import draft

pytestmark = FORKING

NOISE = ("detectors", 0, "baseline", "noise")
SYSTEM_CALLS = {"open", "write", "flush", "fsync", "replace", "unlink", "close", "flock", "mkdir"}
ACTIONS = {
    "enter": lambda store, one: drafts.enter(store, one, {NOISE: 0.011}, [b"a trace"]),
    "seal": lambda store, one: seal(store, one.id),
}


def killed_at(point, work):
    """Do `work`, but die without warning at the start or end of its `point`th system call."""
    calls = itertools.count()

    def watch(frame, event, function):
        counted = event.startswith("c_") and function.__name__ in SYSTEM_CALLS
        if counted and next(calls) == point:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)
    work()
    os._exit(0)


@pytest.mark.parametrize("action", ACTIONS)
def test_a_kill_at_any_point_leaves_the_old_record_or_the_new(store, action):
    before = draft(store)
    original, outcomes = store.path(before.id).read_bytes(), set()
    for point in itertools.count():
        store.path(before.id).write_bytes(original)
        code = exit_code(in_child(killed_at, point, lambda: ACTIONS[action](store, before)))
        assert code in (0, -signal.SIGKILL)
        with store.locked():  # The dead process holds it no more.
            after = load(store, before.id)
        done = after.state == "sealed" or after.record.detectors[0].baseline.noise == 0.011
        assert done or (code and after.digest == before.digest)
        assert [one.digest for one in summaries(store)] == [after.digest]
        outcomes.add((code, done))
        if not code:
            break
    assert outcomes == {(-signal.SIGKILL, False), (-signal.SIGKILL, True), (0, True)}


def test_data_reaches_the_disk_before_its_name_does(store, monkeypatch):
    one, calls = draft(store), []
    for name in ("fsync", "replace"):
        real = getattr(os, name)
        monkeypatch.setattr(os, name, lambda *a, n=name, f=real: (calls.append(n), f(*a))[1])
    drafts.enter(store, one, {NOISE: 0.011})
    assert calls == ["fsync", "replace", "fsync"]


@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize(
    ("call", "code", "remedy"),
    [
        ("fsync", errno.ENOSPC, "Free some space"),
        ("replace", errno.EROFS, "lift the write protection"),
        ("fsync", errno.EIO, "check the path and the drive"),
    ],
)
def test_a_failed_write_says_what_to_do_and_can_be_repeated(store, action, call, code, remedy):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    before = draft(store)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, call, refuse)
        with pytest.raises(Failure) as failure:
            ACTIONS[action](store, before)
        assert [one.digest for one in summaries(store)] == [before.digest]
    assert remedy in explain(failure.value)
    assert not list(store.home.rglob("*.tmp"))
    assert ACTIONS[action](store, before).digest != before.digest


def test_a_disk_that_fills_in_mid_write(store):
    def write_with_little_room():
        import resource

        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
        with pytest.raises(Failure, match="disk_full"):
            drafts.enter(store, before, {NOISE: 0.011})

    before = draft(store)
    assert exit_code(in_child(write_with_little_room)) == 0
    assert load(store, before.id).digest == before.digest


def test_a_read_only_folder_is_still_read(store, monkeypatch):
    def without_rights():
        # Permissions do not bind root, and the folders above the store are closed to others.
        if not os.geteuid():
            os.chroot(store.home)
            os.setuid(65534)
        inside = Store(store.home if store.home.is_dir() else store.home.parents[-1])
        assert [one.id for one in summaries(inside)] == [load(inside, before.id).id]
        with pytest.raises(Failure, match="read_only"):
            drafts.enter(inside, before, {NOISE: 0.011})

    before = drafts.enter(store, draft(store), {NOISE: 0.012})
    for folder in (store.records, store.home):
        folder.chmod(0o555)
    try:
        assert exit_code(in_child(without_rights)) == 0
    finally:
        for folder in (store.home, store.records):
            folder.chmod(0o755)


def test_two_writers_lose_nothing(store):
    def append_readings(writer):
        for number in range(12):
            while True:
                seen = load(store, record_id)
                place = ("conditions", len(seen.record.conditions))
                try:
                    drafts.enter(store, seen, {place: {"withdrawn": f"{writer}{number}"}})
                    break
                except Failure as failure:
                    if failure.code != "draft.conflict":
                        raise

    record_id = draft(store, changes={"conditions": [{"humidity": 1}]}).id
    children = [in_child(append_readings, writer) for writer in "ab"]
    assert [exit_code(child) for child in children] == [0, 0]
    written = [one.withdrawn for one in load(store, record_id).record.conditions[1:]]
    assert sorted(written) == sorted(f"{writer}{n}" for writer in "ab" for n in range(12))
