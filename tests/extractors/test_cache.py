import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest

import dllearn
from extractors.http.cache import FILE_NAME, Cache
from tests.support.servers import hosted
from tests.support.shared import GREEKS
from tests.support.web import Reply, forward, serve

PLATO = "http://example.org/greeks/Plato"


@pytest.fixture(scope="module")
def greeks(oxigraph):
    return hosted(oxigraph, GREEKS)


@pytest.fixture
def extract(greeks):
    return partial(dllearn.extract, source=greeks, positive=[PLATO])


def test_a_second_run_asks_nothing(extract):
    first = extract()
    assert (extract().requests, extract(offline=True).triples) == (0, first.triples)
    assert extract(cache=False).requests == first.requests > 0
    assert dllearn.cache_info()["entries"] == first.requests
    assert dllearn.cache_clear()["entries"] == 0
    with pytest.raises(dllearn.SourceError, match="not in the cache"):
        extract(offline=True)


def test_entries_expire_but_serve_offline(extract):
    first = extract()
    time.sleep(0.01)
    assert extract(cache_days=1e-8, offline=True).triples == first.triples
    assert extract(cache_days=1e-8).requests == first.requests


def test_entries_are_json(extract, cache_dir):
    extract()
    with closing(sqlite3.connect(cache_dir / FILE_NAME)) as database:
        values = [json.loads(value) for (value,) in database.execute("SELECT value FROM answers")]
    assert any(PLATO in json.dumps(value) for value in values)


@pytest.mark.parametrize(
    "damage",
    [lambda old: b"junk" * 999, lambda old: old[:5000], lambda old: old.replace(b"Socrates", b"Socratez")],
    ids=["junk", "cut", "changed"],
)
def test_a_damaged_cache_recovers(extract, cache_dir, damage):
    expected = set(extract().to_graph().all_nodes())
    path = cache_dir / FILE_NAME
    path.write_bytes(damage(path.read_bytes()))
    again = extract()
    assert again.requests > 0
    assert set(again.to_graph().all_nodes()) == expected
    assert extract().requests == 0


def test_an_unusable_cache_is_done_without(extract, cache_dir):
    cache_dir.write_text("a file is in the way")
    assert "going on without it" in extract().warnings[0]


def test_an_interrupted_extraction_resumes(extract, greeks):
    allowed = 2

    def failing(request):
        return forward(greeks["url"], request) if len(site.requests) <= allowed else Reply(400)

    with serve(failing) as site:
        source = {**greeks, "url": site.url}
        with pytest.raises(dllearn.SourceError):
            extract(source=source)
        allowed = 100
        resumed, whole = extract(source=source), extract(source=source, cache=False)
    assert resumed.triples == whole.triples and resumed.requests < whole.requests


def test_two_processes_share_it():
    program = (
        "import sys; from extractors.http.cache import Cache; cache = Cache(warn=sys.exit)\n"
        "for n in range(150): cache.put(f'{sys.argv[1]}{n}', [n] * 500); cache.put('both', n); cache.get('both')"
    )
    writers = [subprocess.Popen([sys.executable, "-c", program, name]) for name in "ab"]
    assert [writer.wait() for writer in writers] == [0, 0]
    with closing(Cache()) as cache:
        assert all(cache.get(f"{name}{n}") == [n] * 500 for name in "ab" for n in range(150))
