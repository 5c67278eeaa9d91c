"""This data folder's settings. They are never synced, and a damaged file only resets them."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from fieldkit.figures import Language
from fieldkit.store.atomic import locked, write_atomically
from fieldkit.store.document import FORMAT

LONGEST_DEADLINE = 366  # Working days.


class Settings(NamedTuple):
    """`docs/commands.md` says what each is for. `resume` is the step that the app was last on."""

    language: str = ""
    verifier: str = ""
    organisation: str = ""
    accreditation: str = ""
    head: str = ""
    cipher: str = ""
    order: str = "приказ Минпромторга России от 31.07.2020 № 2510"
    deadline_days: int = 40
    template: str = ""
    sync_target: str = ""
    send_only: bool = False
    theme: str = "dark"
    ascii: bool = False
    resume: str = ""


def _stored(home: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError, RecursionError):
        return dict(json.loads((home / "settings.json").read_bytes()))
    return {}


def read_settings(home: Path) -> Settings:
    stored, usual = _stored(home), Settings()._asdict()
    return Settings(
        **{key: stored[key] for key in usual if type(stored.get(key)) is type(usual[key])}
    )


def change_settings(home: Path, **changes: str | int | bool) -> Settings:
    """Keys that a later version added are kept."""
    with locked(home):
        stored = {"format": FORMAT} | _stored(home) | changes
        text = json.dumps(stored, ensure_ascii=False, indent=1)
        write_atomically(home / "settings.json", text.encode(errors="replace"))
    return read_settings(home)


def saved_language(home: Path) -> Language | None:
    language = read_settings(home).language
    return "ru" if language == "ru" else "en" if language == "en" else None
