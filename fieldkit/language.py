"""Russian and English words for messages, from `data/translations/<area>.toml`."""

import locale
import os
import re
import tomllib
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import cache

from engine.message import Message, Place, Problem, Words
from engine.quantity import Quantity
from engine.units import Unit
from fieldkit import figures
from fieldkit.figures import Language
from fieldkit.paths import DATA

_saved: Language | None = None
_in_app = False

# Control characters move the cursor or recolour a terminal; direction marks reorder a line.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def use_language(saved: Language | None) -> None:
    """Set the user's saved language. `FIELDKIT_LANG` still wins."""
    global _saved
    _saved = saved


def use_app_wording(wanted: bool) -> None:
    """While the app runs, a remedy names its key or page, not a command: see `in_app.toml`."""
    global _in_app
    _in_app = wanted


def current_language() -> Language:
    forced = os.environ.get("FIELDKIT_LANG", "").lower()[:2]
    chosen = forced if forced in ("ru", "en") else _saved or _system_language()
    return "ru" if chosen.lower().startswith("ru") else "en"


def _system_language() -> str:
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return value
    try:
        return locale.getlocale()[0] or "en"
    except ValueError:
        return "en"


def printable(text: str) -> str:
    """A user's text with anything that a terminal would obey replaced by a visible mark."""
    return _UNPRINTABLE.sub("\ufffd", text).replace("\t", " ")


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    """One area's entries: name, then language, then text."""
    return tomllib.loads((DATA / "translations" / f"{area}.toml").read_text(encoding="utf-8"))


def tr(code: str, /, **values: object) -> str:
    """The words for `code` in the current language."""
    return say(Message(code, values))


def ru(code: str, /, **values: object) -> str:
    """The words for `code` in Russian, as documents need them."""
    return say(Message(code, values), "ru")


def say(value: object, language: Language | None = None) -> str:
    """Words for a message, or for any value that a message can hold. Safe to print."""
    language = language or current_language()
    match value:
        case Message(code=code, values=values):
            area, _, name = code.partition(".")
            words = {key: say(item, language) for key, item in values.items()}
            own = catalogue("in_app").get(f"{area}_{name}") if _in_app else None
            return (own or catalogue(area)[name])[language].format_map(words)
        case Words():
            return printable(value.ru if language == "ru" else value.en)
        case Quantity():
            return figures.quantity(value, language)
        case Unit():
            return figures.unit(value, language)
        case float():
            return figures.number(value, language)
        case datetime():
            return figures.moment(value)
        case date():
            return figures.day(value)
        case timedelta():
            hours, minutes = divmod(int(abs(value.total_seconds()) // 60), 60)
            code = (
                ("value.hours_minutes" if minutes else "value.hours") if hours else "value.minutes"
            )
            return say(Message.of(code, hours=hours, minutes=minutes), language)
        case list() | tuple():
            return _separator(value).join(say(item, language) for item in value)
        case _:
            return printable(str(value))


def _separator(items: Sequence[object]) -> str:
    """A comma between numbers would read as a decimal mark."""
    return "; " if any(isinstance(item, float | Quantity) for item in items) else ", "


def spell_place(place: Place) -> str:
    """A place as a job file's reader would look for it, with lists counted from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place)
    return printable("".join(parts).removeprefix("."))


def explain(problem: Problem) -> str:
    """A line for each of the problem's messages: file, place, then cause and remedy."""
    file = printable(problem.file or "")
    return "\n".join(
        ": ".join(part for part in (file, spell_place(message.place), say(message)) if part)
        for message in problem.messages
    )
