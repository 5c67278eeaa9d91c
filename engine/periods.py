"""Calendar arithmetic for intervals stated in months."""

from calendar import monthrange
from datetime import date, timedelta


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or that month's last day if it is shorter."""
    years, month = divmod(day.month - 1 + months, 12)
    year = day.year + years
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def last_valid_day(verified_on: date, interval_months: int) -> date:
    return months_after(verified_on, interval_months) - timedelta(days=1)
