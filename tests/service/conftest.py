import pytest

from tests.support.service import service
from tests.support.shared import GREEKS


@pytest.fixture(scope="session")
def greeks():
    limits = ["--workers", 2, "--queue", 8, "--max-rows", 30, "--set", "learner.time_limit=5"]
    with service("--source", GREEKS, "--no-cache", "--allow-origin", "https://app.example", *limits) as running:
        yield running
