import pytest

from fieldkit.store.folder import Store


@pytest.fixture
def store():
    return Store()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "upload.xml"
