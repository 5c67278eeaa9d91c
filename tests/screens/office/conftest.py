import pytest

from tests.screens.kit import set_clock


@pytest.fixture(autouse=True)
def day_after(monkeypatch):
    """The day after the made-up verifications."""
    set_clock(monkeypatch, "2026-05-15T09:00:00+03:00")
