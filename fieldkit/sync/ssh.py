"""One run of the system's `ssh`, as a pipe for SFTP packets that never waits for ever."""

import os
import shlex
import shutil
import subprocess
from collections import deque
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, NamedTuple

from engine.message import Failure
from fieldkit.sync.report import Stopped, Watch

SILENCE = 30.0  # Seconds without an answer, after which the link counts as dead.
PROMPT = 300.0  # Seconds for a person to answer what ssh asks at the start.
_POLL = 0.1
_LARGEST_PACKET = 2**20
# No terminal, forwarding or command of the user's shell sessions. Nothing here touches trust.
_OPTIONS = ("-T", "-x", "-a", "-o", "ClearAllForwardings=yes", "-o", "RemoteCommand=none")


class Server(NamedTuple):
    """What is left empty comes from the user's own configuration."""

    host: str
    user: str = ""
    port: int = 0


def ssh_command(server: Server, batch: bool) -> list[str]:
    """The path is no argument: it travels inside SFTP, where no shell sees it."""
    return [
        *_client(),
        *_OPTIONS,
        *(("-o", "BatchMode=yes") if batch else ()),
        *(("-l", server.user) if server.user else ()),
        *(("-p", str(server.port)) if server.port else ()),
        *("-s", "--", server.host, "sftp"),
    ]


def _client() -> list[str]:
    chosen = os.environ.get("FIELDKIT_SSH", "").strip() or "ssh"
    if found := shutil.which(chosen):
        return [found]
    with suppress(ValueError):
        name, *words = (one.strip('"') for one in shlex.split(chosen, posix=os.name != "nt"))
        if found := shutil.which(name):
            return [found, *words]
    raise Failure.of("sync.no_ssh", command=chosen)


class Link:
    """Threads move the bytes, since a pipe on Windows cannot be waited on with a time limit."""

    def __init__(self, server: Server, batch: bool, watch: Watch) -> None:
        self._host, self._watch = server.host, watch
        self._patience = SILENCE if batch else PROMPT
        self._answered = self._garbled = False
        self._incoming: SimpleQueue[bytes] = SimpleQueue()
        self._outgoing: SimpleQueue[bytes] = SimpleQueue()
        self._complaints: deque[str] = deque(maxlen=20)
        command, pipe = ssh_command(server, batch), subprocess.PIPE
        try:
            # In a session of its own, not even a jump host's ssh finds a terminal to ask on.
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=batch
            )
        except OSError:
            raise Failure.of("sync.no_ssh", command=command[0]) from None
        self._listener = Thread(target=self._listen, args=[self._process.stderr], daemon=True)
        self._listener.start()
        Thread(target=self._read, args=[self._process.stdout], daemon=True).start()
        Thread(target=self._write, args=[self._process.stdin], daemon=True).start()

    def send(self, packet: bytes) -> None:
        self._outgoing.put(len(packet).to_bytes(4) + packet)

    def receive(self) -> bytes:
        for _ in range(round(self._patience / _POLL)):
            self._watch.check()
            with suppress(Empty):
                if not (packet := self._incoming.get(timeout=_POLL)):
                    self._incoming.put(b"")
                    raise self._lost()
                self._answered, self._patience = True, SILENCE
                return packet
        raise Stopped.of("sync.silent", host=self._host, seconds=round(self._patience))

    def garbled(self) -> Stopped:
        return Stopped.of("sync.not_sftp", host=self._host)

    def close(self, wait: float) -> None:
        """Let ssh say goodbye for `wait` seconds, then end it."""
        self._outgoing.put(b"")
        for end, seconds in ((self._process.terminate, wait), (self._process.kill, 1)):
            try:
                self._process.wait(seconds)
            except subprocess.TimeoutExpired:
                end()
        self._process.wait()

    def _lost(self) -> Stopped:
        if self._garbled:
            return self.garbled()
        self._listener.join(1)
        said = " ".join(list(self._complaints)[-3:])[-400:].rstrip(".") or "—"
        code = "sync.link_lost" if self._answered else "sync.no_link"
        return Stopped.of(code, host=self._host, said=said)

    def _read(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while len(head := stream.read(4)) == 4:
                size = int.from_bytes(head)
                self._garbled = not 5 <= size <= _LARGEST_PACKET
                if self._garbled or len(packet := stream.read(size)) < size:
                    break
                self._incoming.put(packet)
        self._incoming.put(b"")

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while packet := self._outgoing.get():
                stream.write(packet)
                stream.flush()

    def _listen(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while line := stream.readline(1000):
                if text := line.decode(errors="replace").strip():
                    self._complaints.append(text)
