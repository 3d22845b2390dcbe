import json
import socket
import subprocess
import sys

import httpx
import pytest
import rdflib

import dllearn
from extractors.store.name_index import words
from tests.support.service import events, problem
from tests.support.shared import GREEKS

EX = "http://example.org/greeks/"
EXAMPLES = {"positive": ["Plato", "Xenophon", "Aristippus"], "negative": ["Aristotle", "Thales"]}
PUPIL = "teacher value Socrates"
STREAM = {"Accept": "text/event-stream"}


def timeless(fields):
    return {key: value for key, value in fields.items() if key not in ("seconds", "search")}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("learn", {"examples": EXAMPLES, "learner": {"noise": 0}}),
        ("suggest", {"term": "Philosopher"}),
        ("retrieve", {"expression": PUPIL}),
        ("explain", {"expression": PUPIL, "term": "Plato"}),
        ("diff", {"first": "Plato", "second": "Euclid"}),
        ("query", {"sparql": "SELECT ?t { ex:Aristotle ex:teacher ?t }", "transitive": ["teacher"]}),
        ("module", {"terms": ["Mathematician"], "method": "star"}),
        ("segment", {"terms": ["Scientist"], "depth": 1}),
    ],
)
def test_a_route_gives_what_its_function_gives(greeks, route, body):
    own = getattr(dllearn, route)(**body, **{"input" if "terms" in body else "source": GREEKS})
    assert timeless(greeks.post(route, body).json()) == timeless(json.loads(own.to_json()))


def test_other_formats(greeks):
    assert f"{EX}Plato,Plato" in greeks.post("retrieve?format=csv", {"expression": PUPIL}).text
    owl = rdflib.Graph().parse(data=greeks.post("define?format=owl", {"expression": PUPIL}).text, format="xml")
    assert (None, rdflib.OWL.hasValue, rdflib.URIRef(EX + "Socrates")) in owl
    assert "SubClassOf(" in greeks.post("module?format=ofn", {"terms": ["Mathematician"]}).text
    assert greeks.post("query?format=srj", {"sparql": "ASK { ex:Plato a ex:Philosopher }"}).json()["boolean"]


def test_a_question_comes_with_a_task_that_runs(greeks, tmp_path, monkeypatch):
    found = greeks.post("question", {"examples": EXAMPLES}).json()
    with dllearn.Dialogue(source=GREEKS, **EXAMPLES) as dialogue:
        assert (found["question"], found["solutions"][0]["sparql"]) == (dialogue.question, dialogue.result.best.sparql)
    assert str(GREEKS.parent) not in found["task"]  # Other origins are served, so the folders are not told.
    (tmp_path / GREEKS.name).write_bytes(GREEKS.read_bytes())
    (tmp_path / "task.yaml").write_text(found["task"], encoding="utf-8")
    assert dllearn.learn(tmp_path / "task.yaml").examples == found["examples"]


def test_lookup(any_source):
    def found(q, **more):
        return any_source.client.get("api/lookup", params={"q": q, **more}).json()["matches"]

    assert found("plato")[0] == {"iri": EX + "Plato", "label": "Plato", "description": "philosopher"}
    assert {each["label"][:5] for each in found("arist")} == {"Arist"} and len(found("arist", limit=2)) == 2
    assert found("ex:Thales")[0]["iri"] == EX + "Thales"
    assert found("mathem", kind="class")[0]["iri"] == EX + "Mathematician"
    assert found('" } zzz \\') == []


@pytest.mark.parametrize(
    "sparql",
    [
        "SELECT * { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }",
        "SELECT * { ?s ?p ?o FILTER(<bif:length>(?o)) } LIMIT 1",
        "LOAD <http://127.0.0.1:9/>",
        "DELETE WHERE { ?s ?p ?o }",
    ],
)
def test_a_query_cannot_reach_out_or_write(any_source, sparql):
    assert problem(any_source.post("query", {"sparql": sparql}), 422)


def test_a_query_cannot_leave_the_graph(any_source):
    for sparql in ("SELECT ?s FROM <http://127.0.0.1:9/> { ?s ?p ?o }", "SELECT ?s { GRAPH ?g { ?s ?p ?o } }"):
        response = any_source.post("query", {"sparql": sparql})
        assert "FROM and GRAPH" in response.text or response.json()["rows"] == []
    assert any_source.post("query", {"sparql": 'ASK { ?from ?graph "from" }'}).json()["boolean"] is False


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"source": str(GREEKS)}, "source is fixed by the operator"),
        ({"source.url": "http://127.0.0.1:9/"}, "unknown key"),
        ({"cache": True}, "cache is fixed"),
        ({"trace": "tree.txt"}, "unknown key 'trace'"),
        ({"fragment": {"reasoner": "konclude"}}, "fragment.reasoner"),
        ({"learner": {"time_limt": 1}}, "unknown key 'learner.time_limt'"),
        ({"examples": {"positive": ["Platon"]}}, "in greeks.ttl. Did you mean ex:Plato?"),
        ({"examples": {"positive": ["Plato"] * 10_001}}, "at most 10000"),
    ],
)
def test_what_a_client_cannot_ask(greeks, body, cause):
    assert cause in problem(greeks.post("learn", {"examples": EXAMPLES, **body}), 422)


def test_the_name_of_a_file_is_only_a_term(greeks, tmp_path):
    (terms := tmp_path / "terms.txt").write_text("Plato\nXenophon\n")
    for given in (str(terms), [str(terms)]):
        assert "nothing is called" in problem(greeks.post("learn", {"examples": {"positive": given}}), 422)
        assert "nothing is called" in problem(greeks.post("module", {"terms": given}), 422)
    assert "broken SPARQL" in problem(greeks.post("query", {"sparql": str(terms)}), 422)


def test_limits_cannot_be_raised(greeks):
    found = greeks.post("learn", {"examples": EXAMPLES, "learner": {"time_limit": 1e6}}).json()
    assert "learner.time_limit is lowered to this service's limit of 5" in found["warnings"]
    found = greeks.post("retrieve", {"expression": "Thing", "limit": 1000}).json()
    assert len(found["instances"]) == 30 < found["count"] and "at most 30" in found["warnings"][0]
    assert "at most 30" in problem(greeks.post("retrieve?format=csv", {"expression": "Thing"}), 422)
    assert "Add a LIMIT" in problem(greeks.post("query", {"sparql": "SELECT * { ?s ?p ?o }"}), 422)


def test_broken_requests(greeks):
    def send(content, kind="application/json"):
        return greeks.client.post("api/learn", content=content, headers={"Content-Type": kind})

    assert "no JSON" in problem(send("{"), 400) and problem(send("[" * 100_000), 400) and problem(send(b"\xff"), 400)
    assert problem(send('{"examples": {"positive": ["\\ud800"]}}'), 422)
    assert problem(send("{}", "text/plain"), 415) and problem(send(iter([b" " * (1 << 20)] * 2 + [b"{}"])), 413)
    assert problem(greeks.client.get("api/nothing"), 404) and problem(greeks.client.get("api/learn"), 405)


def test_host_and_origin(greeks):
    def health(**headers):
        return greeks.client.get("api/health", headers=headers)

    assert health(host="localhost:1").status_code == health(origin=greeks.url.rstrip("/")).status_code == 200
    assert problem(health(host="rebound.example"), 400) and problem(health(host="127.0.0.1.rebound.example"), 400)
    for origin in ("https://other.example", "null", "http://127.0.0.1:9"):
        assert problem(refused := health(origin=origin), 403) and "access-control-allow-origin" not in refused.headers
    assert health(origin="https://app.example").headers["access-control-allow-origin"] == "https://app.example"
    asking = {"Origin": "https://app.example", "Access-Control-Request-Method": "POST"}
    assert greeks.client.options("api/learn", headers=asking).status_code == 200


def test_a_stream_has_improving_answers_and_then_the_result(greeks):
    with greeks.client.stream("POST", "api/learn", json={"examples": EXAMPLES}, headers=STREAM) as response:
        names, data = zip(*events(response), strict=True)
    answers = [each for name, each in zip(names, data, strict=True) if name == "answer"]
    assert (names[0], names[-1]) == ("job", "result") and "progress" in names
    assert answers[-1]["score"] == 1 and answers[-1]["english"] and data[-1]["solutions"][0]["accuracy"] == 1
    with greeks.client.stream("POST", "api/diff", json={"first": "a", "second": "b"}, headers=STREAM) as response:
        name, error = list(events(response))[-1]
    assert (name, error["status"]) == ("error", 422)


def test_it_does_not_start_wrongly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for keys, cause in (
            ({"host": "0.0.0.0"}, "needs a token"),
            ({"port": taken.getsockname()[1]}, "cannot listen"),
            ({"source": tmp_path / "absent.ttl", "port": 0}, "absent.ttl"),
            ({"source": dllearn.open_source(GREEKS)}, "Python object"),
            ({"allow_origins": ["*"]}, "no origin"),
        ):
            with pytest.raises(dllearn.InputError, match=cause):
                dllearn.serve(**{"source": GREEKS, **keys})


def test_schemathesis_finds_no_server_error(greeks, tmp_path):
    flags = ["--checks", "not_a_server_error,status_code_conformance", "--max-examples", "12", "--seed", "0"]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{greeks.url}openapi.json", *flags]
    done = subprocess.run([*command, "--phases", "fuzzing"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Tested: 20" in done.stdout, done.stdout[-5000:] + done.stderr[-2000:]
    assert httpx.get(f"{greeks.url}api/health").json()["status"] == "ok"


def test_a_file_s_warnings_are_in_a_header(greeks):
    response = greeks.post("query?format=csv", {"sparql": "SELECT ?x { ?x a ex:Scientist }", "inherit": ["ex:feld"]})
    assert "nothing is known of ex:feld" in json.loads(response.headers["dllearn-warnings"])[0]


def test_triples_as_turtle(greeks):
    response = greeks.post("query?format=ttl", {"sparql": "CONSTRUCT WHERE { ?x a ex:Scientist }"})
    assert "ex:Pythagoras a ex:Scientist ." in response.text
    refused = greeks.post("query?format=ttl", {"sparql": "ASK {}"}).json()
    assert refused["detail"] == "only the triples of a CONSTRUCT query can be written as turtle"


def test_names_are_searched_without_their_accents():
    assert list(map(words, ["Søren", "ŁÓDŹ", "Straße", "!!!"])) == ["soren", "lodz", "strasse", "!!!"]


def test_examples_that_share_nothing(any_source):
    found = any_source.post("question", {"examples": {"positive": ["ex:Plato", "ex:Ionia"]}}).json()
    assert found["solutions"][0]["manchester"] == "owl:Thing"
