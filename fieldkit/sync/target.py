"""From what the user typed to an open transport."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from engine.message import Refusal
from fieldkit.paths import expanded
from fieldkit.sync.packets import Session
from fieldkit.sync.report import Watch
from fieldkit.sync.sftp import RemoteFolder
from fieldkit.sync.ssh import Link, Server
from fieldkit.sync.transport import Folder, Transport

# A user's ProxyCommand hands the host and the user to a shell, so both are kept to plain words.
_URL = re.compile(
    r"""ssh://
    (?: (?P<user> \w [\w.@+-]{0,127} ) @ )?
    (?: (?P<host> \w [\w.-]{0,252} ) | \[ (?P<address> [0-9a-f:.]{2,45} ) \] )
    (?: : (?P<port> [0-9]{1,5} ) )?
    (?P<path> / .* )""",
    re.VERBOSE | re.IGNORECASE,
)
# Another scheme, a mistyped one, or scp's `user@host:path`: none is meant as a folder's name.
_NOT_A_FOLDER = re.compile(r"(?i)ssh:|[a-z][a-z0-9+.-]+://|[\w.@-]{2,}:")


class Target(NamedTuple):
    """`name` is how it is shown and remembered. Without a server, `path` is a local folder."""

    name: str
    path: str
    server: Server | None = None


def parse_target(typed: str) -> Target:
    text = typed.strip()
    if len(text) > 1 and text[0] == text[-1] == '"':  # As Windows copies a path.
        text = text[1:-1]
    if not text:
        raise Refusal.of("sync.no_target")
    bad = Refusal.of("sync.bad_target", typed=re.sub(r"(?<=\w):[^/@]*@", ":…@", text)[:200])
    if re.search("[\x00-\x1f]", unquote(text)):
        raise bad
    if not _NOT_A_FOLDER.match(text):
        folder = os.path.abspath(expanded(text))  # noqa: PTH100
        return Target(folder, folder)
    if not (url := _URL.fullmatch(text)) or not 0 < int(url["port"] or 1) < 2**16:
        raise bad
    server = Server(url["host"] or url["address"], url["user"] or "", int(url["port"] or 0))
    path = re.sub(r"^/~(?=/|$)", ".", unquote(url["path"]))
    return Target(text, path.rstrip("/") or "/", server)


@contextmanager
def connected(target: Target, batch: bool, watch: Watch) -> Iterator[Transport]:
    if not target.server:
        yield Folder(Path(target.path))
        return
    watch.tell("connecting")
    link = Link(target.server, batch, watch)
    try:
        yield RemoteFolder(Session(link), target.path, target.name)
    finally:
        link.close(wait=0.5)
