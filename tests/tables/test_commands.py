"""Every command takes a table."""

import json
import random
import shutil

import pyoxigraph as ox
import pytest
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from reasoning.model.terms import local_name
from tests.support.answers import OWN_DATA
from tests.support.servers import hosted
from tests.support.service import service
from tests.support.shared import GREEKS
from tests.support.web import Reply, serve
from tests.tables.conftest import members

#: What is meant, in the words of staff.ttl.
TASKS = [
    "worksIn value Finance",
    "Engineer and basedAt value London",
    "remote value true",
    "salary some integer[>= 90000]",
    "skills value SQL and basedAt value Berlin",
    "startDate some date[>= 2021-01-01]",
    'contract value "temporary"',
    "skills min 2",
    "reportsTo some (basedAt value Berlin)",
    "Employee and not (basedAt value London)",
]
PEOPLE = """id,name,team,pay,hired,left,boss,skills
a,Ann,red,10,2020-01-20,no,,x;y
b,Bo,red,20,2021-02-21,no,a,y
c,Cy,red,30,2022-03-22,no,a,x
d,Ann,blue,40,2020-04-23,yes,b,
e,Eve,blue,50,2023-05-24,yes,b,x;y
f,Fay,blue,15,2024-06-25,no,c,y
g,Gus,green,60,2019-07-26,yes,c,x
h,Hal,green,25,2018-08-27,,a,y
"""


@pytest.fixture
def people(saved):
    return saved(PEOPLE, "people.csv")


def run(*arguments):
    done = CliRunner().invoke(app, [*map(str, arguments), "--json"])
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


@pytest.mark.parametrize("meant", TASKS)
def test_a_table_gives_the_members_that_its_graph_does(data, meant):
    graph, table = OWN_DATA / "staff.ttl", OWN_DATA / "staff.csv"
    inside, rng = members(meant, graph), random.Random(meant)
    outside = sorted(set(members("Employee", graph)) - set(inside))
    examples = {
        "positive": rng.sample(inside, min(20, len(inside))),
        "negative": rng.sample(outside, min(30, len(outside))),
    }
    one, other = (members(dllearn.learn(source=each, **examples).best.labelled, each) for each in (graph, table))
    assert one == other
    assert len(set(one) ^ set(inside)) <= 2


def test_neither_identifier_nor_name_is_learned_on(people):
    found = dllearn.learn(source=people, positive=["people:a", "d"], negative=list("bcefgh"))
    assert found.best.english.startswith("a person that was hired between 2020-01-")
    assert not any("Ann" in each.manchester or "people:name" in each.manchester for each in found.solutions)


def test_namesakes_are_told_apart(people):
    with pytest.raises(dllearn.InputError, match=r"people:a \(Ann: person; .*left false.*\), people:d \(Ann: person; "):
        dllearn.learn(source=people, positive="Ann")


def test_a_column_gives_the_examples(people):
    found = run("learn", "--source", people, "--column", "left")
    assert found["solutions"][0]["english"].startswith("a person whose pay is at least")
    assert [sorted(map(local_name, found["examples"][side])) for side in ("positive", "negative")] == [
        [*"deg"],
        [*"abcf"],
    ]
    assert "rows without a value for left are no examples: Hal" in found["warnings"]
    assert not any("people:left" in each["manchester"] for each in found["solutions"])
    for column, positives, negatives in (("team=RED", 3, 5), ("skills=x", 4, 4), ("pay=10", 1, 7), ("boss=Bo", 2, 5)):
        examples = run("learn", "--source", people, "--column", column)["examples"]
        assert (len(examples["positive"]), len(examples["negative"])) == (positives, negatives)


@pytest.mark.parametrize(
    ("examples", "message"),
    [
        ({"column": "team"}, "say which value"),
        ({"column": "team", "value": "bleu"}, "nothing has 'bleu' for team. Did you mean 'blue'"),
        ({"column": "taem", "value": "red"}, "Did you mean people:team"),
        ({"column": "Bo", "value": "red"}, "is no column"),
        ({"column": "team", "value": "red", "positive": "a"}, "with no others"),
        ({"value": "red"}, "together"),
    ],
)
def test_a_column_that_gives_none(people, examples, message):
    with pytest.raises(dllearn.InputError, match=message):
        dllearn.learn(source=people, examples=examples)


def test_a_saved_dialogue_still_does_without_the_column(people):
    with dllearn.Dialogue(source=people, examples={"column": "left", "value": True}) as dialogue:
        dialogue.write("task.yaml")
    assert dllearn.learn("task.yaml").best.manchester == dialogue.result.best.manchester


def test_the_exported_query_runs_on_the_written_triples(people):
    best = dllearn.learn(source=people, positive=[*"cef"], negative=[*"abdgh"]).best
    assert "people:hired" in best.manchester
    run("convert", people, "--output", "converted.ttl")
    run("extract", "--source", people, "--output", "extracted.owl")
    for name in ("converted.ttl", "extracted.owl"):
        (store := ox.Store()).load(path=name, format=ox.RdfFormat.TURTLE if "ttl" in name else ox.RdfFormat.RDF_XML)
        assert sorted(local_name(row["x"].value) for row in store.query(best.sparql)) == [*"cef"]


def test_the_other_commands(people):
    source = "--source", people
    assert run("explain", "boss value Bo and left value yes", "Eve", *source)["member"]
    assert "skills include x" in [each["english"] for each in run("diff", "b", "c", *source)["only_second"]]
    assert len(run("query", "SELECT ?x { ?x people:pay ?p FILTER(?p > 45) }", *source)["rows"]) == 2
    assert len(run("evaluate", *source, "--column", "left=yes", "--folds", 2, "--workers", 1)["folds"]) == 2
    assert run("suggest", "red", *source)["members"] == 3
    classes = run("enrich", *source, "--set", "source.columns.team=class", "--workers", 1, "-o", "new.ttl")["classes"]
    assert {local_name(each["term"]) for each in classes} == {"Person", "red", "blue", "green"}
    assert "no rows" in run("retrieve", "not (team value red)", *source)["warnings"][-1]


def test_a_store(people, saved):
    teams = saved("code;floor\nred;1\nblue;2\ngreen;2\n", "teams.csv")
    keys = "--set", "source.0.columns.pay=ignore"
    assert "links: team to teams, boss to people" in run("store", "load", "db", people, teams, *keys)["warnings"][0]
    assert members("team some (floor value 1)", "db") == [*"abc"]
    best = dllearn.learn(source="db", examples={"column": "team", "value": "red"}).best
    assert "people:team" not in best.manchester and "people:pay" not in best.manchester
    assert run("store", "remove", "db", people, teams, *keys)["triples"] == 0


def test_a_column_of_iris_links_to_other_sources(saved, oxigraph):
    towns = {"a": "Miletus", "b": "Samos", "c": "Chios", "d": "Athens", "e": "Elea"}
    trips = saved("id,to\n" + "".join(f"{row},http://example.org/greeks/{town}\n" for row, town in towns.items()))
    for other in (GREEKS, hosted(oxigraph, GREEKS)):
        found = dllearn.learn(
            source=[trips, other], positive=[*"abc"], negative=[*"de"], prefixes={"t": "urn:dllearn:table/t/"}
        )
        assert "Ionia" in found.best.english


def test_no_server_is_told_the_identifiers_of_rows(saved):
    trips = saved("id,to\nsecret1,http://example.org/a\nsecret2,http://example.org/b\n")
    with serve(lambda request: Reply(200, b"<> a <T> .", {"Content-Type": "text/turtle"})) as site:
        web = {"type": "linked-data", "rewrite": {"http://example.org/": site.url + "/"}}
        found = dllearn.learn(source=[trips, web], positive="secret1", negative="secret2")
    assert not any(cut["resource"].startswith("urn:") for cut in found.fragment["cut"])


def test_the_service(people, saved, tmp_path):
    teams = saved("code,floor\nred,1\nblue,2\ngreen,2\n", "teams.csv")
    with service("--source", people, "--source", teams, "--set", "source.0.rows=employee", "--workers", 1) as running:
        turn = running.post("question", {"examples": {"positive": [*"abc"], "negative": [*"deg"]}}).json()
        (tmp_path / "task.yaml").write_text(turn["task"])
        assert dllearn.learn("task.yaml").best.english == turn["solutions"][0]["english"]
        assert running.post("learn", {"examples": {"column": "left", "value": True}}).json()["examples"]["positive"]
        matches = running.client.get("api/lookup?q=ann").json()["matches"]
        assert len({each["description"] for each in matches}) == len(matches) == 2
        assert running.post("retrieve", {"expression": "team some (floor value 1)"}).json()["count"] == 3
        shutil.copy(saved("code,floor\nred,1\nblue,1\ngreen,2\n\n", "new.csv"), teams)
        assert running.post("retrieve", {"expression": "team some (floor value 1)"}).json()["count"] == 6
        for route, body in (
            ("learn", {"examples": {}}),
            ("learn", {"examples": {"positive": "x:y"}}),
            ("module", {"terms": []}),
        ):
            assert "--" not in running.post(route, body).json()["detail"]
