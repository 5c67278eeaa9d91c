"""The kinds of line in a blank job: comments, headers, and keys filled in or still to fill."""

import textwrap
from collections.abc import Iterator

from engine.message import Message
from fieldkit.language import say

WIDTH = 99
DAY, MOMENT = "2026-12-21", "2026-12-21T09:30:00+03:00"


def comment(*texts: object) -> Iterator[str]:
    for text in filter(None, texts):
        yield from textwrap.wrap(say(text), WIDTH, initial_indent="# ", subsequent_indent="# ")


def table(header: str, *texts: object) -> list[str]:
    return ["", *comment(*texts), header]


def line(key: str, value: str, *hints: object) -> str:
    words = "; ".join(say(one).replace("\n", " ") for one in hints if one)
    return f"{f'{key} = {value}':<34}  # {words}" if words else f"{key} = {value}"


def to_fill(key: str, example: str, *hints: object) -> str:
    return line(f"# {key}", example, *hints)


def hint(name: str, **values: object) -> Message:
    return Message(f"blank.{name}", values)
