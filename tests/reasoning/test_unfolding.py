"""At the `owl` level the exported query finds what is listed, or its note says that it does not."""

import gzip
import os
import random

import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from tests.support import generated
from tests.support.generated import CLASSES, EX, ILL_FORMED, INDIVIDUALS, ROLES, random_triples, write_triples


def stored(path, form=ox.RdfFormat.TURTLE):
    (store := ox.Store()).load(
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes(), form, base_iri=EX
    )
    return store


def found_by(query, store):
    return sorted({row["x"].value for row in store.query(query)})


def with_definitions(seed):
    """Also restrictions on either side of an axiom, a chain, and two names for one individual."""
    rng, triples = random.Random(seed), random_triples(seed, owl=True)
    for number in range(rng.randint(0, 4)):
        node, named = f"_:r{number}", rng.choice(CLASSES)
        kind, end = rng.choice([("hasValue", INDIVIDUALS), ("someValuesFrom", CLASSES), ("allValuesFrom", CLASSES)])
        triples |= {(node, v.TYPE, v.OWL + "Restriction"), (node, v.OWL + "onProperty", rng.choice(ROLES))}
        triples |= {
            (node, v.OWL + kind, rng.choice(end)),
            (named, rng.choice([v.SUBCLASS_OF, v.EQUIVALENT_CLASS]), node),
        }
    if rng.random() < 0.3:
        first, second = rng.choices(ROLES, k=2)
        triples |= {("_:a", v.FIRST, first), ("_:a", v.REST, "_:b"), ("_:b", v.FIRST, second), ("_:b", v.REST, v.NIL)}
        triples.add((rng.choice(ROLES), v.PROPERTY_CHAIN, "_:a"))
    if rng.random() < 0.3:
        triples.add((INDIVIDUALS[0], v.SAME_AS, INDIVIDUALS[1]))
    return triples


@pytest.mark.parametrize(
    ("triples_of", "least"), [(lambda seed: random_triples(seed, owl=True), 1), (with_definitions, 0.7)]
)
def test_a_query_without_a_note_finds_the_instances(tmp_path, triples_of, least):
    needed = []

    @given(generated.seeds, st.lists(generated.expressions, min_size=8, max_size=8))
    @settings(max_examples=int(os.environ.get("FUZZ_ROUNDS", 50)))
    def check(seed, expressions):
        path = write_triples({each for each in triples_of(seed) if each[2] not in ILL_FORMED}, tmp_path / f"{seed}.nt")
        with open_workspace(load_task(None, path)) as workspace:
            graph, store = workspace.graph(), stored(path)
            for asked in expressions:
                meant, note, (query,) = graph.instances(asked), graph.query_note(asked), graph.queries([asked])
                assert (found_by(query, store) == meant) == (note is None) != query.startswith("# Note: "), (
                    seed,
                    query,
                )
                if graph.known.hierarchy_world.instances(asked) != meant:
                    needed.append(note is None)

    check()
    assert len(needed) > 40 and sum(needed) >= least * len(needed)


def test_every_class_and_link_of_wine(data):
    path = data / "ontologies/wine.owl.gz"
    store = stored(path, ox.RdfFormat.RDF_XML)
    with open_workspace(load_task(None, path)) as workspace:
        graph = workspace.graph()
        ontology = graph.known.typed.ontology
        roles = [
            each
            for name in ontology.object_properties
            for each in (e.ObjectProperty(name), e.inverse(e.ObjectProperty(name)))
        ]
        for asked in [*map(e.Class, ontology.classes), *(e.ObjectSomeValuesFrom(each, e.THING) for each in roles)]:
            assert (found_by(graph.queries([asked])[0], store), graph.query_note(asked)) == (
                graph.instances(asked),
                None,
            )
    found = dllearn.retrieve("wine:DryRedWine", source=path, columns=["hasColor", "hasMaker"])
    rows = {(row["x"].value, row["has_color"].value.rpartition("#")[2]) for row in store.query(found.sparql)}
    sugar = dllearn.retrieve("wine:Wine", source=path, columns="hasSugar")
    assert len(list(store.query(sugar.sparql))) == sugar.count == len(sugar.columns[0]["values"]) == 53
    assert found.count == 25 and rows == {(each, "Red") for each in found.instances}


def test_what_cannot_be_unfolded_is_said_in_the_query(turtle):
    found = dllearn.retrieve("knows Self", source=turtle(":knows a owl:ReflexiveProperty . :a :knows :a, :b ."))
    assert found.sparql_note.endswith("it finds 1 of the 2 instances")
    assert found.sparql.startswith(f"# Note: {found.sparql_note}.\n")


def test_a_query_that_needs_no_axiom_has_none(turtle):
    source = turtle(":teacher owl:inverseOf :pupil ; rdfs:domain :Person . :a :teacher :b ; a :Person ; :age 3 .")
    assert "teacher" not in dllearn.retrieve("Person", source=source).sparql
    assert "^:teacher" in dllearn.retrieve("pupil value a", source=source).sparql


def test_an_inverse_does_not_begin_at_a_literal(tmp_path):
    r, s, _ = ROLES
    triples = {(r, v.INVERSE_OF, s), (EX + "a", r, EX + "b"), (EX + "a", r, EX + "c"), (EX + "a", r, Literal("junk"))}
    path = write_triples(triples, tmp_path / "g.nt")
    for text in (f"<{s}> value <{EX}a>", f"<{s}> some Thing"):
        assert found_by(dllearn.retrieve(text, source=path).sparql, stored(path)) == [EX + "b", EX + "c"]
