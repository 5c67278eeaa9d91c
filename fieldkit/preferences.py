"""Changing a setting to what the user typed."""

import re
from collections.abc import Callable
from pathlib import Path

from engine.fields import choice, parse_flag, parse_text, whole
from engine.message import Refusal
from fieldkit.paths import expanded
from fieldkit.store.settings import LONGEST_DEADLINE, Settings, change_settings


def parse_cipher(typed: object) -> str:
    """The cipher of the verification mark: one to three Cyrillic capitals."""
    if not re.fullmatch("[А-Я]{1,3}", cipher := parse_text(typed).upper()):
        raise Refusal.of("arshin.bad_cipher", typed=str(typed)[:40])
    return cipher


def _path(typed: object) -> str:
    return str(expanded(parse_text(typed)).absolute())


PARSERS: dict[str, Callable[[object], str | int | bool]] = {
    "language": choice("ru", "en"),
    "verifier": parse_text,
    "organisation": parse_text,
    "accreditation": parse_text,
    "head": parse_text,
    "cipher": parse_cipher,
    "order": parse_text,
    "deadline_days": whole(1, LONGEST_DEADLINE),
    "template": _path,
    "sync_target": parse_text,
    "send_only": parse_flag,
    "theme": choice("dark", "light"),
    "ascii": parse_flag,
}


def set_preference(home: Path, key: str, typed: str) -> Settings:
    """Empty text brings back the default."""
    try:
        value = PARSERS[key](typed) if typed.strip() else getattr(Settings(), key)
    except Refusal as refusal:
        raise refusal.at(key) from None
    return change_settings(home, **{key: value})
