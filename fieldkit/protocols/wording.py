"""The documents' Russian: phrases from `data/templates/wording.toml`, and values put into words."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from engine.message import Message
from engine.quantity import Quantity
from fieldkit.language import say
from fieldkit.paths import DATA
from fieldkit.protocols.model import LOWER, RAISE
from fieldkit.protocols.numbers import amount, true_minus

TEMPLATES = DATA / "templates"


@cache
def _phrases() -> dict[str, dict[str, str]]:
    return tomllib.loads((TEMPLATES / "wording.toml").read_text(encoding="utf-8"))


def phrase(key: str, /, **values: str | int) -> str:
    """`table.name` of the wording, with values that are in words already."""
    table, _, name = key.partition(".")
    with_subscripts = re.sub(r"_\(([\w,]+)\)", rf"{LOWER}\1{RAISE}", _phrases()[table][name])
    return with_subscripts.format_map(values)


def said(value: object) -> str:
    """A message, a date, a figure or a user's text, as a document prints it."""
    return say(_with_figures(value), "ru")


def _with_figures(value: object) -> object:
    match value:
        case str():
            return value.replace("\r\n", "\n")
        case float():
            return true_minus(say(value, "ru"))
        case Quantity():
            return amount(value)
        case Message():
            return replace(value, values={k: _with_figures(v) for k, v in value.values.items()})
    return value


def term(name: str) -> str:
    """The name of a field, a step or a characteristic, as the app has it."""
    return said(Message(f"term.{name}"))


def capital(text: str) -> str:
    """Only a Russian word is changed: `pH` and `m/z` stay as they are."""
    return text[0].upper() + text[1:] if re.match("[а-яё]{2}", text) else text


def listed(parts: Iterable[str], separator: str = "; ") -> str:
    return separator.join(filter(None, parts))
