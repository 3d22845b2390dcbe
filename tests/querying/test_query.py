import json

import pytest
import rdflib
import rdflib.compare
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from reasoning.model import vocabulary as v
from tests.support.generated import EX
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


def test_an_endpoint_infers_nothing_and_says_so(oxigraph, turtle):
    remote = {"source": hosted(oxigraph, turtle(ANIMALS)), "prefixes": {"": EX}}
    found = dllearn.query(text := "SELECT ?x { ?x a :Bird OPTIONAL { ?x :in ?y } } ORDER BY ?x", **remote)
    assert pairs(found) == {"tweety"} and "because an endpoint runs it" in found.warnings[0]
    assert dllearn.query(text, **remote, inference="none").warnings == []
    assert dllearn.query("ASK { :opus a :Emperor }", **remote).boolean
    assert pairs(dllearn.query("CONSTRUCT { ?c :has ?x } { ?x a :Bird, ?c }", **remote)) == {"Bird has tweety"}


@pytest.mark.parametrize(
    ("pattern", "expected", "engine"),
    [
        ("?x a :Bird OPTIONAL { ?x :in ?y }", "opus tweety", "tables"),
        ("{ ?x a :Bird } UNION { ?x a :Royal }", "clyde opus tweety", "tables"),
        ("VALUES ?c { :Bird } ?x a ?c", "opus tweety", "tables"),
        ("BIND(:Bird AS ?c) { ?x a ?c }", "opus tweety", "tables"),
        ("?x a [ :flies true ]", "opus tweety", "tables"),
        ("?x a :Emperor MINUS { ?x a :Bird }", "", "tables"),
        ("?x a :Emperor FILTER NOT EXISTS { ?x a :Bird }", "", "tables"),
        ("{ SELECT ?x { ?x ?p :Bird } }", "Emperor Penguin opus tweety", "tables"),
        ("?x rdfs:subClassOf :Elephant", "Circus Royal", "tables"),
        ("?x !rdfs:subClassOf <Bird>", "opus tweety", "tables"),
        ("?x a :Bird LATERAL { ?x a :Penguin }", "opus", "tables"),
        ("?x a :Bird LATERAL { SELECT ?x { ?x a :Penguin } LIMIT 1 }", "opus", "store"),
        ("?x a :Bird BIND(BNODE() AS ?b)", "opus tweety", "store"),
        ("?x a :Bird FILTER(!sameTerm(?x, <<( :a :b :c )>>))", "opus tweety", "store"),
        ("?x a :Bird OPTIONAL { << ?x :b :c >> :d :e }", "opus tweety", "store"),
    ],
)
def test_every_form_sees_the_hierarchy(store, pattern, expected, engine):
    found = dllearn.query(f"BASE <{EX}> SELECT ?x {{ {pattern} }}", source=store)
    assert (pairs(found), found.engine, found.warnings) == (set(expected.split()), engine, [])


def test_owl_applies_what_learning_does(turtle):
    graph = turtle(
        ":owns rdfs:domain :Owner ; rdfs:range :Pet ; owl:inverseOf :ownedBy . :Pet rdfs:subClassOf :Animal ."
        ":age rdfs:domain :Animal ; rdfs:range xsd:integer . :ann :owns :rex . :tom :ownedBy :bob . :kit :age 2 ."
    )
    for name, members in (("Animal", {"rex", "tom", "kit"}), ("Owner", {"ann", "bob"})):
        found = dllearn.query(text := f"SELECT ?x {{ ?x a :{name} }}", source=graph, inference="owl")
        learned = {each.removeprefix(EX) for each in dllearn.retrieve(name, source=graph).instances}
        assert pairs(found) == learned == members and found.warnings == []
        assert dllearn.query(text, source=graph).rows == []
    assert dllearn.query("ASK { ?x a xsd:integer }", source=graph, inference="owl").boolean is False
    (warning,) = dllearn.query("ASK {}", source=turtle(":a owl:sameAs :b ."), inference="owl").warnings
    assert "does not apply the source's owl:sameAs" in warning


def test_construct(store, tmp_path):
    text = "CONSTRUCT { ?x :is [ :like ?c ] . ?l :never ?x } { ?x a :Bird, ?c OPTIONAL { ?x rdfs:label ?l } }"
    found = dllearn.query(text, source=store, output=tmp_path / "out.ttl")
    graph = rdflib.Graph().parse(tmp_path / "out.ttl")
    assert len(graph) == len(found.rows) == 8 and len(set(graph.objects(None, rdflib.URIRef(EX + "is")))) == 4
    assert rdflib.compare.isomorphic(graph, rdflib.Graph().parse(data=found.text("ntriples"), format="nt"))
    printed = CliRunner().invoke(app, ["query", "CONSTRUCT WHERE { ?x a :Bird } LIMIT 1", "-s", str(store)]).stdout
    assert printed.endswith(f"@prefix : <{EX}> .\n:opus a :Bird .\n")
    with pytest.raises(dllearn.InputError, match="only the triples of a CONSTRUCT"):
        dllearn.query("ASK {}", source=store).text("turtle")


def test_a_file_without_triples_has_no_rows(turtle):
    found = dllearn.query("SELECT * { ?s a :A OPTIONAL { ?s ?p ?o } }", source=turtle(""), prefixes={"": EX})
    assert (found.variables, found.rows) == (["s", "p", "o"], [])
    assert dllearn.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", source=turtle("")).rows == [{"n": "0"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SELECT ?x { ?x a }", "broken SPARQL"),
        ("SELECT * { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }", "SERVICE and LOAD are not run"),
        ("DESCRIBE :opus", "as a CONSTRUCT"),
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


def test_past_the_budget_the_engine_infers_the_same(turtle, tmp_path):
    lines = (f":x{n} a :C{n % 3} ; :in :x{n // 2} ." for n in range(1, 900))
    graph = turtle("\n".join(lines) + ":C0 rdfs:subClassOf :C1 . :C1 rdfs:subClassOf :C2 ; :size 1 . :C0 :size 0 .")
    dllearn.store_load(tmp_path / "store", graph)
    text = "SELECT (COUNT(*) AS ?n) { ?a a :C1 ; :size 0 . ?b a :C2 ; :in :x8 . ?c :in :x200 }"
    for source in (graph, tmp_path / "store"):
        small, large = (
            dllearn.query(text, source=source, memory=memory, transitive=[":in"], inherit=[":size"])
            for memory in (1, 64)
        )
        assert (small.engine, large.engine) == ("store", "tables")
        assert small.rows == large.rows == [{"n": str(299 * 126 * 6)}]
    with pytest.raises(dllearn.InputError, match="memory budget"):
        dllearn.query("SELECT * { ?a :in ?b . ?c :in ?d }", source=graph, memory=1)


def test_the_first_rows_of_everything_need_little_memory(turtle):
    graph = turtle("\n".join(f":x{n} :p :x{n + 1} ; :q {n} ." for n in range(20_000)))
    found = dllearn.query("SELECT * { ?s ?p ?o } LIMIT 3", source=graph, memory=1)
    assert (len(found.rows), found.engine) == (3, "tables")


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
    plain = dllearn.query(text.replace("{", "{ FILTER(isBlank(BNODE())) "), source=GREEKS, inference="none")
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


NUMBERS = ':a :n 1, 2, 3, 10 ; :p :b . :b :n 2.5 ; :s "\\\\u0041" .'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SELECT ?n { SELECT ?n { ?x :n ?n } ORDER BY DESC(?n) LIMIT 3 }", "10 3 2.5"),
        ("SELECT ?n { { SELECT * { ?x :n ?n } ORDER BY DESC(?n) } ?x :p [] } LIMIT 2", "10 3"),
        ("SELECT (GROUP_CONCAT(STR(?n); SEPARATOR=',') AS ?c) { SELECT ?n { :a :n ?n } ORDER BY (-?n) }", "10,3,2,1"),
        ("SELECT ?k { ?x :n ?n } GROUP BY (?n > 2 AS ?k) HAVING(MAX(?n) > 1) ORDER BY DESC(SUM(?n))", "true false"),
        ("SELECT ?z { BIND(COALESCE(?none, CONCAT('a', STR(- -1))) AS ?z) }", "a1"),
        ("SELECT (COUNT(DISTINCT ?t) AS ?c) { { BIND(NOW() AS ?t) } UNION { BIND(NOW() AS ?t) } }", "1"),
        ('SELECT ?x { ?x :s "\\\\u0041" }', EX + "b"),
        ("CONSTRUCT { ?x :q +1 } { ?x :s [] }", f"{EX}b {EX}q 1"),
    ],
)
def test_corners_of_the_language_on_the_tables(turtle, text, expected):
    found = dllearn.query(text, source=turtle(NUMBERS))
    assert (" ".join(value for row in found.rows for value in row.values()), found.engine) == (expected, "tables")


def test_terse_text_that_only_the_engine_reads(turtle, store):
    graph = turtle(NUMBERS)
    assert dllearn.query("ASK {_:b:n 99}", source=graph).boolean is False
    assert pairs(dllearn.query("SELECT ?x {?x :n ?n FILTER(NOTEXISTS{?x :p ?y})}", source=graph)) == {"b"}
    assert dllearn.query("SELECT ?x {?x :n ?n} HAVING(?z=1) VALUES ?z {1}", source=graph).rows == []
    for text in ("DESCRIBE:a", "SELECT * {?x :\\u006e 2}", "SELECT ?x ?n {?x :n ?n} GROUP BY ?x"):
        with pytest.raises(dllearn.InputError, match=r"DESCRIBE|broken SPARQL"):
            dllearn.query(text, source=graph)
    for update, message in (("INSERT DATA{GRAPH:g{:a :n 1}}", "one graph"), ("ASK {}", "dllearn query")):
        with pytest.raises(dllearn.InputError, match=message):
            dllearn.store_update(store, update)
    assert dllearn.store_update(store, "INSERT DATA{:a :n 1};CLEARALL")["triples"] == 0


def test_order_by_value_and_over_mixed_types(turtle):
    numbers = [each for n in range(1, 12) for each in (str(n), f'"{n}"')]
    found = dllearn.query("SELECT ?n { ?x :n ?n } ORDER BY ?n", source=turtle(f":a :n {', '.join(numbers)} ."))
    assert found.text("tsv").split()[1:] == numbers[::2] + sorted(numbers[1::2], key=lambda each: each[1:-1])
    for datatype, ascending in {
        "dateTime": [
            "-0400-01-01T00:00:00Z",
            "2020-01-02T01:00:00+05:30",
            "2020-01-01T20:00:00Z",
            "10000-01-01T00:00:00Z",
        ],
        "gYear": ["-0500", "-0044", "1999"],
        "dayTimeDuration": ["-P1D", "PT9H", "PT10H", "P1D"],
        "double": ["-INF", "-2", "9", "10", "INF"],
    }.items():
        values = " ".join(f'"{each}"^^xsd:{datatype}' for each in ascending[::-1])
        found = dllearn.query(f"SELECT ?v {{ VALUES ?v {{ {values} }} }} ORDER BY ?v", source=GREEKS)
        assert [row["v"] for row in found.rows] == ascending
