"""What counts as a name, on every source; and that what is printed can be given back."""

import pytest

import dllearn
from dllearn.results.english import Phrasing
from dllearn.task.loading import load_task
from dllearn.workspace.expressions import read_expression
from dllearn.workspace.workspace import open_workspace
from reasoning.model.labels import readable
from reasoning.model.structure import names_in
from reasoning.syntax.functional.writer import functional

EX = "http://example.org/"
NAMED = """
@prefix schema: <https://schema.org/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix dct: <http://purl.org/dc/terms/> .
:p1 a :Product ; schema:name "Oak Desk" ; skos:altLabel "Bureau"@en, "Lamp" ; :madeBy :b1 .
:p2 a :Product ; dct:title "Oak Chair"@en ; :madeBy :b1 .
:p3 a :Product ; rdfs:label "Lamp" ; foaf:name "Steel Lamp" ; :madeBy :b2 .
:p4 a :Product ; :caption "Red Rug" ; :madeBy :b2 . :pineShelf a :Product .
:b1 foaf:name "Woodworks" . :b2 skos:prefLabel "Lumen" .
"""


def test_names_find_and_show(host):
    keys = host(NAMED) | {"names": "ex:caption"}
    found = dllearn.learn(**keys, positive=["Bureau", "Oak Chair"], negative=["Lamp", "Red Rug", "pine shelf"])
    assert found.examples["negative"] == [EX + "p3", EX + "p4", EX + "pineShelf"]
    assert found.best.english == "something that is made by Woodworks"
    assert not any(
        word in each.manchester for each in found.solutions for word in ("name", "title", "Label", "caption")
    )
    rows = dllearn.retrieve("Product", **keys).to_csv().split("\r\n")[1:-1]
    assert [each.split(",")[1] for each in rows] == ["Oak Desk", "Oak Chair", "Lamp", "Red Rug", "pine shelf"]


def test_a_part_of_any_name_is_found(host):
    with open_workspace(load_task(None, keys=host(NAMED) | {"names": "ex:caption"})) as workspace:
        for text, name in (("bure", "p1"), ("rug", "p4"), ("woodw", "b1")):
            assert [each["iri"] for each in workspace.graph().find(text, False, 5, workspace.terms.names)] == [
                EX + name
            ]


LOCAL_NAMES = {
    "worksIn": "works in",
    "ChateauMargaux": "Chateau Margaux",
    "hasXMLFile": "has XML file",
    "Paul_McCartney": "Paul McCartney",
    "oak-desk/": "oak-desk",
    "Category:K%C3%B6ln_people": "Köln people",
    **{each: each for each in ("McDonald", "iPhone", "DBpedia", "E001", "Q42")},
}


def test_a_local_name_in_words():
    assert {name: readable(EX + name, {}) for name in LOCAL_NAMES} == LOCAL_NAMES


AWKWARD = """
:Genre rdfs:label "genre" . :genre rdfs:label "genre" . :Day rdfs:label "date" . :worth rdfs:label "value" .
:a a :Genre, :RedWine ; :genre :n1, :paris1, :o, :c, :q, <http://example.org/Foo,_Bar_(x)> ; :on :d ; :worth 5 ;
   :born "1930"^^xsd:gYear ; :hired "2020-01-31"^^xsd:date ; :seen "2020-01-31T10:00:00"^^xsd:dateTime ;
   :size "0.1"^^xsd:float ;
   :mass 1.5e20 ; :code "007" ; :word "chat"@fr ; :isNew true ; :price "3"^^:dollar ; <http://other.example/p> :t .
:b :genre :paris2, :a . :d a :Day . :n1 rdfs:label "1984" . :paris1 rdfs:label "Paris" . :paris2 rdfs:label "Paris" .
:o rdfs:label "O'Brien \\\\ and" . :c rdfs:label "ex:a" . :q rdfs:label '"Heroes"' . :t rdfs:label "Thing" .
"""
PRINTED = [
    "ex:Genre and ex:RedWine and ex:genre some {ex:n1, ex:o, ex:c, ex:q} and not (inverse ex:genre min 2 owl:Thing)",
    "ex:genre value ex:n1 and ex:genre value ex:paris1 and ex:genre value <http://example.org/Foo,_Bar_(x)>",
    "ex:on some ex:Day and ex:worth value 5 and <http://other.example/p> value ex:t and ex:genre only (not ex:Day)",
    'ex:born value "1930"^^xsd:gYear and ex:born some xsd:gYear[>= "-0044"^^xsd:gYear] and ex:born some rdfs:Literal',
    'ex:hired value "2020-01-31"^^xsd:date and ex:seen some xsd:dateTime[< "2021-01-01T00:00:00"^^xsd:dateTime]',
    'ex:size value "0.1"^^xsd:float and ex:mass some xsd:double[> 1e+19] and ex:price value "3"^^ex:dollar',
    'ex:code some {"007", "a, b"} and ex:word value "chat"@fr and ex:word some rdf:langString and ex:isNew value true',
]


def test_what_is_printed_is_read(host):
    keys = host(AWKWARD)
    for text in PRINTED:
        with open_workspace(load_task(None, keys=keys)) as workspace:
            meant = read_expression(text, workspace.terms, graph := workspace.graph())
            phrasing = Phrasing(workspace, graph, graph.labels(names_in(meant)), [meant])
            forms = phrasing.labelled(meant) + "  [rests on missing data]", phrasing.dl(meant), functional(meant)
        for form in forms:
            with open_workspace(load_task(None, keys=keys)) as workspace:
                assert read_expression(form, workspace.terms, workspace.graph()) == meant, form


def test_plain_values(host):
    keys = host(AWKWARD + ":a :pay 50000 ; :town 'Rome' .")
    for text in (
        "born value 1930 and hired value 2020-01-31 and code value 007 and 'is new' value yes and town value Rome",
        "pay some integer[>= 50,000, < 1,000,000] and pay value 50,000 and seen some dateTime[> 2020-01-01]",
        'genre value "1984" and genre value 1984',
    ):
        assert dllearn.retrieve(text, **keys).instances == [EX + "a"]


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("worth > 4", r"Write: worth some integer\[> 4\]"),
        ("worth some [>= 4.5]", r"Write: worth some decimal\[>= 4.5\]"),
        ("hired >= 2020-01-01", r"Write: hired some date\[>= 2020-01-01\]"),
        ("hired some date[>= 1/2/2020]", "Write it as 2020-01-31"),
        ("code = '007'", "Write: code value '007'"),
        ("on is not d", r"Write: not \(on value d\)"),
        ("is new value true", "single quotes: 'is new'"),
        ("RedWine && Day", "and, or and not as words"),
        ("on min Day", "child min 2 Person"),
        ("(RedWine", r"Each \( needs"),
        ("worth value five", "Write a value as 5"),
        ("∃on", "as in ∃child.Person"),
    ],
)
def test_an_error_shows_the_right_form(turtle, text, form):
    with pytest.raises(dllearn.InputError, match=form):
        dllearn.retrieve(text, source=turtle(AWKWARD))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("code value 008", "Did you mean '007'"),
        ('word value "chat"', 'Write "chat"@fr'),
        ("born some integer[> 1900]", "Write gYear"),
    ],
)
def test_a_value_that_cannot_match_gets_a_warning(turtle, text, warning):
    assert warning in " ".join(dllearn.retrieve(text, source=turtle(AWKWARD)).warnings)


NAMESAKES = """@prefix s: <http://schema.org/> .
:Paris s:name "Paris" . :c2 s:name "Paris" . :t s:name "Colour"@en-GB .
:j1 s:name "Jo" ; :city :Paris ; :age 30 . :j2 s:name "Jo" ; :city :c2 ; :age 40 ."""


def test_no_namesake_is_passed_over_in_silence(turtle):
    source = turtle(NAMESAKES)
    assert dllearn.retrieve("city value Paris", source=source).warnings == [
        "'Paris' is taken for :Paris. It is also the name of :c2."
    ]
    with pytest.raises(dllearn.InputError, match=r":j1 \(Jo; age 30\), :j2 \(Jo; age 40\)"):
        dllearn.retrieve("{Jo}", source=source)
    assert dllearn.diff("j1", "j2", source=source).labels[EX + "j2"] == "Jo (:j2)"
    assert dllearn.retrieve("{Colour}", source=source).labels == {EX + "t": "Colour"}


@pytest.mark.parametrize("value", ['"two  spaces"', r'"a\nb\\u0007"', '"PT5M"^^xsd:duration'])
def test_an_odd_value_is_read_back(turtle, value):
    source = turtle(f':a :p {value} . :b :p {value} . :c :q "two spaces" .')
    for each in dllearn.learn(source=source, positive=["a", "b"], negative="c").solutions:
        for text in (each.labelled, each.dl):
            assert dllearn.retrieve(text, source=source).manchester == each.manchester


@pytest.mark.parametrize(
    ("expression", "count", "warning"),
    [
        ("pay some {48,000, 47,500}", 2, None),
        ("pay some {48,500}", 0, None),
        ("not remote", 2, ":remote is a property, and no class. Write: :remote value true"),
        ("start value 2020", 0, "the values of start are date, and 2020 is none. For a period, write date[…]."),
        ("end some date[> 2020-01-01]", 1, "some values of end are dateTime, and date[…] does not match those"),
    ],
)
def test_a_likely_slip_gets_a_warning(turtle, expression, count, warning):
    source = turtle(""":a :pay 48000 ; :remote true ; :start "2020-01-02"^^xsd:date ; :end "2021-01-02"^^xsd:date .
    :b :pay 47500 ; :end "2021-01-02T10:00:00"^^xsd:dateTime .""")
    found = dllearn.retrieve(expression, source=source)
    assert (found.count, found.warnings[:1]) == (count, [warning] if warning else [])
