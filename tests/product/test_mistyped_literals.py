"""Literals whose meaning is plain although their form is wrong are read, in learning and in the query."""

import pytest

import dllearn
from tests.support.generated import EX

TEXT = """
:a :year "1930-01-01T00:00:00+02:00"^^xsd:gYear ;
   :day "1930-05-04T10:00:00Z"^^xsd:date ; :time "1930-05-04"^^xsd:dateTime .
:b :year "1930"^^xsd:gYear ; :day "1930-05-04"^^xsd:date ; :time "1930-05-04T00:00:00"^^xsd:dateTime .
:c :year "1931-05-04"^^xsd:gYear ; :day "1931-05-04T00:00:00"^^xsd:date ; :time "1930-05-04 00:00:01"^^xsd:dateTime .
:d :year "around 1930"^^xsd:gYear ; :share "0.1"^^xsd:float . :e :share "0.3"^^xsd:float .
"""


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ('ex:year value "1930"^^xsd:gYear', "ab"),
        ('ex:year some xsd:gYear[> "1930"^^xsd:gYear]', "c"),
        ('ex:day value "1930-05-04"^^xsd:date', "ab"),
        ('ex:time some xsd:dateTime[<= "1930-05-04T00:00:00"^^xsd:dateTime]', "ab"),
        ('ex:time some xsd:dateTime[> "1930-05-04T00:00:00"^^xsd:dateTime]', "c"),
        ("ex:share some xsd:float[<= 0.1]", "d"),
    ],
)
def test_on_every_source(host, text, meant):
    assert dllearn.retrieve(text, host(TEXT)).instances == [EX + each for each in meant]


def test_numbers_and_truth_values_in_learning_and_in_the_query(turtle):
    lines = [
        f':x{n} :size "{n}.0"^^xsd:integer ; :open "{"True" if n % 2 else "false"}"^^xsd:boolean .' for n in range(20)
    ]
    path = turtle("\n".join(lines))
    for meant in (range(10, 20), range(1, 20, 2)):
        sides = [[f"{EX}x{n}" for n in range(20) if (n in meant) == side] for side in (True, False)]
        result = dllearn.learn(source=path, positive=sides[0], negative=sides[1])
        assert (result.best.accuracy, result.best.length, result.warnings) == (1, 3, [])
        assert {row["x"] for row in dllearn.open_source(store(path)).select(result.best.sparql)} == set(sides[0])


def store(path):
    dllearn.store_load(folder := path.with_suffix(".db"), path)
    return folder


def test_what_is_left_out_is_told_only_where_it_could_matter(turtle):
    path = turtle(TEXT + ":e a :Late . :f a :Late . :g a :Early .")
    assert dllearn.learn(source=path, positive=["e", "f"], negative=["g"]).warnings == []
    assert dllearn.learn(source=path, positive=["a", "d"]).warnings[-1] == "ill-formed literals left out: 1 (of :year)"


def test_a_mistyped_number_is_found_without_a_fragment(host):
    task = host(':a :size 9 . :b :size "9.0"^^xsd:integer . :c :size "8.0"^^xsd:integer .')
    for text in ("ex:size value 9", "ex:size some xsd:integer[>= 9]"):
        assert dllearn.retrieve(text, task).instances == [EX + "a", EX + "b"]
