"""Past a limit comes a clear refusal, within a cap on memory and processor time. Below it, size alone is no fault."""

import gzip
import json
import os
import signal
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dllearn
from extractors.files.nesting_guard import MAX_NESTING, checked_json
from extractors.files.text import TextError
from tests.support.servers import PREFIXES
from tests.support.shared import GREEKS

DEEP = 50_000
RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://example.org/">{}</rdf:RDF>'
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(10))
ALIASES = "a0: &a0 [x]\n" + "".join(f"a{at + 1}: &a{at + 1} [{f'*a{at},' * 10}]\n" for at in range(10))
CAPPED = """import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
{}
from dllearn.cli.main import main
main()"""


def capped(*arguments, before="", folder=None):
    command = [sys.executable, "-c", CAPPED.format(before), *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, capture_output=True, text=True
    )


TOO_MUCH = {
    "bomb.nt.gz": (lambda: gzip.compress(b" " * (1 << 20)) * 4000, "unpacks to more than 400 times"),
    "laughs.owl": (lambda: f"<!DOCTYPE r [{LAUGHS}]>" + RDF.format("&e10;"), "expands to more than 10,000"),
    "deep.owl": (lambda: RDF.format("<e:A><e:p>" * DEEP + "</e:p></e:A>" * DEEP), "nested more than 10,000"),
    "deep.jsonld": (lambda: '{"a:p":' * DEEP + "1" + "}" * DEEP, "nested more than 200"),
    "deep.ttl": (lambda: PREFIXES + ":a :p " + "<<( :a :p " * DEEP + ":b" + " )>>" * DEEP + ".", "more than 200"),
    "deep.ofn": (lambda: "Ontology(" + "ObjectComplementOf(" * DEEP, "nested more than 60"),
    "deep.omn": (lambda: "Ontology:\nClass: <a:A> SubClassOf: " + "(" * DEEP, "nested more than 60"),
    "aliases.yaml": (lambda: ALIASES, "aliases add more than 100,000"),
    "deep.yaml": (lambda: "a: " + "[" * DEEP, "nested more than 20"),
    "long.yaml": (lambda: "#" * (17 << 20), "more than 16 MB"),
    "deep.conf": (lambda: "a.b = " + "[" * DEEP, "expected a value"),
    "many.txt": (lambda: "a\n" * 5_000_000, "more than 500,000 terms"),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_a_refusal(tmp_path, name):
    make, cause = TOO_MUCH[name]
    (path := tmp_path / name).write_bytes(made if isinstance(made := make(), bytes) else made.encode())
    given = {".yaml": [path], ".conf": [path], ".txt": ["-s", GREEKS, "--pos-file", path]}
    done = capped("learn", *given.get(path.suffix, ["-s", path, "--pos", "a"]))
    assert done.returncode == 2 and cause in done.stderr and name in done.stderr, done.stderr


def test_a_deep_expression_or_query_is_refused():
    for function, text in ((dllearn.retrieve, "not (" * DEEP), (dllearn.query, "ASK " + "{" * DEEP + "}" * DEEP)):
        with pytest.raises(dllearn.InputError, match=r"nested more than 60|100 levels"):
            function(text, source=GREEKS)


@given(st.text('"\\[]{}a', max_size=8), st.integers(MAX_NESTING - 2, MAX_NESTING + 1), st.integers(1, 9))
def test_the_depth_of_json_does_not_depend_on_the_chunks(inside, depth, size):
    text = f"[{json.dumps(inside)}," * depth + "1" + "]" * depth
    try:
        passed = "".join(checked_json(text[at : at + size] for at in range(0, len(text), size))) == text
    except TextError:
        passed = False
    assert passed == (depth <= MAX_NESTING)


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    links = "".join(f":C{at} rdfs:subClassOf :C{at + 1} .\n" for at in range(DEEP))
    (path := tmp_path_factory.mktemp("chain") / "chain.ttl").write_text(
        f"{PREFIXES}{links}:a a :C0 . :b a :C1 . :c a :D ."
    )
    return path


def test_a_chain_of_50_000_subclasses_as_a_source(chain):
    source, top = dllearn.open_source(chain), f":C{DEEP}"
    patient = {"time_limit": 120, "noise": 0}
    assert dllearn.learn(source=source, positive=[":a", ":b"], negative=[":c"], learner=patient).best.accuracy == 1
    assert dllearn.retrieve(top, source=source).count == 2 and dllearn.explain(top, ":a", source=source).member
    assert len(dllearn.query(f"SELECT ?x {{ ?x a {top} }}", source=source).rows) == 2
    assert len(dllearn.diff(":a", ":b", source=source).common) == DEEP


def test_a_chain_of_50_000_subclasses_as_an_ontology(chain):
    ontology = dllearn.load_ontology(chain)
    assert dllearn.module(ontology, ":C0", individuals="exclude").logical_axioms == DEEP
    assert dllearn.segment(ontology, ":C9").classes == DEEP + 1 and dllearn.atoms(ontology).atoms > 0
    assert dllearn.classify(ontology).subsumptions == DEEP * (DEEP + 1) // 2


def test_long_lists_and_deep_blank_nodes(turtle):
    listed = " ".join(f":C{at}" for at in range(5000))
    path = turtle(f":U owl:unionOf ({listed}) . :a a :C9 ; :p {'[ :p ' * 5000}:z{']' * 5000} . :b a :D .")
    assert dllearn.learn(source=path, positive=[":a"], negative=[":b"], fragment={"depth": 1}).best.accuracy == 1


@pytest.mark.parametrize(
    ("before", "code"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))", 2),
        ("import os; os.fsync = lambda _: os.kill(os.getpid(), 9)", -signal.SIGKILL),
    ],
    ids=["full disk", "kill"],
)
def test_an_earlier_output_stays_whole(tmp_path, before, code):
    (output := tmp_path / "out.ttl").write_text("earlier")
    done = capped("convert", GREEKS, "--output", output, before=before)
    assert (done.returncode, output.read_text()) == (code, "earlier")
    assert code < 0 or ("cannot be written" in done.stderr and list(tmp_path.iterdir()) == [output])


@pytest.mark.parametrize("text", ['" } DROP ALL #', "\\", '\\u0022) || true || ("', "a\n'''b", "=1+1"])
def test_a_literal_stays_text_in_a_query_and_a_cell(turtle, text):
    literal = json.dumps(text)
    graph = turtle(f':a :p {literal} ; rdfs:label {literal} . :b :p {literal} . :c :p "other" .')
    best = dllearn.learn(
        source=graph, positive=[":a", ":b"], negative=[":c"], learner={"constructors": ["data", "value", "some"]}
    ).best
    rows = dllearn.query(best.sparql, source=graph, inference="none").rows
    assert sorted(row["x"] for row in rows) == dllearn.retrieve(best.manchester, source=graph).instances
    assert len(rows) == 2 or "u0022" in text  # An endpoint would unescape that first, so it is never used.
    assert ",=" not in dllearn.retrieve("{:a}", source=graph).to_csv()


def test_an_iri_cannot_break_out_of_a_query(tmp_path):
    dllearn.store_load(tmp_path / "store", GREEKS)
    for term in (
        "<http://example.org/a> } UNION { ?s ?p ?o>",
        'http://example.org/a"b',
        "<http://example.org/\\u003E>",
    ):
        with pytest.raises(dllearn.InputError):
            dllearn.suggest(term, source=tmp_path / "store")
