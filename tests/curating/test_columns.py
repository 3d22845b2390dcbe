"""`retrieve` with columns."""

import csv
import io

import pyoxigraph as ox
import pytest
from typer.testing import CliRunner

import dllearn
from dllearn.cli.main import app
from tests.support.generated import EX
from tests.support.servers import PREFIXES
from tests.support.shared import GREEKS

PETS = """
:mother rdfs:subPropertyOf :parent . :age rdfs:label "x" . :note rdfs:label "label" .
:rex a :Dog ; :mother :fly ; :parent :max ; :age 7 ; :note "=1+1" ; :vet true . :max rdfs:label "Big Max" .
:fly a :Dog ; :age 10 . :ann :owns :rex, :fly . :bob :owns :rex .
"""
COLUMNS = ["ex:parent", "ex:age", "inverse ex:owns", "ex:note", "ex:vet"]


def test_the_columns_are_in_the_csv_and_in_the_query(host):
    found = dllearn.retrieve("ex:Dog", host(PETS), columns=COLUMNS)
    assert list(csv.reader(io.StringIO(found.to_csv()))) == [
        ["iri", "label", "parent", "x", "owns of", "label (ex:note)", "vet"],
        [EX + "fly", "fly", "", "10", "ann", "", ""],
        [EX + "rex", "rex", "Big Max; fly", "7", "ann; bob", "'=1+1", "true"],
    ]
    assert found.columns[0]["values"] == {EX + "rex": [EX + "max", EX + "fly"]} and found.sparql_note is None
    (store := ox.Store()).load(PREFIXES + PETS, ox.RdfFormat.TURTLE)
    rows = {tuple(each and each.value.removeprefix(EX) for each in row) for row in store.query(found.sparql)}
    assert rows == {
        ("fly", None, "10", "ann", None, None),
        *(("rex", parent, "7", owner, "=1+1", "true") for parent in ("fly", "max") for owner in ("ann", "bob")),
    }


def test_from_the_terminal():
    arguments = [
        "retrieve",
        "teacher value Socrates",
        "-s",
        str(GREEKS),
        "--column",
        "birth year",
        "--column",
        "teacher",
    ]
    assert "Plato,-428,Socrates" in CliRunner().invoke(app, [*arguments, "--format", "csv"]).stdout
    head, *rows = CliRunner().invoke(app, arguments).stdout.splitlines()
    assert head.split("  ")[0] == "label" and rows[3].split()[:3] == ["Plato", "-428", "Socrates"]
    assert "no place in a count" in CliRunner().invoke(app, [*arguments, "--count"]).stderr


@pytest.mark.parametrize(
    ("column", "cause"),
    [("techer", "Did you mean ex:teacher"), ("Philosopher", "no property"), ("inverse birth year", "no inverse")],
)
def test_what_is_no_column(column, cause):
    with pytest.raises(dllearn.InputError, match=cause):
        dllearn.retrieve("Thinker", source=GREEKS, columns=column)
