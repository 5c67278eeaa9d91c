"""Values as fields show them, and the short ways in which they may be typed."""

import math
import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from engine.fields import parse_moment
from engine.message import Place, Refusal
from engine.quantity import Quantity, parse_measured
from engine.schema import Table
from fieldkit import clock, figures
from fieldkit.entry.form import flag_text
from fieldkit.language import current_language, say

_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?")
_SHORT_DAY = re.compile(r"([0-9]{1,2}\.[0-9]{1,2}\.)([0-9]{2})")
_PLAIN_YEARS = 20  # Further off, the century is a guess: 31.12.99 must not become a valid date.
_OFFSET = re.compile(r":.*[+\-zZ]")


def held(table: Any, place: Place) -> Any:
    """The value at a place in a record, or None."""
    for part in place:
        try:
            table = getattr(table, str(part)) if isinstance(table, Table | tuple) else table[part]
        except (LookupError, AttributeError, TypeError):
            return None
    return table


def shown(value: object, digits: int = 12) -> str:
    """In a spelling that can be typed back."""
    match value:
        case None | bool():
            return flag_text(value)
        case float():
            return figures.number(value, current_language(), digits)
        case Quantity():
            return figures.quantity(value, current_language(), digits)
        case _:
            return say(value)


def shown_share(share: float) -> str:
    """1/11 as the documents write it."""
    parts = round(1 / share)
    return f"1/{parts}" if parts > 1 and math.isclose(parts * share, 1) else shown(share)


def in_unit(typed: str, unit: str) -> str:
    """A bare number is in the unit that its field shows."""
    with suppress(Refusal):
        if isinstance(parse_measured(typed), float):
            return f"{typed} {unit}"
    return typed


def this_minute() -> str:
    """Whole minutes, so that a stored time is the one that the screen shows."""
    return clock.now().replace(second=0).isoformat()


def day(typed: str) -> str:
    """`30.06.27` is in the 2027 that is near today."""
    if short := _SHORT_DAY.fullmatch(typed.strip()):
        year = 2000 + int(short[2])
        if abs(year - clock.today().year) <= _PLAIN_YEARS:
            return f"{short[1]}{year}"
    return typed


def moment(typed: str, before: datetime | None) -> str:
    """`14:30` is on the day that the field had, or else today."""
    if not (time := _TIME.fullmatch(typed.strip())):
        when = parse_moment(typed)
        # A time taken in another zone is shown by that zone's clock, and so is corrected by it.
        elsewhere = before and before.utcoffset() != before.astimezone().utcoffset()
        if before and elsewhere and not _OFFSET.search(typed):
            when = when.replace(tzinfo=before.tzinfo)
        return when.isoformat()
    hour, minute, second = (int(part or 0) for part in time.groups())
    try:
        return (before or clock.now()).replace(hour=hour, minute=minute, second=second).isoformat()
    except ValueError:
        raise Refusal.of("value.moment_expected", typed=typed) from None
