"""The time of an injection, from the many ways in which instruments print it."""

import re
from datetime import datetime

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_STAMP = re.compile(r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)")
_PRINTED = re.compile(
    r"(\d{1,4})([-./ ])(\d{1,2}|[a-z]{3})\2(\d{1,4})[.,]?"
    r"[ t]+(\d{1,2}):(\d\d)(?::(\d\d))? ?([ap]m)?"
)


def parse_acquired(text: str) -> datetime | None:
    """The time by the instrument's clock; None if it is unreadable or could be two dates."""
    text = text.strip().lower()[:80]
    if stamp := _STAMP.match(text):
        return _moment(*map(int, stamp.groups()))
    if not (printed := _PRINTED.match(text)):
        return None
    first, separator, middle, last, hours, minutes, seconds, half = printed.groups()
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    readings = {
        _moment(*day, hour, int(minutes), int(seconds or 0))
        for day in _days(first, separator, middle, last)
    } - {None}
    return readings.pop() if len(readings) == 1 else None


def _days(first: str, separator: str, middle: str, last: str) -> list[tuple[int, int, int]]:
    if middle.isalpha() and middle not in _MONTHS:
        return []
    month = _MONTHS.index(middle) + 1 if middle.isalpha() else int(middle)
    if len(first) == 4:
        return [(int(first), month, int(last))]
    year = int(last) if len(last) == 4 else int(last) + (1900 if int(last) >= 70 else 2000)
    day_first = (year, month, int(first))
    if middle.isalpha() or separator == ".":
        return [day_first]
    return [day_first, (year, int(first), month)]


def _moment(*parts: int) -> datetime | None:
    try:
        return datetime.fromisoformat("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*parts))
    except ValueError:
        return None
