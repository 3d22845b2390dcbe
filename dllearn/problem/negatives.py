"""Examples that the user did not list: near misses for positives alone, and the members of a class."""

from collections import Counter

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sparql import WholeSource, shuffled
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_blank, is_writable
from reasoning.world.hierarchy import Hierarchy

#: How many are drawn from the closest shared class, and half as many again from around it.
NEAR_MISSES = 48
#: How many members of a class, and how many others, are taken from a source that is not in memory.
MEMBERS = 100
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


def draw_near_misses(positives: list[str], knowledge: Knowledge, source: WholeSource) -> list[str]:
    """Siblings under the closest shared class, and some from around it, so that the class itself can be the answer."""
    workspace, world = knowledge.workspace, knowledge.world
    seed, shared = workspace.task.learner.seed, closest_shared(positives, knowledge)
    workspace.progress("Drawing near misses")
    pools: list[e.ClassExpression] = [e.Class(shared[0]), _around(shared[0], world.schema.classes)] if shared else []
    if not shared:  # Without classes, those are alike that have the same property.
        used = Counter(
            p for name in positives for p in {p for p, _ in knowledge.graph.get(name, ()) if not v.is_built_in(p)}
        )
        for prop in sorted(filter(is_writable, used), key=lambda each: (-used[each], each))[:1]:
            is_data = prop in world.ontology.data_properties
            pools.append(
                e.DataSomeValuesFrom(e.DataProperty(prop), e.ANY_LITERAL)
                if is_data
                else e.ObjectSomeValuesFrom(e.ObjectProperty(prop), e.THING)
            )
    given = set(world.facts.numbers(positives).tolist())
    found: dict[str, None] = {}

    def draw(pool: e.ClassExpression, size: int) -> None:
        # Listing everything in a large source costs too much; the fragment's own individuals stand in.
        if source.whole or (source.can_be_asked and e.THING not in _anchors(pool)):
            sample = source.sample(pool, size + len(positives) + len(found), seed)
        else:
            sample = sorted(
                (each for each in world.instances(pool) if not is_blank(each)), key=lambda name: shuffled(name, seed)
            )
        fresh = [
            name
            for name in sample
            if name not in found and world.facts.index.get(name) not in given and is_writable(name)
        ]
        found.update(dict.fromkeys(fresh[:size]))

    for number, pool in enumerate(pools):
        draw(pool, NEAR_MISSES // (1 + number))
    if len(found) < NEAR_MISSES // 2:
        draw(e.THING, NEAR_MISSES // 2 - len(found))
    if not found:
        raise workspace.draft.place("examples").error(
            "the source has no other individual to compare with. Give examples.negative (--neg)."
        )
    if not source.can_be_asked:
        workspace.warn(
            "this source cannot list a class's members, "
            "so the near misses are only neighbours of the examples; give negatives of your own"
        )
    return sorted(found)


def _anchors(pool: e.ClassExpression) -> set[e.ClassExpression]:
    return {each for each in e.conjuncts(pool) if not isinstance(each, e.ObjectComplementOf)} or {e.THING}


def examples_of_class(name: str, source: WholeSource) -> tuple[list[str], list[str]]:
    """The members of a class, and the other members of its superclasses."""
    workspace, seed = source.workspace, source.workspace.task.learner.seed
    if not source.can_be_asked:
        raise InputError("this source cannot list the members of a class. Give examples.positive instead.")
    size = source.whole.world.size if source.whole else MEMBERS
    members = source.sample(e.Class(name), size, seed)
    if not members:
        raise InputError(f"the class {workspace.prefixes.shorten(name)} has no members")
    knowledge = source.whole or Knowledge.around(workspace, members)
    others = source.sample(_around(name, knowledge.world.schema.classes), size, seed)
    return members, others or source.sample(e.negation(e.Class(name)), size, seed)
