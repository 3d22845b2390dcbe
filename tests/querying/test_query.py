import json
import random
from collections import Counter

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from extractors.sources.memory import MemorySource
from extractors.store.engine import rows_of
from reasoning.model import vocabulary as v
from tests.support.generated import EX, INDIVIDUALS, random_triples, seeds, write_triples
from tests.support.plain import PlainWorld
from tests.support.servers import hosted
from tests.support.shared import GREEKS, SHARED

ANIMALS = """
:Penguin rdfs:subClassOf :Bird ; :flies false . :Bird :flies true . :tweety a :Bird .
:opus a :Emperor . :Emperor rdfs:subClassOf :Penguin .
:Elephant :colour :grey . :Royal rdfs:subClassOf :Elephant ; :colour :white . :Circus rdfs:subClassOf :Royal .
:clyde a :Circus, :Elephant . :dumbo a :Elephant ; :colour :pink .
:Quaker :pacifist true . :Republican :pacifist false . :Monk :pacifist true .
:nixon a :Quaker, :Republican . :fox a :Quaker, :Monk .
:louvre :in :paris . :paris :partOf :france . :france :partOf :europe . :tweety rdfs:label "=tweet"@en .
"""


def random_query(rng, paths):
    def path(depth):
        if depth == 0 or not paths or rng.random() < 0.5:
            return rng.choice([":r", ":s", ":t"])
        return rng.choice(["^({0})", "({0}/{1})", "({0})*", "({0})+", "({0})?", "({0}|{1})+"]).format(
            path(depth - 1), path(depth - 1)
        )

    def end():
        return rng.choice(["?a", "?b", "?c", "?a", "?b", f":i{rng.randrange(14)}"])

    kinds = [lambda: f"{end()} {path(2)} {end()} ."] * 4 + [lambda: f"{end()} a {rng.choice([':A', ':B', '?k'])} ."]
    kinds += [
        lambda: (
            f"{end()} {rng.choice([':size', ':misc'])} "
            f"{rng.choice(['?v', '?v', '5', '-3', '2.5', 'true', chr(34) + 'abc' + chr(34)])} ."
        )
    ]
    body = " ".join(rng.choice(kinds)() for _ in range(rng.randint(1, 4)))
    tests = [
        "?v > 1",
        "?v != 5",
        "?v <= 2.5",
        'CONTAINS(?v, "b")',
        "?a != ?b",
        "?a = :i1",
        'REGEX(STR(?a), "1") || ?v = 5',
    ]
    body += f" FILTER({rng.choice(tests)})" * (rng.random() < 0.4)
    shapes = [
        "SELECT * {{ {} }}",
        "SELECT DISTINCT ?a {{ {} }}",
        "SELECT ?b ?a {{ {} }}",
        "SELECT ?a (COUNT(*) AS ?n) {{ {} }} GROUP BY ?a",
    ]
    return f"PREFIX : <{EX}> " + rng.choice(shapes).format(body)


@given(seeds)
@settings(max_examples=60)
def test_random_queries_agree_with_oxigraph(tmp_path_factory, seed):
    rng, triples, inference = random.Random(seed), random_triples(seed), ["none", "hierarchy"][seed % 2]
    source, store, on_tables = MemorySource(triples, "generated"), ox.Store(), 0
    store.load(
        path=write_triples(
            PlainWorld(triples, INDIVIDUALS, inference).triples, tmp_path_factory.getbasetemp() / "closed.nt"
        )
    )
    for text in (random_query(rng, paths=True) for _ in range(12)):
        found, (names, rows) = dllearn.query(text, source=source, inference=inference), rows_of(store.query(text))
        if found.engine == "tables":
            on_tables += 1
            header, *lines = (line.split("\t") for line in found.text("tsv").splitlines())
            assert Counter(frozenset(zip(header, row, strict=True)) for row in lines if header != [""]) == Counter(
                frozenset(zip(names, row, strict=True)) for row in rows if names
            ), text
            assert len(found.rows) == len(rows), text
    assert on_tables >= 4


@pytest.fixture
def store(turtle, tmp_path):
    dllearn.store_load(tmp_path / "store", turtle(ANIMALS))
    return tmp_path / "store"


def pairs(answer):
    return {" ".join(value.removeprefix(EX) for value in row.values()) for row in answer.rows}


def test_inheritance_by_inferential_distance(store):
    def ask(text, prop):
        return dllearn.query(f"SELECT * {{ {text} }}", source=store, inherit=[prop])

    assert pairs(ask("?x a :Bird ; :flies ?v", ":flies")) == {"tweety true", "opus false"}
    assert pairs(ask("?x :flies false", ":flies")) == {"Penguin", "Emperor", "opus"}
    assert pairs(ask("?x a :Elephant ; :colour ?v", ":colour")) == {"clyde white", "dumbo pink"}
    diamond = ask("?x a :Quaker ; :pacifist ?v", ":pacifist")
    assert pairs(diamond) == {"fox true"} and "conflict: :nixon" in diamond.warnings[0]
    assert diamond.conflicts[0]["values"] == {EX + "Quaker": ["true"], EX + "Republican": ["false"]}
    assert ask(":fox :pacifist ?v", ":pacifist").conflicts == []


def test_transitive_and_transferring_properties(store):
    assert pairs(dllearn.query("SELECT ?y { :paris :partOf ?y }", source=store, transitive=[":partOf"])) == {
        "france",
        "europe",
    }
    assert dllearn.query("ASK { :louvre :in :europe }", source=store, transfer={":in": ":partOf"}).boolean is True
    assert dllearn.query("ASK { :louvre :in :europe }", source=store).boolean is False


def test_anything_else_goes_to_the_engine_with_a_warning(store, oxigraph, turtle):
    text = "SELECT ?x { ?x a :Bird OPTIONAL { ?x :in ?y } }"
    found = dllearn.query(text, source=store)
    assert (pairs(found), found.engine) == ({"tweety"}, "store") and "because it has OPTIONAL" in found.warnings[0]
    assert dllearn.query(text, source=store, inference="none").warnings == []
    remote = {"source": hosted(oxigraph, turtle(ANIMALS)), "prefixes": {"": EX}}
    assert pairs(dllearn.query(text + " ORDER BY ?x", **remote)) == {"tweety"}
    assert dllearn.query("ASK { :opus a :Emperor }", **remote).boolean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SELECT ?x { ?x a }", "broken SPARQL"),
        ("SELECT * { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }", "SERVICE and LOAD are not run"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "only SELECT and ASK"),
        ("INSERT DATA { :a :b :c }", "store update"),
        ("ASK { FILTER(" + "(" * 5000 + "1" + ")" * 5000 + ") }", "too large"),
    ],
)
def test_what_is_refused(store, text, message):
    with pytest.raises(dllearn.InputError, match=message):
        dllearn.query(text, source=store)


def test_updates_are_atomic_and_seen_at_once(store):
    opened, text = dllearn.open_source(store), "SELECT ?x { ?x a :Penguin }"
    assert pairs(dllearn.query(text, source=opened)) == {"opus"}
    assert (
        dllearn.store_update(store, "DELETE { ?x a :Bird } INSERT { ?x a :Penguin } WHERE { ?x a :Bird }")["change"]
        == 0
    )
    for update in (
        "DELETE WHERE { ?s ?p ?o } ; INSERT DATA { GRAPH :g { :a :b :c } }",
        "CLEAR ALL ; LOAD <http://127.0.0.1:9/>",
    ):
        with pytest.raises(dllearn.InputError):
            dllearn.store_update(store, update)
    assert pairs(dllearn.query(text, source=opened)) == pairs(dllearn.query(text, source=store)) == {"opus", "tweety"}


def test_the_forms_and_the_plan(store):
    def run(*flags):
        return (
            CliRunner()
            .invoke(app, ["query", "SELECT ?l { ?x a :Bird ; rdfs:label ?l }", "-s", str(store), *flags])
            .stdout
        )

    assert run("--format", "csv").splitlines() == ["l", "'=tweet"] and run("--format", "tsv") == '?l\n"=tweet"@en\n'
    assert json.loads(run("--format", "sparql-json"))["results"]["bindings"] == [
        {"l": {"type": "literal", "value": "=tweet", "xml:lang": "en"}}
    ]
    assert json.loads(run("--json"))["rows"] == [{"l": "=tweet"}]
    assert v.LABEL in run("--explain").splitlines()[3]


def test_tables_are_loaded_on_demand_within_the_budget(turtle, tmp_path):
    lines = (f":x{number} :p{prop} :x{(number + prop) % 900} ." for number in range(900) for prop in range(40))
    dllearn.store_load(tmp_path / "store", turtle("\n".join(lines)))
    opened = dllearn.open_source(tmp_path / "store")
    for prop in range(40):
        assert len(dllearn.query(f"SELECT * {{ ?x :p{prop} ?y }}", source=opened, memory=1).rows) == 900
        with opened.tables() as tables:
            assert tables.bytes <= 1 << 20 and not tables.holds([f"{EX}p{prop + 1}"])
    with pytest.raises(dllearn.InputError, match="memory budget"):
        dllearn.query("SELECT * { ?a :p1 ?b . ?c :p2 ?d }", source=opened, memory=1)


def test_a_large_store_gives_no_count_that_was_cut_short(tmp_path, monkeypatch):
    dllearn.store_load(tmp_path / "store", GREEKS)
    task = {"source": tmp_path / "store", "positive": ["Plato", "Thales"], "negative": ["Euclid"]}
    exact = {each.manchester: each.instance_count for each in dllearn.learn(**task).solutions}
    monkeypatch.setattr("dllearn.graph.store.MOST_TRIPLES", 1)
    for most, expected in ((1000, exact["ex:Philosopher"]), (5, None)):
        monkeypatch.setattr("dllearn.graph.store._MOST_COUNTED", most)
        rough = {each.manchester: each.instance_count for each in dllearn.learn(**task).solutions}
        assert rough["ex:Philosopher"] == expected and exact["ex:Philosopher"] > 5


def test_rows_from_the_engine_keep_to_the_budget():
    with pytest.raises(dllearn.InputError, match="memory budget of 1 MB"):
        dllearn.query("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }", source=GREEKS, memory=1)


def test_wordnet(data, tmp_path):
    dllearn.store_load(tmp_path / "store", data / "ontologies/wordnet-nouns.nt.gz")
    for each in json.loads((SHARED / "reference/wordnet-queries.json").read_text()):
        found = dllearn.query(each["query"], source=tmp_path / "store")
        assert (len(found.rows), found.engine) == (each["row_count"], "tables")


@pytest.mark.parametrize(
    "text",
    [
        "SELECT ?x { ?x ex:birthYear ?y ; ex:teacher/ex:birthYear ?z FILTER(?y<-400&&?z>-500) }",
        "SELECT ?x (?y<=-400&&?z>-500 AS ?old) { ?x ex:birthYear ?y ; ex:teacher/ex:birthYear ?z }",
        "SELECT ?x { ?x ex:field ?y } GROUP BY ?x HAVING(COUNT(DISTINCT *)>1)",
    ],
)
def test_terse_expressions_mean_what_they_mean_to_the_engine(text):
    found = dllearn.query(text, source=GREEKS, inference="none")
    plain = dllearn.query(text.replace("{", "{ {").replace("}", "} }"), source=GREEKS, inference="none")
    assert (found.engine, plain.engine) == ("tables", "store") and found.rows
    assert sorted(map(str, found.rows)) == sorted(map(str, plain.rows))


def test_what_follows_for_a_property_holds_of_its_superproperty(turtle):
    graph = turtle(":partOf rdfs:subPropertyOf :near . :a :partOf :b . :b :partOf :c . :c :near :d .")
    found = dllearn.query(
        "SELECT * { :a :near ?y }", source=graph, transitive=[":partOf", ":partof"], transfer={":near": []}
    )
    assert [row["y"][-1] for row in found.rows] == ["b", "c"]
    assert len(found.warnings) == 1 and "nothing is known of :partof" in found.warnings[0]
    with pytest.raises(dllearn.InputError, match="unknown prefix 'exx'"):
        dllearn.query("SELECT * { ?x a exx:Bird } # load it", source=graph)
