import shutil

import pytest
from playwright.sync_api import expect

import dllearn
from tests.conftest import need
from tests.support.browser import chromium
from tests.support.servers import hosted
from tests.support.service import service
from tests.support.shared import GREEKS

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def greeks():
    limits = ["--workers", 2, "--queue", 8, "--max-rows", 30, "--set", "learner.time_limit=5"]
    with service("--source", GREEKS, "--no-cache", "--allow-origin", "https://app.example", *limits) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "Chromium (chromium)")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def local():
    with service("--source", GREEKS) as running:
        yield running


@pytest.fixture
def page(browser):
    """No script may fail, and nothing may be asked of another host."""
    with browser.new_context() as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on(
            "request",
            lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:", "file:")) or faults.append(sent.url),
        )
        yield page
    assert faults == []


@pytest.fixture(scope="module", params=["file", "store", "endpoint"])
def any_source(request, tmp_path_factory):
    if request.param == "file":
        yield request.getfixturevalue("greeks")
        return
    if request.param == "store":
        dllearn.store_load(folder := tmp_path_factory.mktemp("served") / "store", GREEKS)
        flags = ["--source", folder]
    else:
        source = hosted(request.getfixturevalue("oxigraph"), GREEKS)
        flags = [
            "--source",
            source["url"],
            "--graph",
            source["graph"],
            "--prefix",
            "ex=http://example.org/greeks/",
            "--no-cache",
        ]
    with service(*flags, "--workers", 1) as running:
        yield running
