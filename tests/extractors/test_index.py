"""A store's tables and names on disk."""

import os
import random
import shutil
import subprocess
import sys

import pytest
from hypothesis import given, settings

import dllearn
from extractors.sources.filters import EVERYTHING
from extractors.store import array_file, index, loading
from reasoning.querying import building
from tests.support.generated import EX, seeds
from tests.support.killing import killed_at_random, on_engine, on_tables
from tests.support.shared import GREEKS

XSD = "http://www.w3.org/2001/XMLSchema#"
LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
NAMES = ["alpha", "bravo", "charlie", "delta"]
VALUES = [f'"007"^^<{XSD}int>', f'"7"^^<{XSD}integer>', f'"1.50"^^<{XSD}decimal>', f'"x"^^<{XSD}integer>', '"é"@DE']
VALUES += ['"a\\tb\\n\\"c\\" \\u0001 _:d"', '""', f'<<( <{EX}a> <{EX}p> "01"^^<{XSD}integer> )>>']


@pytest.fixture
def store(tmp_path):
    dllearn.store_load(tmp_path / "store", GREEKS)
    return tmp_path / "store"


def found(folder, text, kind="any"):
    names = dllearn.open_source(folder).names(print)
    return [each.iri.rpartition("/")[2] for each in names.search(text, kind, "en", 20)]


def random_lines(rng, blanks):
    things = [f"<{EX}t{n}>" for n in range(6)] + ["_:b"] * blanks
    facts = [f"<{EX}p{n}> {each}" for n in range(2) for each in things + VALUES]
    facts += [f'{LABEL} "{name}"' for name in NAMES]
    return [f"{rng.choice(things)} {rng.choice(facts)} ." for _ in range(rng.randrange(1, 12))]


def random_update(rng):
    shapes = [
        "INSERT DATA {{ {0} }}",
        "DELETE DATA {{ {1} }} ; INSERT DATA {{ {1} {0} }} ; DELETE DATA {{ {1} }}",
        "PREFIX x: <{2}> DELETE WHERE {{ ?s x:p0 ?o }}",
        "BASE <{2}> DELETE {{ ?s <p1> ?o }} INSERT {{ ?o <p1> ?s . ?s <p0> [] }} WHERE {{ ?s <p1> ?o }}",
        "DELETE {{ ?s ?p ?o }} INSERT {{ ?s ?p ?n }} WHERE {{ ?s ?p ?o FILTER(?o = 7) BIND(RAND() AS ?n) }}",
        "CLEAR DEFAULT ; INSERT DATA {{ {0} }}",
    ]
    (shape,) = rng.choices(shapes, [4, 4, 1, 2, 1, 0.3])
    return shape.format(" ".join(random_lines(rng, True)), " ".join(random_lines(rng, False)), EX)


@given(seeds)
@settings(max_examples=4)
def test_a_changed_index_is_as_one_built_anew(tmp_path_factory, seed):
    rng, home = random.Random(seed), tmp_path_factory.mktemp("changes")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "MOST_CHANGES", rng.choice([0.5, 100]))
        patch.setattr("extractors.store.folder._WORTH_COMPACTING", 100)
        for step in range(6):
            (file := home / "lines.nt").write_text("\n".join(random_lines(rng, True) + random_lines(rng, True)))
            if step and rng.random() < 0.5:
                dllearn.store_update(home / "store", random_update(rng))
            else:
                (dllearn.store_remove if step and rng.random() < 0.5 else dllearn.store_load)(home / "store", file)
            assert on_tables(home / "store") == on_engine(home / "store")

    def seen():
        source = dllearn.open_source(home / "store")
        things = [f"{EX}t{n}" for n in range(6)]
        facts = source.acquire(things).tuples, source.incoming(things, EVERYTHING, 100).tuples
        return [found(home / "store", each) for each in (*NAMES, "t", "")], [
            sorted(map(len, own.values())) for own in facts
        ]

    kept = seen()
    shutil.rmtree(home / "store/index")
    assert kept == seen()


def test_text_and_objects_load_the_same(tmp_path, monkeypatch):
    lines = [line for seed in range(30) for line in random_lines(random.Random(seed), True)]
    odd = [f"<{EX}100%> <{EX}p> <{EX}a\\u005Cu0041> .", f"<{EX}a\\u003E\\u0020b> <{EX}p> <{EX}c\\u0020d> ."]
    (tmp_path / "dump.nt").write_text("\n".join(lines + odd) + "\n")
    dllearn.store_load(tmp_path / "objects", tmp_path / "dump.nt")
    monkeypatch.setattr(loading, "_FEW", 0)
    monkeypatch.setattr(loading, "CHUNK", len(lines) + 1)
    dllearn.store_load(tmp_path / "text", tmp_path / "dump.nt")
    assert on_tables(tmp_path / "text") == on_engine(tmp_path / "text") == on_engine(tmp_path / "objects")


def test_a_small_change_writes_little_and_a_large_one_a_new_base(store, turtle):
    (base,), lines = store.glob("index/*.base"), []
    for word in ("Hypatia", "Hipparchia", "Diotima"):
        dllearn.store_update(store, f'INSERT DATA {{ ex:new rdfs:label "{word}" }}', progress=lines.append)
    assert list(store.glob("index/*.base")) == [base] and len(list(store.glob("index/*.changes"))) == 2
    assert found(store, "hipparchia") == ["new"] and not any("Index" in each for each in lines)
    for name in "ab":
        dllearn.store_load(store, turtle("\n".join(f":{name}{n} :p {n} ." for n in range(50))))
    assert not base.exists() and found(store, "hipparchia") == ["new"]


def _flip(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    status = path.stat()
    path.write_bytes(content)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.mark.parametrize("ending", ["base", "changes"])
@pytest.mark.parametrize("harm", [os.unlink, _flip, lambda path: os.truncate(path, 100), lambda p: os.truncate(p, 0)])
@pytest.mark.parametrize("always_checked", [0, 1 << 30])
def test_a_damaged_index_is_built_again_once(store, harm, ending, always_checked, monkeypatch):
    monkeypatch.setattr(array_file, "ALWAYS_CHECKED", always_checked)
    expected = on_tables(store)
    harm(*store.glob(f"index/*.{ending}"))
    for is_built in (True, False):
        lines = []
        dllearn.open_source(store).tables(lines.append)
        assert ("Indexing the store: 100%" in lines) == is_built
    assert on_tables(store) == expected


def test_an_index_of_other_triples_or_another_version_is_not_used(store, tmp_path, monkeypatch):
    twin = shutil.copytree(store, tmp_path / "twin")
    for folder, name in ((store, "Aaa"), (twin, "Bbb")):
        dllearn.store_update(folder, f"INSERT DATA {{ ex:{name} a ex:Person }}")
    shutil.rmtree(store / "index")
    shutil.copytree(twin / "index", store / "index")
    assert (found(store, "Aaa"), found(store, "Bbb")) == (["Aaa"], [])
    before = set(store.glob("index/2-*.changes"))
    monkeypatch.setattr(index, "FORMAT_VERSION", 0)
    assert found(store, "Aaa") == ["Aaa"] and before.isdisjoint(store.glob("index/2-*.changes"))


@pytest.mark.parametrize("has_index", [True, False])
def test_a_store_in_a_read_only_folder(store, has_index):
    if not has_index:
        shutil.rmtree(store / "index")
    before = sorted(store.rglob("*"))
    subprocess.run(["chmod", "-R", "a-w", store], check=True)
    unprivileged = ["setpriv", "--inh-caps=-dac_override", "--bounding-set=-dac_override"] * (os.getuid() == 0)
    for pattern in ("?x a ex:Scientist", "?x a ex:Scientist BIND(BNODE() AS ?b)"):
        command = [sys.executable, "-m", "dllearn", "query", f"SELECT ?x {{ {pattern} }}", "-s", store]
        assert "Pythagoras" in subprocess.run(unprivileged + command, capture_output=True, text=True, check=True).stdout
    assert sorted(store.rglob("*")) == before and bool(dllearn.cache_info()["bytes"]) != has_index
    assert dllearn.cache_clear()["bytes"] == 0
    subprocess.run(["chmod", "-R", "u+w", store], check=True)


def test_killing_a_load_or_an_index_build(tmp_path):
    old, new = ([f'<{EX}x{n}> <{EX}p{n % 7}> "{n % 100}" .' for n in range(start, start + 3000)] for start in (0, 2000))
    assert killed_at_random(tmp_path, old, new, 4, random.Random(0)).total() == 4
