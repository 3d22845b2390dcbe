import json
import subprocess
import sys

import pytest

import dllearn
from extractors.store import loading
from tests.support.generated import EX
from tests.support.shared import GREEKS

PAUSING_LOAD = """
import sys, dllearn
def pause(line):
    if line.startswith("Compacting"):
        print("written", flush=True)
        sys.stdin.read()
dllearn.store_load(sys.argv[1], sys.argv[2], progress=pause)
"""


@pytest.fixture
def store(tmp_path, turtle):
    dllearn.store_load(tmp_path / "store", turtle(":x :p :y, [ :q _:b ] . _:b :q 1 .", "first.ttl"))
    return tmp_path / "store"


def triples(store):
    counted = dllearn.open_source(store).select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[0]["n"]
    assert int(counted.lexical) == dllearn.store_info(store)["triples"]
    return int(counted.lexical)


def test_load_and_remove(store, turtle, tmp_path):
    assert dllearn.store_load(store, tmp_path / "first.ttl")["triples"] == 4
    assert dllearn.store_load(store, turtle("_:b :q 1 . :g { :x :p :z }", "second.trig"))["triples"] == 6
    assert dllearn.store_remove(store, turtle(":x :p :z, :never ."))["triples"] == 5
    assert dllearn.store_remove(store, tmp_path / "first.ttl")["triples"] == triples(store) == 1
    assert len(list(store.glob("generation-*"))) == 2


def test_learning_from_a_store(tmp_path):
    lines = []
    dllearn.store_load(tmp_path / "store", GREEKS, progress=lines.append)
    result = dllearn.learn(
        source=tmp_path / "store",
        positive=["Plato", "ex:Xenophon", "Aristippus"],
        negative=["Aristotle", "Thucydides", "Socrates", "Diogenes"],
    )
    assert (result.best.manchester, result.best.verified, result.inference) == (
        "ex:teacher value ex:Socrates",
        True,
        "hierarchy",
    )
    assert lines[0].endswith("100%")


def test_a_failed_load_changes_nothing(store, turtle, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK", 300)
    monkeypatch.setattr(loading, "_FEW", 0)
    broken = turtle(":a :p 1, 2, 3, 4, 5 .\n:a :p .")
    for folder in (store, tmp_path / "new"):
        with pytest.raises(dllearn.InputError, match=":7: broken RDF"):
            dllearn.store_load(folder, GREEKS, broken)
    assert triples(store) == 4
    assert not (tmp_path / "new").exists()


def test_a_second_writer_and_a_killed_one(store):
    command = [sys.executable, "-c", PAUSING_LOAD, store, GREEKS]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        try:
            assert writer.stdout.readline().strip() == b"written"
            with pytest.raises(dllearn.SourceError, match="another process is writing"):
                dllearn.store_load(store, GREEKS)
            assert triples(store) == 4
        finally:
            writer.kill()
    assert triples(store) == 4
    assert dllearn.store_load(store, GREEKS)["triples"] == triples(store) > 500


def test_a_reader_keeps_what_it_opened(store, turtle):
    reader = dllearn.open_source(store)
    dllearn.store_load(store, turtle(":x :p :new ."))
    assert len(reader.acquire([EX + "x"]).tuples[EX + "x"]) == 2
    assert len(dllearn.open_source(store).acquire([EX + "x"]).tuples[EX + "x"]) == 3


def test_an_invalid_iri_can_be_looked_up(tmp_path):
    (tmp_path / "dump.nt").write_text(f"<{EX}100%> <{EX}p> <{EX}y> .\n")
    dllearn.store_load(tmp_path / "store", tmp_path / "dump.nt")
    assert dllearn.open_source(tmp_path / "store").acquire([EX + "100%"]).tuples == {
        EX + "100%": {(EX + "p", EX + "y")}
    }


def test_other_folders_are_left_alone(store, tmp_path):
    with pytest.raises(dllearn.InputError, match="neither a store nor an empty folder"):
        dllearn.store_load(tmp_path, GREEKS)
    with pytest.raises(dllearn.InputError, match="is no store"):
        dllearn.store_info(tmp_path)
    manifest = json.loads((store / "store.json").read_text())
    assert manifest["version"] == 1
    (store / "store.json").write_text(json.dumps({**manifest, "version": 2}))
    with pytest.raises(dllearn.InputError, match="newer dllearn"):
        dllearn.store_load(store, GREEKS)
