"""Caches in the data folder. Any of them may be lost, damaged or unwritable at no cost but time."""

import json
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.message import Failure
from fieldkit.store.atomic import write_atomically
from fieldkit.version import __version__


def _stamp(body: bytes) -> bytes:
    return f"{__version__} {zlib.crc32(body)}".encode()


def read_cache(home: Path, name: str) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        stamp, _, body = (home / "cache" / name).read_bytes().partition(b"\n")
        if stamp == _stamp(body):
            return dict(json.loads(body))
    return {}


def write_cache(home: Path, name: str, data: dict[str, Any]) -> None:
    body = json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    with suppress(Failure):
        write_atomically(home / "cache" / name, _stamp(body) + b"\n" + body)
