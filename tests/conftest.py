import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fieldkit.language import use_language
from fieldkit.store.folder import Store

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has an empty data folder of its own, and English messages."""
    folder = tmp_path / "home"
    monkeypatch.setenv("FIELDKIT_HOME", str(folder))
    monkeypatch.setenv("FIELDKIT_LANG", "en")
    use_language(None)
    return folder


@pytest.fixture
def store(home):
    return Store(home)


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the project; its absence is a skip, but a failure in CI."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        reason = "the reference material is not at ../shared"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    return folder
