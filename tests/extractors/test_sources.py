"""One suite for every source."""

from contextlib import ExitStack, closing
from functools import partial

import pytest
import rdflib
from SPARQLWrapper import SPARQLWrapper

import dllearn
from extractors.fragment.extractor import Extraction
from extractors.fragment.plan import Plan
from extractors.sources.file import file_source
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import HUB
from reasoning.model import vocabulary as v
from reasoning.model.literals import value_of
from reasoning.model.names import NameSet
from reasoning.model.terms import Literal, is_blank
from tests.support.fragments import comparable, real_cuts
from tests.support.generated import EX
from tests.support.servers import PREFIXES, hosted
from tests.support.web import forward, linked_data, serve

SCHEMA = f"""
:A rdfs:subClassOf :B, [ a owl:Restriction ; owl:onProperty :r ; owl:minCardinality 2 ] ; owl:disjointWith :D .
:B owl:equivalentClass [ owl:intersectionOf ( :C [ owl:onProperty :s ; owl:someValuesFrom [ owl:unionOf (
    :D [ owl:complementOf [ owl:oneOf ( {" ".join(f":m{number}" for number in range(5))} ) ] ] ) ] ] ) ] .
:r rdfs:subPropertyOf :s ; rdfs:domain :C ; a owl:FunctionalProperty .
"""
DATA = f"""
:x a :A ; :r :y, <http://other.example.org/ns#z> ; :s <http://example.org/Köln> ; rdfs:label "x"@en, "iks"@DE-at ;
    :size 123456789.012345e0, 0.30000000000000004e0, "007"^^xsd:int, "0.1"^^xsd:float ; :flag true ;
    :born "-0044-03-15"^^xsd:date ; :note "a \\"b\\"\\n\\u0001" .
:y a :D ; :r :w ; :address [ :city :w ; :geo [ :lat 1.5 ] ], [ :city :x ] .
:w :r :x . <http://example.org/Köln> a :C . <http://other.example.org/ns#z> :size 1 .
:many :r {", ".join(f":m{number}" for number in range(150))} .
{" ".join(f":m{number} :likes :hub ; :size {number} ." for number in range(450))}
"""
KINDS = [
    "file",
    "store",
    "rdflib",
    "oxigraph",
    "virtuoso",
    "capped_virtuoso",
    "jena",
    "wrapper",
    "linked-data",
    "several",
]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    for name, text in (("all", SCHEMA + DATA), ("schema", SCHEMA), ("data", DATA)):
        (folder / f"{name}.ttl").write_text(PREFIXES + text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def reference(files):
    return file_source(files / "all.ttl")


@pytest.fixture(scope="module", params=KINDS)
def source(request, files, reference):
    kind, path = request.param, files / "all.ttl"
    with ExitStack() as stack:
        if kind == "store":
            dllearn.store_load(keys := files / "store", path)
        elif kind == "rdflib":
            keys = rdflib.Graph().parse(path)
        elif kind == "wrapper":
            at = hosted(request.getfixturevalue("oxigraph"), path)
            keys = SPARQLWrapper(at["url"], defaultGraph=at["graph"])
        elif kind == "linked-data":
            site = stack.enter_context(serve(linked_data(reference.graph)))
            keys = {"type": kind, "rewrite": {"http://": site.url + "/"}}
        elif kind == "several":
            keys = [files / "schema.ttl", hosted(request.getfixturevalue("oxigraph"), files / "data.ttl")]
        else:
            keys = path if kind == "file" else hosted(request.getfixturevalue(kind), path)
        opened = dllearn.open_source(keys, cache=False)
        opened.kind = kind
        yield opened


def named(*names):
    return [EX + name for name in names]


@pytest.mark.parametrize(
    "filters",
    [
        EVERYTHING,
        Filters(literals=False),
        Filters(exclude_predicates=NameSet.of([EX + "r", v.RDFS])),
        Filters(include_predicates=NameSet.of([EX + "s*"])),
        Filters(exclude_objects=NameSet.of(["http://other.example.org/ns#", EX + "D"])),
        Filters(languages=("de-at",)),
        EVERYTHING.narrowed([v.TYPE, v.EQUIVALENT_CLASS]),
    ],
    ids=["all", "no literals", "exclude", "include", "objects", "language", "step"],
)
def test_the_same_tuples(source, reference, filters):
    wanted = [*named("x", "y", "A", "B", "Köln", "unknown"), "http://other.example.org/ns#z"]
    found = source.acquire(wanted, filters)
    assert comparable(found.tuples) == comparable(reference.acquire(wanted, filters).tuples)
    assert real_cuts(found.cut) == []


def test_what_the_filters_let_through(source):
    def objects(filters):
        return {value for _, value in source.acquire(named("x"), filters).tuples[EX + "x"]}

    linked = {*named("A", "y", "Köln"), "http://other.example.org/ns#z"}
    assert objects(Filters(literals=False)) == linked
    assert objects(Filters(literals=False, exclude_objects=NameSet.of([EX]))) == {"http://other.example.org/ns#z"}
    assert objects(Filters(NameSet.of([EX + "s"]), NameSet.of([v.LABEL]))) == set(named("A", "Köln"))


def test_doubles_keep_every_digit(source):
    sizes = {value_of(o).key for p, o in source.acquire(named("x")).tuples[EX + "x"] if p == EX + "size"}
    assert sizes == {123456789.012345, 0.30000000000000004, 7, value_of(Literal("0.1", v.FLOAT)).key}


def test_more_than_a_batch_and_more_than_a_page(source):
    found = source.acquire(named("many", *(f"m{number}" for number in range(450)))).tuples
    assert (len(found), len(found[EX + "many"]), sum(map(len, found.values()))) == (451, 150, 1050)


def test_blank_nodes_of_different_subjects_stay_apart(source):
    one, other = (set(filter(is_blank, source.acquire(named(name)).tuples)) for name in ("A", "y"))
    assert (len(one), len(other), one & other) == (1, 3, set())


def test_incoming_links_are_counted_first(source):
    found = source.incoming(named("hub", "x", "m3"), EVERYTHING.narrowed(named("r", "likes")), 100)
    if source.kind == "linked-data":
        assert {(cut.resource, cut.incoming) for cut in found.cut} == {(name, True) for name in named("hub", "x", "m3")}
        return
    assert found.tuples == {EX + "w": {(EX + "r", EX + "x")}, EX + "many": {(EX + "r", EX + "m3")}}
    assert found.cut == [dllearn.Cut(EX + "hub", HUB, EX + "likes", True)]
    assert len(source.incoming(named("hub"), EVERYTHING, 450).tuples) == 450


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_the_same_fragment(source, reference, depth):
    found, expected = (Extraction(each, Plan(depth)).run(named("x")) for each in (source, reference))
    assert comparable(found.graph) == comparable(expected.graph)
    assert (found.triples, real_cuts(found.cut)) == (expected.triples, [])


def test_an_iri_that_no_query_can_hold(source):
    found = source.acquire([EX + 'a b"> } #', EX + "w"])
    assert list(found.tuples) == named("w")


@pytest.mark.parametrize("filters", [EVERYTHING, EVERYTHING.narrowed(named("r", "likes", "city"))])
@pytest.mark.parametrize("limit", [0, 20, 449, 450])
@pytest.mark.parametrize("engine", ["virtuoso", "oxigraph", "jena"])
def test_a_hubs_links_are_counted_only_up_to_a_ceiling(request, files, tmp_path, monkeypatch, engine, limit, filters):
    monkeypatch.setattr("extractors.sources.sparql._COUNTED", 20)
    (more := tmp_path / "more.ttl").write_text((files / "all.ttl").read_text() + ":x :r :hub . :y :s :hub .")
    keys, asked = hosted(request.getfixturevalue(engine), more), named("hub", "m7", "y")
    with serve(partial(forward, keys["url"])) as site, closing(dllearn.open_source(keys | {"url": site.url})) as source:
        found, meant = (each.incoming(asked, filters, limit) for each in (source, file_source(more)))
    assert (found.tuples, set(found.cut)) == (meant.tuples, set(meant.cut))
    assert not [each for each in site.requests if "COUNT(DISTINCT" in each.query]
