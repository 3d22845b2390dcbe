import os
import runpy
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import dllearn
from tests.support import servers
from tests.support.crowd import crowded
from tests.support.owlapi import running_owlapi
from tests.support.shared import DATA, DBPEDIA, SHARED

GUARD = Path(__file__).parent / "support/loopback"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A worker takes a file at a time. Tests on DBpedia go together and first, so that it is loaded once and early."""
    items.sort(key=lambda item: "dbpedia_server" not in item.fixturenames)
    for item in items:
        item.add_marker(pytest.mark.xdist_group("dbpedia" if "dbpedia_server" in item.fixturenames else item.path.stem))


def need(available, what):
    """In CI nothing may be missing."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture(scope="session", autouse=True)
def loopback_only():
    runpy.run_path(str(GUARD / "sitecustomize.py"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(GUARD), prepend=os.pathsep)
        for name in list(os.environ):
            if name.lower().endswith("_proxy") or (name.startswith("DLLEARN_") and name != "DLLEARN_SHARED"):
                patch.delenv(name)
        yield


@pytest.fixture(autouse=True)
def cache_dir(tmp_path, monkeypatch):
    monkeypatch.setenv("DLLEARN_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def data():
    need(DATA.is_dir(), "the shared data (DLLEARN_SHARED)")
    return DATA


@pytest.fixture(scope="session")
def owlapi(data):
    need(shutil.which("javac") and Path("/usr/share/java/owlapi-api.jar").exists(), "OWLAPI (libowlapi-java) and a JDK")
    return SHARED / "tools/owlapi-reference"


@pytest.fixture(scope="session")
def owlapi_jvm(owlapi):
    with running_owlapi() as running:
        yield running


@pytest.fixture(scope="session")
def has_virtuoso():
    need(shutil.which("virtuoso-t"), "Virtuoso (virtuoso-opensource-7-bin)")


@pytest.fixture(scope="session")
def virtuoso(has_virtuoso):
    with servers.virtuoso() as server:
        yield server


@pytest.fixture(scope="session")
def capped_virtuoso(has_virtuoso):
    with servers.virtuoso(max_rows=37, max_sorted_rows=100) as server:
        yield server


@pytest.fixture(scope="session")
def oxigraph():
    need(servers.find_program("oxigraph"), "the oxigraph package")
    with servers.oxigraph() as server:
        yield server


@pytest.fixture(scope="session")
def jena():
    need(shutil.which("javac") and (servers.JARS / "jena-arq.jar").exists(), "Jena (libapache-jena-java) and a JDK")
    with servers.jena() as server:
        yield server


@pytest.fixture(scope="session", params=["virtuoso", "oxigraph"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def dbpedia_server(data, has_virtuoso):
    with servers.virtuoso() as server:
        server.load(*DBPEDIA)
        yield server


@pytest.fixture(scope="session")
def dbpedia(dbpedia_server):
    """The source keys of a Virtuoso that holds the DBpedia data."""
    return {"url": dbpedia_server.url, "graph": servers.GRAPH}


@pytest.fixture(scope="session")
def crowd(data, has_virtuoso):
    """A small one, on a server that is in no hurry: the tests choose which query is late."""
    with crowded(2000, max_seconds=120) as server:
        yield server


@pytest.fixture
def turtle(tmp_path):
    """Writes Turtle to a file, with the usual prefixes and `:` for http://example.org/."""
    written = []

    def write(text, name=None):
        path = tmp_path / (name or f"graph{len(written)}.ttl")
        path.write_text(servers.PREFIXES + text, encoding="utf-8")
        written.append(path)
        return path

    return write


@pytest.fixture(params=["file", "store", "oxigraph", "virtuoso"])
def host(request, turtle, tmp_path):
    """Puts Turtle behind each kind of source that can list instances, and gives the keys of a task for it."""

    def put(text):
        path, kind = turtle(text), request.param
        source = (
            path
            if kind == "file"
            else tmp_path / path.stem
            if kind == "store"
            else servers.hosted(request.getfixturevalue(kind), path)
        )
        if kind == "store":
            dllearn.store_load(source, path)
        return {"source": source, "prefixes": {"ex": "http://example.org/"}, "inference": "hierarchy"}

    return put
