"""One suite for every back end of Graph."""

from contextlib import ExitStack
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from dllearn.graph.protocol import UNKNOWN, Count
from dllearn.graph.sampling import shuffled
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from extractors.sources.filters import EVERYTHING
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from tests.support import generated
from tests.support.generated import EX, INDIVIDUALS, expression, random_triples, write_triples
from tests.support.plain import PlainWorld
from tests.support.servers import PREFIXES, hosted
from tests.support.web import linked_data, serve

ZOO = """
:Dog rdfs:subClassOf :Animal ; rdfs:label "dog" . :Puppy rdfs:subClassOf :Dog . :Hound owl:equivalentClass :Dog .
:Dog owl:equivalentClass :Canine . :Unicorn a owl:Class . :mother rdfs:subPropertyOf :parent .
[] a owl:AllDisjointClasses ; owl:members ( :Dog :Cat :Stone ) .
:rex a :Dog ; :mother :fly ; :age 7 ; rdfs:label "Rex"@en, "Rexi"@de . :fly a :Puppy ; rdfs:label "Fly" .
:tom a :Cat ; :parent [ a :Dog ] .
"""
SERVERS = ["virtuoso", "oxigraph", "jena"]
ASKABLE = ["memory", "virtuoso", "oxigraph", "jena", "store", "store's engine"]
#: Each with what it says when it is asked to list members.
REFUSALS = {"several": "into one store", "rule in Python": "in Python", "Linked Data": "Use an endpoint"}
UNASKABLE = list(REFUSALS)
REX, FLY, TOM = (EX + name for name in ("rex", "fly", "tom"))
DOG = expression("Dog")


@pytest.fixture(scope="module")
def opened(request, tmp_path_factory):
    """Gives a workspace and its graph, for a back end and for "zoo" or "random" data."""
    folder = tmp_path_factory.mktemp("graphs")
    (folder / "zoo.ttl").write_text(PREFIXES + ZOO)
    files = {"zoo": folder / "zoo.ttl", "random": write_triples(random_triples(5), folder / "random.nt")}

    @cache
    def workspace(kind, data):
        source, keys = files[data], {"inference": "hierarchy", "cache": False, "prefixes": {"": EX}}
        if kind in SERVERS:
            source = hosted(request.getfixturevalue(kind), source)
        elif kind == "Linked Data":
            site = stack.enter_context(serve(linked_data(dllearn.open_source(source).everything(EVERYTHING))))
            source = {"type": "linked-data", "rewrite": {"http://": f"{site.url}/"}}
        elif kind != "memory":
            dllearn.store_load(source := folder / f"{data}.db", files[data])
        if kind == "rule in Python":
            keys["fragment"] = {"rules": [lambda subject, tuples: tuples]}
        if kind == "store's engine":  # Under a rule that changes values, the tables are not used.
            keys["fragment"] = {"rules": [{"predicate": ":unused", "values_as_classes": EX + "tag/"}]}
        loaded = load_task(None, [source, source] if kind == "several" else source, keys=keys)
        return stack.enter_context(open_workspace(loaded))

    with ExitStack() as stack:
        yield lambda kind, data="zoo": (each := workspace(kind, data), each.graph())


@pytest.fixture(params=ASKABLE)
def graph(request, opened):
    return opened(request.param)[1]


@pytest.fixture(params=ASKABLE + UNASKABLE)
def any_graph(request, opened):
    return opened(request.param)[1]


@pytest.mark.parametrize("kind", ASKABLE)
def test_every_question_has_the_plain_answer(opened, kind):
    graph, plain = opened(kind, "random")[1], PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy")

    @given(st.lists(generated.expressions, min_size=2, max_size=2))
    @settings(max_examples=25 if kind in SERVERS else 120)
    def check(pair):
        meant = [plain.instances(each) for each in pair]
        assert graph.instances(pair[0]) == sorted(meant[0])
        for count, own in zip(graph.count(pair, cap=3), meant, strict=True):
            assert count.number == len(own) if count.is_exact else 3 <= count.number <= len(own)
        assert graph.count(pair) == [Count(len(each)) for each in meant]
        assert graph.covered(pair, INDIVIDUALS[2:9]) == [each & set(INDIVIDUALS[2:9]) for each in meant]
        assert graph.members(pair, [len(INDIVIDUALS)] * 2) == list(map(sorted, meant))
        assert graph.sample(pair[1], 3, seed=4) == sorted(meant[1], key=lambda name: shuffled(name, 4))[:3]

    check()


def test_a_large_store_stops_at_the_cap_and_reports_exact_counts(opened, monkeypatch):
    monkeypatch.setattr("reasoning.querying.expressions._LONG", 0)
    monkeypatch.setattr("reasoning.querying.expressions._WINDOW", 2)
    plain, capped = PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy"), []

    @given(generated.expressions)
    @settings(max_examples=150)
    def check(asked):
        graph, number = opened("store", "random")[1], len(plain.instances(asked))
        (count,) = graph.count([asked], cap=2)
        assert count == Count(number) or (count == Count(2, False) and number >= 2)
        assert graph.count([asked], patience=0) == [Count(number)]
        capped.append(not count.is_exact)

    check()
    assert any(capped)


@pytest.mark.parametrize("kind", ASKABLE)
def test_value_sets_have_the_plain_answer(opened, kind):
    graph, plain = opened(kind, "random")[1], PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy")

    @given(generated.with_value_sets)
    @settings(max_examples=15 if kind in SERVERS else 60)
    def check(asked):
        meant = plain.instances(asked)
        assert (graph.instances(asked), graph.count([asked])) == (sorted(meant), [Count(len(meant))])
        assert graph.covered([asked], INDIVIDUALS[2:9]) == [meant & set(INDIVIDUALS[2:9])]

    check()


def test_a_value_set_inside_nested_counts(virtuoso, tmp_path):
    """Virtuoso counts too many here, if the set is listed in a subquery of its own."""
    source = hosted(virtuoso, write_triples(random_triples(3), tmp_path / "graph.nt"))
    asked = expression("r min 2 (t min 1 (inverse r max 0 {i2, i3, i12, i13}))")
    meant = PlainWorld(random_triples(3), INDIVIDUALS, "hierarchy").instances(asked)
    with open_workspace(load_task(None, source)) as workspace:
        assert workspace.graph().count([asked]) == [Count(len(meant))]


def test_nothing_is_covered_that_was_not_asked_about(virtuoso, tmp_path):
    """Virtuoso loses the list of names from this query."""
    source = hosted(virtuoso, write_triples(random_triples(1), tmp_path / "graph.nt"))
    pair, names = [expression("A"), expression("not r Self and (A or s Self)")], INDIVIDUALS[2:9]
    plain = PlainWorld(random_triples(1), INDIVIDUALS, "hierarchy")
    with open_workspace(load_task(None, source)) as workspace:
        assert workspace.graph().covered(pair, names) == [plain.instances(each) & set(names) for each in pair]


def test_a_blank_node_is_counted_but_not_listed(graph):
    assert (graph.count_exactly([DOG]), graph.instances(DOG), graph.census(DOG)) == ([3], [FLY, REX], (2, 1))


def test_without_patience_only_what_is_known_is_told(graph):
    requests = graph.sources.network.requests
    assert graph.count([DOG], patience=0)[0] in (UNKNOWN, Count(3))
    assert graph.sources.network.requests == requests
    graph.count([DOG])
    assert graph.given(graph.fragment([TOM])).count([DOG], patience=0) == [Count(3)]


def test_the_schema(graph):
    def named(*names):
        return {EX + name for name in names}

    assert graph.subclasses(named("Animal")) == named("Animal", "Dog", "Puppy")
    assert graph.below([expression("parent some Thing")]).properties[EX + "parent"] == named("mother")
    assert graph.equivalents(EX + "Dog") == named("Dog", "Hound", "Canine")
    assert graph.aliases(named("Dog", "Canine", "Cat")) == named("Canine")
    assert graph.classes(EX + "Animal") == dict.fromkeys(sorted(named("Animal", "Dog", "Puppy")), True)
    assert graph.classes(None)[EX + "Unicorn"] is bool(graph.sources.task.fragment.rules)  # A rule may give it members.
    assert a.DisjointClasses(frozenset(map(e.Class, named("Dog", "Cat", "Stone")))) in graph.schema_axioms()


def test_how_names_are_used(graph):
    used, unknown = graph.usage({EX + name for name in ("age", "mother", "Dog", "Dgo")}, {EX + "age", EX + "mother"})
    assert (used.data_properties, EX + "mother" in used.object_properties) == ({EX + "age"}, True)
    assert unknown == {EX + "Dgo"}


def test_making_a_graph_asks_nothing(opened):
    workspace, _ = opened("oxigraph")
    requests = workspace.sources.network.requests
    workspace.graph([REX], [EX + "Dog"])
    assert workspace.sources.network.requests == requests


def test_a_graph_is_not_changed_by_making_another(opened):
    workspace, plain = opened("store")
    with_categories = workspace.graph(classes=["http://dbpedia.org/resource/Category:Dogs"])
    plain.given(plain.fragment([REX]))
    assert (plain.known, plain.settings.rules, len(with_categories.settings.rules)) == (None, (), 2)


def test_the_fragment(any_graph):
    assert any_graph.fragment([REX]).world.covered(expression("parent some Animal"), [REX, FLY]) == {REX}


def test_labels(any_graph):
    assert any_graph.labels([REX, TOM, EX + "Dog"]) == {EX + "Dog": "dog", REX: "Rex"}


@pytest.mark.parametrize("kind", ASKABLE + UNASKABLE)
def test_finding_by_name(opened, kind):
    workspace, graph = opened(kind)
    assert graph.find("rex", False, 5, workspace.terms.names) == [{"iri": REX, "label": "Rex", "description": "dog"}]


def test_the_query_finds_the_instances(any_graph, opened):
    (query,) = any_graph.given(any_graph.fragment([REX])).queries([expression("parent some Dog")])
    assert {row["x"] for row in opened("store")[1].sources.raw.select(query)} == {REX, TOM}


@pytest.mark.parametrize(("kind", "reason"), REFUSALS.items())
def test_what_cannot_be_asked_says_so(opened, kind, reason):
    _, graph = opened(kind)
    assert (graph.can_be_asked, graph.can_list(DOG)) == (False, False)
    assert (graph.count([DOG]), graph.covered([DOG], [REX]), graph.verified([DOG], [REX])) == (
        [UNKNOWN],
        [None],
        [None],
    )
    for question in (graph.require, lambda: graph.instances(DOG), lambda: graph.sample(DOG, 1, 0)):
        with pytest.raises(dllearn.InputError, match=reason):
            question()


def test_instances_beside_two_optional_counts(opened):
    """Virtuoso gives wrong individuals here, if a plain filter keeps out the blank nodes."""
    asked, plain = expression("r max 1 C or inverse t some A"), PlainWorld(random_triples(5), INDIVIDUALS, "hierarchy")
    assert opened("virtuoso", "random")[1].instances(asked) == sorted(plain.instances(asked))
