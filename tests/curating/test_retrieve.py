import json

import pytest
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from tests.support.generated import EX
from tests.support.servers import hosted
from tests.support.shared import GREEKS

GRAPH = """
:a a :Sub ; :size 5, 7 ; rdfs:label "Anna"@en, "Änne"@de . :b a :Top ; :size 1 ; :knows :a . [] a :Top .
:Sub rdfs:subClassOf :Top . :c a :Other ; rdfs:label "=cmd()" .
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ex:Top", "ab"),
        ("ex:size min 2", "a"),
        ("ex:size some Thing", "ab"),
        ("ex:knows some ex:Sub", "b"),
        ("not ex:Top", "c"),
    ],
)
def test_instances(host, text, expected):
    task = host(GRAPH)
    found = dllearn.retrieve(text, task)
    assert found.instances == [EX + each for each in expected]
    assert found.count == dllearn.retrieve(text, task, limit=0).count == len(expected)
    assert any("blank node" in each for each in found.warnings) == (text == "ex:Top")


def test_labels_in_the_chosen_language_and_a_misspelt_name(host):
    task = host(GRAPH)
    assert dllearn.retrieve("ex:Sub", task, language="de").labels[EX + "a"] == "Änne"
    assert "nothing is known of ex:Tip" in dllearn.retrieve("not ex:Tip", task).warnings[0]
    assert "are resources" in dllearn.retrieve("ex:knows value 5", task).warnings[0]


def test_past_a_row_cap(capped_virtuoso, turtle):
    source = hosted(
        capped_virtuoso, turtle("\n".join(f':x{number} a :A ; rdfs:label "X {number}" .' for number in range(2100)))
    )
    found = dllearn.retrieve(f"<{EX}A>", source=source)
    assert {name: found.labels[name] for name in found.instances} == {
        f"{EX}x{number}": f"X {number}" for number in range(2100)
    }


def test_all_bands(dbpedia):
    found = dllearn.retrieve("dbo:Band", source=dbpedia)
    (row,) = dllearn.open_source(dbpedia).select("SELECT (COUNT(*) AS ?n) { ?x a <http://dbpedia.org/ontology/Band> }")
    assert len(set(found.instances)) == int(row["n"].lexical) > 30_000


def test_the_three_forms(turtle):
    def run(*flags):
        return CliRunner().invoke(app, ["retrieve", "Other or Sub", "-s", str(turtle(GRAPH)), *flags]).stdout

    assert run().splitlines()[0].split() == ["Anna", EX + "a"]
    assert run("--format", "csv").splitlines() == ["iri,label", f"{EX}a,Anna", f"{EX}c,'=cmd()"]
    assert json.loads(run("--json", "--limit", "1"))["instances"] == [EX + "a"]
    assert run("--count") == "2\n"


def test_a_term_file_of_instances_can_be_learned_from(tmp_path):
    dllearn.retrieve("teacher value Socrates", source=GREEKS, output=tmp_path / "pupils.txt")
    assert (
        dllearn.learn(source=GREEKS, positive=tmp_path / "pupils.txt").best.manchester == "ex:teacher value ex:Socrates"
    )
