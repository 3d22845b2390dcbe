"""What a release stored opens in every later one.

stored/366f58d.tar.xz is what that commit wrote from configs/greeks.ttl, less the store's diagnostic logs: a store
after one update; the cache and the saved result of task.yaml, whose endpoint is gone; and the journal of an `enrich`
that was interrupted after two classes. It is never written again. A new version of a format gets an archive beside it.
"""

import json
import tarfile
from pathlib import Path

import pytest
import rdflib

import dllearn
from tests.support.shared import GREEKS

EX = "http://example.org/greeks/"


@pytest.fixture(autouse=True)
def unpacked(tmp_path, monkeypatch):
    """The cache comes to lie where the tests keep theirs."""
    with tarfile.open(Path(__file__).with_name("stored") / "366f58d.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def test_the_store_is_whole_and_can_be_changed():
    assert {key: dllearn.store_info("store")[key] for key in ("triples", "format")} == {"triples": 605, "format": 1}
    assert len(dllearn.query("SELECT * { ?s ?p ?o }", source="store", inference="none").rows) == 605
    assert EX + "Hypatia" in dllearn.retrieve("Scientist", source="store").instances
    assert dllearn.store_update("store", "DELETE WHERE { ex:Hypatia ?p ?o }")["triples"] == 604


def test_the_cache_gives_the_fragment_without_its_endpoint():
    assert dllearn.cache_info()["entries"] == 11
    assert [each.name for each in Path("cache").iterdir()] == ["answers-2.sqlite"]
    fragment, saved = dllearn.extract("task.yaml", offline=True), json.loads(Path("result.json").read_text())
    assert (fragment.triples, fragment.requests, fragment.cut) == (saved["fragment"]["triples"], 0, [])
    assert (rdflib.URIRef(EX + "Plato"), rdflib.URIRef(EX + "teacher"), rdflib.URIRef(EX + "Socrates")) in (
        fragment.to_graph()
    )


def test_the_journal_is_resumed():
    lines = [json.loads(line) for line in Path("suggested.ttl.progress").read_text().splitlines()[1:]]
    found = dllearn.enrich(source=rdflib.Graph().parse(GREEKS), branch="Scientist", output="suggested.ttl")
    assert (found.resumed, found.warnings) == (2, [])
    assert all(each.statements for each in found.classes if each.misfits)
    now = {each.term: json.loads(json.dumps(each.to_dict())) for each in found.classes}
    for line in lines:
        pairs = zip(line.pop("solutions"), now[line["term"]]["solutions"], strict=True)
        assert line.pop("labels").items() <= now[line["term"]]["labels"].items()
        assert line.items() <= now[line["term"]].items() and all(old.items() <= new.items() for old, new in pairs)


def test_the_saved_result_is_a_result_and_its_answers_run():
    saved = json.loads(Path("result.json").read_text())
    fields = {key: value for key, value in saved.items() if key not in ("version", "solutions")}
    result = dllearn.Result([dllearn.Solution(**each) for each in saved["solutions"]], **fields)
    again = json.loads(result.to_json())
    assert all(old.items() <= new.items() for old, new in zip(saved.pop("solutions"), again["solutions"], strict=True))
    assert saved.items() <= again.items()
    for solution in result.solutions:
        by_query = sorted(row["x"] for row in dllearn.query(solution.sparql, source=GREEKS, inference="none").rows)
        assert dllearn.retrieve(solution.manchester, source=GREEKS).instances == by_query != []
