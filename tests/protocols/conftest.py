import pytest

from fieldkit.store.folder import Store


@pytest.fixture
def store(home):
    return Store()
