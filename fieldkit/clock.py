"""The one place that reads the clock."""

from datetime import date, datetime


def now() -> datetime:
    """Local time with its UTC offset, to the second."""
    return datetime.now().astimezone().replace(microsecond=0)


def today() -> date:
    return now().date()


def stamp() -> str:
    return now().isoformat()
