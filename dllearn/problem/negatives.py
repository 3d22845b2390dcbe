"""Examples that the user did not list: near misses for positives alone, and the members of a class."""

from collections import Counter
from functools import partial

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.protocol import Graph
from dllearn.graph.sampling import in_random_order
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_unknown_value, is_writable
from reasoning.world.hierarchy import Hierarchy

#: How many are drawn from the closest shared class, and half as many again from around it.
NEAR_MISSES = 48
#: One stray or untyped example in so many does not keep a class from counting as shared.
_STRAY = 10


def closest_shared(positives: list[str], knowledge: Knowledge) -> list[str]:
    """The most specific classes that (nearly) all positives have."""
    world = knowledge.world
    hierarchy = world.schema.classes
    rows, labels, _ = world.types.entries(world.facts.numbers(positives))
    own: list[list[str]] = [[] for _ in positives]
    for row, label in zip(rows.tolist(), labels.tolist(), strict=True):
        own[row].append(world.types.labels[label])
    members = Counter(name for classes in own for name in hierarchy.near_ancestors(*classes) if is_writable(name))
    shared = {name for name, number in members.items() if number >= len(positives) - len(positives) // _STRAY}
    depth = {name: len(hierarchy.ancestors(name)) for name in shared}
    return sorted(shared, key=lambda name: (-depth[name], name))


def _around(name: str, hierarchy: Hierarchy) -> e.ClassExpression:
    """What the class's parents hold beside it."""
    parents = [e.Class(each) for each in hierarchy.parents(name) if is_writable(each)]
    return e.conjunction(e.disjunction(*parents) if parents else e.THING, e.negation(e.Class(name)))


def _pools(positives: list[str], knowledge: Knowledge) -> list[e.ClassExpression]:
    """The closest shared class, and what is around it. Without classes, those are alike that have the same property."""
    if shared := closest_shared(positives, knowledge):
        return [e.Class(shared[0]), _around(shared[0], knowledge.world.schema.classes)]
    used = Counter(p for name in positives for p in {p for p, _ in knowledge.triples.get(name, ())})
    props = sorted(
        (each for each in used if is_writable(each) and not v.is_built_in(each)), key=lambda p: (-used[p], p)
    )
    if props and props[0] in knowledge.world.ontology.data_properties:
        return [e.DataSomeValuesFrom(e.DataProperty(props[0]), e.ANY_LITERAL)]
    return [e.ObjectSomeValuesFrom(e.ObjectProperty(prop), e.THING) for prop in props[:1]]


def draw_near_misses(positives: list[str], knowledge: Knowledge, graph: Graph) -> list[str]:
    """Siblings under the closest shared class, and some from around it, so that the class itself can be the answer."""
    world, seed = knowledge.world, graph.sources.task.learner.seed
    graph.sources.progress("Drawing near misses")
    given, found = set(world.facts.numbers(positives).tolist()), list[str]()
    is_skolemised = any(map(is_unknown_value, positives))  # Then such IRIs are ordinary names here.

    def draw(pool: e.ClassExpression, size: int) -> None:
        if graph.can_list(pool):
            sample = graph.sample(pool, size + len(positives) + len(found), seed)
        else:  # The fragment's own individuals stand in.
            sample = in_random_order(world.instances(pool), seed)
        fresh = [name for name in sample if name not in found and world.facts.index.get(name) not in given]
        fresh = [name for name in fresh if is_skolemised or not is_unknown_value(name)]
        found.extend(list(filter(is_writable, fresh))[:size])

    for number, pool in enumerate(_pools(positives, knowledge)):
        draw(pool, NEAR_MISSES // (1 + number))
    if len(found) < NEAR_MISSES // 2:
        draw(e.THING, NEAR_MISSES // 2 - len(found))
    if not found:
        raise InputError("the source has no other individual to compare with. Give examples.negative (--neg).")
    if not graph.can_be_asked:
        graph.sources.warn(
            "this source cannot list a class's members, "
            "so the near misses are only neighbours of the examples; give negatives of your own"
        )
    return sorted(found)


def examples_of_class(name: str, negatives: list[str], graph: Graph) -> tuple[list[str], list[str]]:
    """The members of a class; and the negatives, or without any the other members of its superclasses."""
    if not graph.can_be_asked:
        raise InputError("this source cannot list the members of a class. Give examples.positive instead.")
    sample = partial(graph.sample, size=graph.most_examples, seed=graph.sources.task.learner.seed)
    if not (members := sample(e.Class(name)) if graph.size(e.Class(name)).number else []):
        raise InputError(f"the class {graph.sources.prefixes.shorten(name)} has no members")
    excluded = set(negatives)
    if not (positives := [each for each in members if each not in excluded]):
        raise InputError("the source has no members that are not negative examples")
    if not negatives:
        hierarchy = (graph.known or graph.fragment(members)).world.schema.classes
        if not (negatives := sample(_around(name, hierarchy)) or sample(e.negation(e.Class(name)))):
            raise InputError("the source has no non-members to compare with")
    return positives, negatives
