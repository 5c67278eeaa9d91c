import pytest

from fieldkit.store.folder import Store


@pytest.fixture
def laptop(home):
    """The data folder that commands use."""
    return Store(home)


@pytest.fixture
def office(tmp_path):
    return Store(tmp_path / "office")


@pytest.fixture
def stick(tmp_path):
    return tmp_path / "stick"
