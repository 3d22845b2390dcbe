"""The exported query returns what local evaluation returns, on real servers."""

from typing import get_args

import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from dllearn.graph.bounded import Bounded
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import parts
from reasoning.model.terms import Literal
from reasoning.syntax.prefixes import Prefixes
from reasoning.syntax.sparql.layout import union
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.writer import SparqlWriter, sparql
from tests.support import generated
from tests.support.generated import CLASSES, EX, INDIVIDUALS, ROLES, expression, random_triples, world_of
from tests.support.servers import hosted

PREFIXES = Prefixes({"": EX})


def ask(source, query):
    form = {"query": query, "default-graph-uri": source["graph"]}
    reply = requests.post(source["url"], form, headers={"Accept": "application/sparql-results+json"}, timeout=60)
    assert reply.ok, reply.text
    return {row["x"]["value"] for row in reply.json()["results"]["bindings"]}


def schema_of(world, pure):
    predicates = {role: tuple(sorted(world.schema.properties.descendants(role))) for role in ROLES}
    return SourceSchema(predicates, world.schema.classes.descendants, is_pure=lambda _: pure)


@pytest.fixture(scope="module")
def graphs(server, tmp_path_factory):
    """In the last, classes carry data as individuals do, and one value of an object property is a literal."""
    all_triples = [random_triples(seed) for seed in range(4)]
    all_triples[3] |= {(name, v.TYPE, v.OWL + "Class") for name in CLASSES}
    all_triples[3] |= {
        (CLASSES[0], ROLES[0], INDIVIDUALS[0]),
        (CLASSES[1], v.TYPE, CLASSES[2]),
        (INDIVIDUALS[1], ROLES[1], Literal("stray")),
    }
    path = tmp_path_factory.mktemp("graphs") / "graph.nt"
    return [
        (
            hosted(server, generated.write_triples(triples, path)),
            {level: world_of(triples, level) for level in ("none", "hierarchy")},
        )
        for triples in all_triples
    ]


def test_every_constructor_means_the_same(graphs):
    seen = set()

    @given(generated.expressions, st.integers(0, 3), st.sampled_from(["hierarchy", "hierarchy", "none"]))
    @settings(max_examples=500)
    def check(tested, number, inference):
        source, worlds = graphs[number]
        query = sparql(tested, schema_of(worlds[inference], pure=number < 3), PREFIXES)
        assert ask(source, query) == set(worlds[inference].instances(tested)), query
        seen.update(map(type, parts(tested)))

    check()
    assert seen >= {*get_args(e.ClassExpression), *get_args(e.DataRange), e.ObjectInverseOf}


def test_several_expressions_are_checked_on_examples_in_one_query(graphs):
    @given(st.lists(generated.expressions, min_size=2, max_size=2), st.integers(0, 2))
    @settings(max_examples=60)
    def check(pair, number):
        source, worlds = graphs[number]
        world, listed = worlds["hierarchy"], INDIVIDUALS[2:9]
        writer = Bounded(SparqlWriter(schema_of(world, pure=True), PREFIXES), False, {}, {})
        branches = [writer.instances(each, tuple(listed), x) for each, x in zip(pair, ("?x", "?w"), strict=True)]
        rows = dllearn.open_source(source, cache=False).select(writer.query("SELECT *", union(branches)))
        for each, x in zip(pair, "xw", strict=True):
            meant = set(world.instances(each))  # Virtuoso may give instances that are not listed, which Graph drops.
            assert meant & set(listed) <= {row[x] for row in rows if x in row} <= meant

    check()


@pytest.mark.parametrize(
    "text",
    [
        "size some {0.1, 2.5, 5.0, 6}",  # Virtuoso rounds the numbers of a list to the type of what it tests.
        'misc some {"abc"@en, "5", 500, "2001-01-01"^^xsd:date}',
        'misc some {"abc", "abc"@de} and not misc some {"abc"@en, "5"}',
        "r some {i1, i2, i3, i4} and s some (t some {i1, i5, i6, i7})",
        "A and not inverse r some {i1, i2, i3}",
        "r only {i1, i2, i3, i4} and s min 2 {i0, i1, i2, i3, i5, i8, i13}",
    ],
)
def test_value_sets_mean_the_same(graphs, text):
    for number, (source, worlds) in enumerate(graphs):
        query = sparql(expression(text), schema_of(worlds["hierarchy"], pure=number < 3), PREFIXES)
        assert ask(source, query) == set(worlds["hierarchy"].instances(expression(text))), query


def test_text_stays_text(server, tmp_path):
    texts = ['" } UNION { ?x ?p ?o } #', "back\\slash", "line\nbreak", "it's", "$1"]
    triples = {(f"{EX}i{number}", EX + "misc", Literal(text)) for number, text in enumerate(texts)}
    source = hosted(server, generated.write_triples(triples, tmp_path / "texts.nt"))
    for subject, prop, literal in triples:
        tested = e.DataHasValue(e.DataProperty(prop), literal)
        assert ask(source, sparql(tested, SourceSchema(is_pure=lambda _: True), PREFIXES)) == {subject}


@pytest.mark.parametrize("iri", [EX + "a> } #", EX + "a b", "_:b1", EX + "\\u003E"])
def test_an_iri_cannot_break_out(iri):
    with pytest.raises(InputError, match="cannot stand in a SPARQL query"):
        sparql(e.Class(iri), SourceSchema(), PREFIXES)


def test_a_simple_expression_has_a_simple_query():
    query = sparql(expression("Band and genre value Punk"), SourceSchema(is_pure=lambda _: True), PREFIXES)
    assert query == f"PREFIX : <{EX}>\nSELECT DISTINCT ?x WHERE {{\n  ?x a :Band .\n  ?x :genre :Punk .\n}}"
