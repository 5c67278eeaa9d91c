"""A real OpenSSH server on loopback, with keys and configuration made for the test.

Import the `sshd` fixture. While it lasts, `ssh` on PATH is the system's with the test's own
configuration, and `sshd.url(folder)` is a target for sync.
"""

import getpass
import os
import select
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from urllib.parse import quote

import pytest

LOOPBACK = "127.0.0.1"
_PLACES = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"])
_SFTP_PLACES = os.pathsep.join(["/usr/lib/openssh", "/usr/libexec/openssh", "/usr/libexec"])


def program(name):
    found = os.name != "nt" and shutil.which(name, path=_PLACES + os.pathsep + _SFTP_PLACES)
    if not found:
        reason = f"OpenSSH's {name} is not installed"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return found


class Sshd:
    def __init__(self, folder):
        self.folder = folder
        self.known_hosts = folder / "known_hosts"
        for name in ("host", "user"):
            keygen = [program("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", folder / name]
            subprocess.run(keygen, check=True)
        self.known_hosts.write_text(f"test-server {self.public_key('host')}")
        self.force(None)
        self._write_client()
        if os.geteuid() == 0:  # Root's sshd wants the empty folder that its service would make.
            with suppress(OSError):
                Path("/run/sshd").mkdir(mode=0o755, exist_ok=True)
        # Another test may take the port between our look and the server's start.
        if not any(self._start() for _ in range(3)):
            pytest.fail(f"sshd did not start: {self.log}")

    def public_key(self, name):
        return (self.folder / f"{name}.pub").read_text()

    def force(self, command):
        """Have the server run this in place of its SFTP subsystem."""
        option = f'command="{command}" ' if command else ""
        (self.folder / "authorized_keys").write_text(option + self.public_key("user"))

    def url(self, path, port=None):
        return f"ssh://{getpass.getuser()}@{LOOPBACK}:{port or self.port}{quote(str(path))}"

    @property
    def log(self):
        return (self.folder / "log").read_text()

    @property
    def calls(self):
        """The arguments of each run of `ssh`."""
        runs = (self.folder / "calls").read_text().split("\n\n")
        return [run.split("\n") for run in runs if run]

    def _write_client(self):
        (self.folder / "ssh_config").write_text(
            f'IdentityFile "{self.folder}/user"\nIdentitiesOnly yes\nIdentityAgent none\n'
            f'UserKnownHostsFile "{self.known_hosts}"\nGlobalKnownHostsFile /dev/null\n'
            "HostKeyAlias test-server\nKexAlgorithms curve25519-sha256\n"
        )
        (self.folder / "calls").touch()
        (self.folder / "bin").mkdir()
        here = shlex.quote(str(self.folder))
        wrapper = self.folder / "bin" / "ssh"
        wrapper.write_text(
            f"#!/bin/sh\nprintf '%s\\n' \"$@\" '' >> {here}/calls\n"
            f'exec {program("ssh")} -F {here}/ssh_config "$@"\n'
        )
        wrapper.chmod(0o755)

    def _start(self):
        with socket.create_server((LOOPBACK, 0)) as probe:
            self.port = probe.getsockname()[1]
        config = self.folder / "sshd_config"
        config.write_text(
            f'ListenAddress {LOOPBACK}:{self.port}\nHostKey "{self.folder}/host"\nPidFile none\n'
            f'AuthorizedKeysFile "{self.folder}/authorized_keys"\nStrictModes no\nUsePAM no\n'
            "PasswordAuthentication no\nKbdInteractiveAuthentication no\nPermitUserRC no\n"
            "Subsystem sftp internal-sftp\n"
        )
        with (self.folder / "log").open("w") as log:
            command = [program("sshd"), "-D", "-e", "-f", config]
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=log)
        deadline = time.monotonic() + 20
        while self._process.poll() is None and time.monotonic() < deadline:
            if "Server listening" in self.log:
                return True
            time.sleep(0.01)
        self.stop()
        return False

    def stop(self):
        self._process.terminate()
        self._process.wait()

    @contextmanager
    def failing_link(self, after, silent=False):
        """A port that carries one connection for so many bytes, then drops it or falls silent."""
        over = Event()

        def relay(listener):
            with suppress(OSError), listener.accept()[0] as near:
                with socket.create_connection((LOOPBACK, self.port)) as far:
                    _carry(near, far, after)
                over.wait(60 if silent else 0)

        with socket.create_server((LOOPBACK, 0)) as listener:
            Thread(target=relay, args=[listener], daemon=True).start()
            try:
                yield listener.getsockname()[1]
            finally:
                over.set()


def _carry(near, far, count):
    for end in (near, far):
        end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    while count > 0:
        for source in select.select([near, far], [], [])[0]:
            if not (data := source.recv(2**14)):
                return
            (far if source is near else near).sendall(data)
            count -= len(data)


@pytest.fixture
def sshd(tmp_path_factory, monkeypatch):
    server = Sshd(tmp_path_factory.mktemp("sshd"))
    monkeypatch.setenv("PATH", f"{server.folder / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("FIELDKIT_SSH", raising=False)
    yield server
    server.stop()
