import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from extractors.typing.dl_typing import type_graph
from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import document_of
from reasoning.model.structure import length
from reasoning.model.terms import Literal, by_subject, local_name
from reasoning.syntax.dl.writer import dl
from reasoning.syntax.english.writer import english
from reasoning.syntax.functional.writer import functional
from reasoning.syntax.manchester.writer import manchester
from reasoning.syntax.prefixes import Prefixes
from reasoning.syntax.rdf.writer import document_triples
from tests.support.generated import EX, VALUES, expression, expressions

PREFIXES = Prefixes({"ex": EX})
PREFIXES_BY_DEFAULT = Prefixes({"": EX})


@given(expressions)
@settings(max_examples=300)
def test_manchester_is_read_back(original):
    assert expression(manchester(original, PREFIXES_BY_DEFAULT.shorten)) == original


@given(expressions)
@settings(max_examples=200)
def test_rdf_is_read_back(original):
    axiom = a.SubClassOf(e.Class(EX + "Z"), original)
    declared = [a.Declaration(e.DataProperty(name)) for name in VALUES]
    assert type_graph(by_subject(document_triples(document_of([*declared, axiom], {})))).ontology.axioms == {axiom}


@given(
    st.lists(
        st.sampled_from(
            [
                *"()[]{},'\"^<> \\@",
                "A",
                "r",
                "size",
                "some",
                "min",
                "2",
                "not",
                "or",
                "value",
                "^^",
                ">=",
                "inverse",
                "double",
                "xsd:date",
            ]
        ),
        max_size=9,
    )
)
@settings(max_examples=600)
def test_any_text_is_parsed_or_refused(words):
    try:
        assert length(expression(" ".join(words))) >= 1
    except InputError as error:
        assert "column" in str(error)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A", 1),
        ("not A", 2),
        ("A and B", 3),
        ("r some A", 3),
        ("r value a", 3),
        ("size some double[>= 5]", 3),
        ("r min 2 A", 4),
        ("inverse r some A", 4),
        ("A or B or not C", 6),
    ],
)
def test_length(text, expected):
    assert length(expression(text)) == expected


def test_precedence_and_habits():
    assert expression("A or not B and r some C and D") == expression("A or ((not B) and (r some C) and D)")
    assert expression("A that inverse (r) MIN 2") == expression("A and inverse r min 2 owl:Thing")
    assert expression("other value 1.5f") == e.DataHasValue(e.DataProperty(EX + "other"), Literal("1.5", v.FLOAT))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A and", "column 6: expected a class"),
        ("(A", "column 3: expected '\\)'"),
        ("A B", "column 3: expected 'and', 'or' or the end"),
        ("r min many A", "expected a whole number"),
        ('size value "x"^^xsd:integer', "'x' is not a value of"),
        ('size some xsd:integer[>= "x"]', "does not apply"),
        ("(" * 5000 + "A", "nested more than"),
    ],
)
def test_errors_name_the_place(text, message):
    with pytest.raises(InputError, match=message):
        expression(text)


def test_each_syntax():
    band = expression("Band and (genre value Punk) and (inverse member max 2 (not Singer))")
    assert (
        manchester(band, PREFIXES.shorten)
        == "ex:Band and (inverse ex:member max 2 (not ex:Singer)) and (ex:genre value ex:Punk)"
    )
    assert dl(band, local_name) == "Band ⊓ ≤2 member⁻.¬Singer ⊓ ∃genre.{Punk}"
    assert functional(expression("size some xsd:integer[>= 5]")) == (
        f'DataSomeValuesFrom(<{EX}size> DatatypeRestriction(<{v.INTEGER}> <{v.MIN_INCLUSIVE}> "5"^^<{v.INTEGER}>))'
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Band and genre value Punk and hometown value England",
            "a band whose genre is Punk and whose hometown is England",
        ),
        ("Male and hasChild some Thing", "a male that has a child"),
        ("Book and size some integer[>= 500]", "a book whose size is at least 500"),
        ("Person and teacher only Nothing", "a person that has no teacher"),
        ("Band and genre min 4 Thing", "a band that has at least 4 genres"),
        ("Person and birthPlace some (region value Ionia)", "a person whose birth place's region is Ionia"),
    ],
)
def test_english(text, expected):
    assert english(expression(text), local_name) == expected


def test_an_axiom_is_a_value():
    note = a.Annotation(e.AnnotationProperty(v.LABEL), Literal('say "it"'))
    axiom = a.SubClassOf(expression("A and B"), e.THING, annotations=frozenset({note}))
    assert axiom != a.SubClassOf(expression("B and A"), e.THING) == a.SubClassOf(expression("A and B"), e.THING)
    assert functional(axiom).startswith(f'SubClassOf(Annotation(<{v.LABEL}> "say \\"it\\"") ObjectIntersectionOf(')
    with pytest.raises(AttributeError):
        axiom.sub = e.THING
