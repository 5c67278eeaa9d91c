"""The time for all that is stored or shown. Call `clock.now()`, so that tests can set it."""

from datetime import date, datetime


def now() -> datetime:
    """Local time with its UTC offset, to the second."""
    return datetime.now().astimezone().replace(microsecond=0)


def today() -> date:
    return now().date()


def stamp() -> str:
    return now().isoformat()
