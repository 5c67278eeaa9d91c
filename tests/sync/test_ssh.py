import random
import shlex
from threading import Event, Timer

import pytest

from engine.message import Failure, Refusal
from fieldkit.language import explain
from fieldkit.procedures import copy_procedure, load_procedure
from fieldkit.sealing import seal
from fieldkit.sync import sftp, ssh
from fieldkit.sync.deliveries import collect
from fieldkit.sync.receipts import synced_digests
from fieldkit.sync.ssh import Server
from fieldkit.sync.syncing import sync
from fieldkit.sync.target import parse_target
from tests.jobs import draft, sealed
from tests.sshd import program, sshd  # noqa: F401
from tests.sync.machines import copies, edit, held, moved, notes, problems, spoil, synced, with_file

# ruff: noqa: F811
TRACE = random.Random(6).randbytes(3_000_001)


def failure(store, target):
    with pytest.raises(Failure) as caught:
        sync(store, target)
    return explain(caught.value)


def test_records_go_both_ways_in_one_connection(sshd, laptop, office, stick):
    done = seal(laptop, with_file(laptop, TRACE).id)
    synced(laptop, sshd.url(stick))
    assert len(sshd.calls) == sshd.log.count("Accepted publickey") == 1
    assert synced_digests(laptop) == {done.digest}
    own = draft(office)
    synced(office, sshd.url(stick))
    edit(office, own.id, "А")
    synced(office, sshd.url(stick))
    synced(laptop, stick)
    assert held(office) == held(laptop)
    assert len(copies(stick)) == 2
    assert not moved(synced(laptop, sshd.url(stick)))


def test_a_data_folder_is_a_target_too(sshd, laptop, office):
    sealed(laptop)
    with_file(office)
    copy_procedure("pgc5009", "own", office.home)
    synced(laptop, sshd.url(office.home))
    collect(office)
    assert held(office) == held(laptop)
    assert load_procedure("own", laptop.home).id == "own"


def test_damage_within_the_same_second_is_noticed(sshd, laptop, stick):
    sealed(laptop)
    synced(laptop, sshd.url(stick))
    spoil(*copies(stick))
    assert notes(synced(laptop, sshd.url(stick))) == ["sync.restored"]


def test_a_link_on_the_server_is_not_followed(sshd, laptop, office, stick):
    done = sealed(office)
    synced(office, stick)
    (path,) = copies(stick)
    path.unlink()
    path.symlink_to(office.path(done.id))
    assert (problems(laptop, sshd.url(stick)), laptop.ids()) == (["sync.not_a_file"], [])


def test_a_server_with_short_reads_and_no_replacing_rename(
    sshd, laptop, office, stick, monkeypatch
):
    monkeypatch.setattr(sftp, "_REPLACE", b"absent")
    with_file(office, TRACE)
    path = copy_procedure("pgc5009", "own", office.home)
    synced(laptop, sshd.url(office.home))
    path.write_bytes(path.read_bytes() + b"\n# edited")
    (laptop.files / next(office.files.iterdir()).name).unlink()
    monkeypatch.setattr(sftp, "_CHUNK", 2**19)  # More than the server will give at once.
    synced(laptop, sshd.url(office.home))
    assert held(laptop) == held(office)
    assert not list(office.home.glob("*/*.tmp"))


@pytest.mark.parametrize("after", [1_000_000, 4_500_000], ids=["writing", "reading back"])
def test_the_link_is_cut_while_sending(sshd, laptop, office, stick, after):
    done = seal(laptop, with_file(laptop, TRACE).id)
    with sshd.failing_link(after) as port:
        assert problems(laptop, sshd.url(stick, port)) == ["sync.link_lost"]
    assert list(stick.glob("files/.*.tmp"))
    assert (synced_digests(laptop), moved(synced(office, stick))) == (set(), [])
    synced(laptop, sshd.url(stick))
    synced(office, stick)
    assert (synced_digests(laptop), held(office)) == ({done.digest}, held(laptop))


def test_the_link_is_cut_while_receiving(sshd, laptop, office, stick):
    with_file(office, TRACE)
    synced(office, stick)
    with sshd.failing_link(1_000_000) as port:
        assert problems(laptop, sshd.url(stick, port)) == ["sync.link_lost"]
    assert held(laptop) == {}
    synced(laptop, sshd.url(stick))
    assert held(laptop) == held(office)


def test_a_silent_link_is_given_up(sshd, laptop, stick, monkeypatch):
    with_file(laptop, TRACE)

    def hurry(progress):
        if progress.stage == "sending":
            monkeypatch.setattr(ssh, "SILENCE", 1.5)

    with sshd.failing_link(500_000, silent=True) as port:
        assert problems(laptop, sshd.url(stick, port), progress=hurry) == ["sync.silent"]


def test_waiting_can_be_cancelled(sshd, laptop, stick):
    cancel = Event()
    Timer(0.2, cancel.set).start()
    with sshd.failing_link(0, silent=True) as port, pytest.raises(Failure, match="cancelled"):
        sync(laptop, sshd.url(stick, port), cancel=cancel)


@pytest.mark.parametrize("known", ["", "user"], ids=["unknown", "changed"])
def test_the_host_key_is_checked_and_never_learnt(sshd, laptop, stick, known):
    before = f"test-server {sshd.public_key(known)}" if known else ""
    sshd.known_hosts.write_text(before)
    assert "Host key verification failed" in failure(laptop, sshd.url(stick))
    assert (sshd.known_hosts.read_text(), stick.exists()) == (before, False)


def test_a_read_only_server_still_gives(sshd, laptop, office, stick):
    theirs, _ = sealed(office), sealed(laptop)
    synced(office, stick)
    sshd.force("internal-sftp -R")
    assert problems(laptop, sshd.url(stick)) == ["store.read_only"]
    assert synced_digests(laptop) == {theirs.digest}


def test_a_full_server_keeps_no_part_of_a_file(sshd, laptop, stick):
    with_file(laptop, TRACE)
    sshd.force(f"trap '' XFSZ; ulimit -f 100; exec {program('sftp-server')}")
    assert problems(laptop, sshd.url(stick)) == ["sync.declined"]
    assert (list(stick.glob("*/*")), synced_digests(laptop)) == ([], set())


def test_a_talkative_login_and_a_missing_parent_are_explained(sshd, laptop, stick):
    assert "nor the one above it" in failure(laptop, sshd.url(stick / "deeper"))
    sshd.force(f"echo Welcome; exec {program('sftp-server')}")
    assert "login scripts" in failure(laptop, sshd.url(stick))


def test_the_path_stays_text(sshd, laptop, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sealed(laptop)
    folder = tmp_path / "-o Поверка; $(echo a) `echo b` 'c' \"d\" * #? 100%"
    synced(laptop, sshd.url(tmp_path) + f"/{folder.name}")
    assert len(copies(folder)) == 1
    (arguments,) = sshd.calls
    assert arguments[-3:] == ["--", "127.0.0.1", "sftp"]
    options = {one.partition("=")[0] for one in arguments if "=" in one}
    assert options == {"BatchMode", "ClearAllForwardings", "RemoteCommand"}


def test_another_client_may_be_named(sshd, laptop, stick, monkeypatch):
    monkeypatch.setenv("FIELDKIT_SSH", shlex.join([str(sshd.folder / "bin" / "ssh"), "-C"]))
    synced(laptop, sshd.url(stick), batch=False)
    assert sshd.calls[0][0] == "-C"
    assert "BatchMode=yes" not in sshd.calls[0]
    monkeypatch.setenv("FIELDKIT_SSH", str(stick / "absent"))
    assert "install the OpenSSH client" in failure(laptop, sshd.url(stick))


@pytest.mark.parametrize(
    ("url", "server", "path"),
    [
        ("ssh://office/srv/lab/", Server("office"), "/srv/lab"),
        ("ssh://lab@corp@office:2222/~/a%20b", Server("office", "lab@corp", 2222), "./a b"),
        ("SSH://[::1]/C:/Поверка", Server("::1"), "/C:/Поверка"),
    ],
)
def test_addresses(url, server, path):
    assert parse_target(url) == (url, path, server)


@pytest.mark.parametrize(
    "rest",
    [
        *("-V/x", "-l@host/x", "user@-V/x", "a b/x", "a;b/x", "$(a)/x", "`a`@host/x", "%2DV/x"),
        *("host", "/x", "host:0/x", "host:65536/x", "host:-1/x", "host/a\nb", "host/a%00"),
        "user:secret@host/x",
    ],
)
def test_nothing_in_an_address_can_become_an_option_or_a_shell_word(rest):
    with pytest.raises(Refusal) as caught:
        parse_target(f"ssh://{rest}")
    assert "secret" not in explain(caught.value)
