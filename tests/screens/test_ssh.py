"""The real program in a real terminal: through ssh, over a link that fails, and on poor ones."""

import getpass
import os
import re
import shlex
import signal
import socket

import pytest
from filelock import FileLock

from fieldkit.audit import audit
from fieldkit.store.folder import Store
from fieldkit.store.settings import change_settings
from fieldkit.verification import load
from tests.jobs import draft, sealed
from tests.screens.terminal import ENTER, F9, F10, PROGRAM, Terminal, group_is_gone, wait_for
from tests.screens.walks import FIRST, LATER, cells
from tests.sshd import LOOPBACK, program, sshd  # noqa: F401

DOWN = "\x1b[B"
COLUMNS = ("retention", "height", "area")
NO_READINGS = {f"detectors.0.{one}.{key}": None for one in ("first", "later") for key in COLUMNS}


def login(server, home, pid_file):
    variables = [f"FIELDKIT_HOME={home}", "FIELDKIT_LANG=en", "PYTHONUTF8=1"]
    command = f"echo $$ > {shlex.quote(str(pid_file))}; exec env {shlex.join(variables + PROGRAM)}"
    options = ["-tt", "-o", "BatchMode=yes", "-p", str(server.port), "-l", getpass.getuser()]
    return Terminal(["ssh", *options, LOOPBACK, command])


def typed_in(series):
    """The readings in the order in which they are typed."""
    columns = [getattr(series, key) or () for key in COLUMNS]
    every = (one[row] for row in range(5) for one in columns if row < len(one))
    return [one for one in every if one is not None]


def numbers(typed):
    return [float(str(one).replace(",", ".")) for one in typed]


def test_a_verification_outlives_a_link_cut_in_mid_series(sshd, home, tmp_path):  # noqa: F811
    store, pid_file, first = Store(), tmp_path / "pid", cells(FIRST)
    record_id = draft(store, "pgc5009", NO_READINGS).id

    def detector():
        return load(store, record_id).record.detectors[0]

    with login(sshd, home, pid_file) as terminal:
        terminal.see("in progress")
        terminal.enter("", "")
        terminal.see("FID: first series")
        terminal.enter(*first[:8])
        terminal.send("777")
        terminal.see("2000 777")  # All before it is accepted, and this is not.
        remote = int(pid_file.read_text())
        assert not group_is_gone(remote)
        terminal.process.kill()
    wait_for(lambda: group_is_gone(remote))
    assert typed_in(detector().first) == numbers(first[:8])
    with FileLock(home / ".lock", timeout=0):
        assert not list(home.rglob("*.tmp"))

    with login(sshd, home, pid_file) as terminal:
        terminal.see("You stopped at: first series")
        terminal.enter("")
        terminal.see("FID: first series")
        terminal.enter(*first[8:], "")
        terminal.see("FID: second series")
        terminal.enter(*cells(LATER), "")
        terminal.see("Conclusion: fit")
        terminal.enter("", DOWN)
        terminal.see("Protocol, PDF")
        terminal.send(F10)
        assert terminal.status() == 0

    done = load(store, record_id)
    assert (done.state, done.findings.verdict) == ("sealed", "fit")
    assert typed_in(detector().first) == numbers(first)
    assert typed_in(detector().later) == numbers(cells(LATER))
    results = {one.name: one.value for one in done.findings.results}
    assert (results["rsd_area"], results["change_area"]) == pytest.approx((0.5, 1.5))
    assert audit(store).faults == []


@pytest.mark.parametrize(
    "end",
    [lambda one: one.send(F10), Terminal.hang_up, lambda one: one.process.terminate()],
    ids=["quit", "hang-up", "terminate"],
)
def test_no_ssh_outlives_the_app(end, home, tmp_path):
    """A server that never answers would keep ssh waiting, in a session of its own."""
    pid_file, client = tmp_path / "pid", tmp_path / "client"
    noting = f"echo $$ > {shlex.quote(str(pid_file))}"
    client.write_text(f'#!/bin/sh\n{noting}\nexec {program("ssh")} -F /dev/null "$@"\n')
    client.chmod(0o755)
    with socket.create_server((LOOPBACK, 0)) as server:
        server.settimeout(60)
        change_settings(home, sync_target=f"ssh://{LOOPBACK}:{server.getsockname()[1]}/lab")
        with Terminal(FIELDKIT_SSH=str(client)) as terminal:
            terminal.see("F9 Menu")
            terminal.send(F9)
            terminal.enter("Sync", "", "", "")
            terminal.see("Connecting")
            with server.accept()[0]:
                ssh = int(pid_file.read_text())
                assert not group_is_gone(ssh)
                end(terminal)
                if terminal.master is not None:
                    terminal.status()
                terminal.process.wait(60)
                if not (gone := group_is_gone(ssh)):
                    os.kill(ssh, signal.SIGKILL)
    assert gone


def test_a_small_terminal_says_what_to_do_until_it_is_enlarged():
    with Terminal(size=(60, 15)) as terminal:
        terminal.see("The window is 60×15; fieldkit needs 80×24")
        terminal.resize(80, 24)
        terminal.see("There are no verifications yet")


def tour(**variables):
    """All that is sent for the list, a checklist and a plot."""
    sealed(Store(), "gost")
    with Terminal(**variables) as terminal:
        terminal.see("sealed, not synced")
        terminal.send(ENTER)
        terminal.see("F8 History")
        terminal.send("\x1b[19~")
        terminal.see("% of limit")
        terminal.send(F10)
        assert terminal.status() == 0
    return terminal.raw


def styles(raw):
    return {int(one) for codes in re.findall(r"\x1b\[([\d;]+)m", raw) for one in codes.split(";")}


def test_no_color_leaves_the_cursor_in_reverse_and_no_colour():
    used = styles(tour(NO_COLOR="1"))
    assert 7 in used
    assert {one for one in used if one >= 30} <= {39, 49}


@pytest.mark.parametrize("term", ["xterm", "linux"])
def test_a_plain_terminal_gets_sixteen_colours_and_no_mouse(term):
    raw = tour(TERM=term)
    assert styles(raw) & {*range(31, 37), *range(91, 97)}
    assert not styles(raw) & {38, 48}
    modes = {one for found in re.findall(r"\x1b\[\?([\d;]+)h", raw) for one in found.split(";")}
    assert "1049" in modes
    assert not modes & {"9", "1000", "1001", "1002", "1003", "1005", "1006", "1015", "1016"}


def test_ascii_mode_sends_no_sign_but_letters():
    raw = tour(FIELDKIT_ASCII="1")
    assert {one for one in raw if not (one.isascii() or one.isalpha())} == set()


def test_nothing_is_sent_while_idle_even_after_long_work():
    with Terminal() as terminal:
        terminal.see("F9 Menu")
        terminal.send(F9)
        terminal.enter("Audit")
        terminal.see("No differences")
        terminal.see("Enter Close")
        wait_for(lambda: not terminal.read(0.3))
        assert terminal.read(2) == b""
