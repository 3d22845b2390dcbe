import pytest

from tests.support.crowd import crowded


@pytest.fixture(scope="session")
def crowd(data, has_virtuoso):
    """A small one, on a server that is in no hurry: the tests choose which query is late."""
    with crowded(2000, max_seconds=120) as server:
        yield server
