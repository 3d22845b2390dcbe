"""What tells two things apart, and what they share."""

import math
from dataclasses import dataclass
from typing import Any

from dllearn.explaining.fetching import own_triples
from dllearn.results import html as h
from dllearn.results.english import Phrasing
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import readable
from reasoning.model.structure import names_in, order, ordered
from reasoning.model.terms import is_blank, is_unknown_value, is_writable
from reasoning.syntax.rdf.turtle import literal_text
from reasoning.world.world import World

Fact = e.Class | e.ObjectHasValue | e.DataHasValue | e.ObjectSomeValuesFrom


@dataclass(frozen=True, repr=False)
class Difference(Saved):
    """The fields are those of `dllearn diff --json`."""

    first: str
    second: str
    #: Most telling first. Each has `predicate`, `object`, `manchester`, `english`, whether it is `inherited`, and the
    #: `count` of all in the source that have it, or None.
    only_first: list[dict[str, Any]]
    only_second: list[dict[str, Any]]
    common: list[dict[str, Any]]
    labels: dict[str, str]
    inference: str
    warnings: list[str]

    def _sections(self) -> list[tuple[str, list[dict[str, Any]]]]:
        """The three lists, each under its heading."""
        first, second = (readable(name, self.labels) for name in (self.first, self.second))
        return [(f"Only {first}", self.only_first), (f"Only {second}", self.only_second), ("Both", self.common)]

    def _repr_html_(self) -> h.Markup:
        headings, lists = zip(*self._sections(), strict=True)
        cells = [h.listing([each["english"] for each in facts[:20]], len(facts)) for facts in lists]
        return h.tag("div", h.table(headings, [cells]), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Difference: {len(self.only_first)} against {len(self.only_second)}, and {len(self.common)} in common>"


def diff(
    first: str, second: str, task: TaskLike = None, *, source: Any = None, progress: Progress | None = None, **keys: Any
) -> Difference:
    """The classes and facts that each of two things has and the other lacks, and those that they share.

    The task, which needs no examples, is given as for `learn`.
    """
    with open_workspace(load_task(task, source, keys=keys), progress) as workspace:
        names = [workspace.terms.resolve_known(first), workspace.terms.resolve_known(second)]
        graph = workspace.graph(names)
        graph = graph.given(knowledge := own_triples(names, workspace, graph))
        world = knowledge.world
        one, other = (_facts(name, world, graph.settings.plan.incoming) for name in names)
        for own, rival in ((one, other), (other, one)):  # A named value is some value too.
            used = {each.property for each in own if isinstance(each, e.ObjectHasValue)}
            own |= {each: False for each in rival if isinstance(each, e.ObjectSomeValuesFrom) and each.property in used}
        every = ordered(one | other)
        stated = [each.iri for facts in (one, other) for each in facts if isinstance(each, e.Class) and not facts[each]]
        near = set(map(e.Class, world.schema.classes.near_ancestors(*stated)))
        countable = [each for each in every if each in near or not isinstance(each, e.Class | e.DataHasValue)]
        countable = [each for each in countable if all(map(is_writable, names_in(each)))]
        counts: dict[Fact, int | None] = {
            each: n.exact for each, n in zip(countable, graph.count(countable), strict=True)
        }
        labels = graph.labels({*names, *(name for each in every for name in names_in(each))})
        phrasing = Phrasing(workspace, graph, labels, list(every))

        def listed(facts: set[Fact], owner: dict[Fact, bool], rival: dict[Fact, bool] | None) -> list[dict[str, Any]]:
            contested = {each.property for each in rival or () if not isinstance(each, e.Class)}

            def rank(fact: Fact) -> tuple[object, ...]:
                # What nothing else has, such as a name, says nothing about the kind of thing.
                count = counts.get(fact) or (math.inf if isinstance(fact, e.Class) else 1)
                kind = 0 if rival is None or isinstance(fact, e.Class) else 1 if fact.property in contested else 2
                is_class = isinstance(fact, e.Class)
                return count == 1 and not is_class, owner[fact] and not is_class, kind, count, owner[fact], order(fact)

            return [_entry(each, owner[each], counts.get(each), phrasing) for each in sorted(facts, key=rank)]

        if len({readable(name, labels) for name in names}) < len(set(names)):  # Namesakes head two lists.
            labels |= {name: f"{readable(name, labels)} ({workspace.prefixes.shorten(name)})" for name in names}
        shared = {each: one[each] and other[each] for each in one.keys() & other.keys()}
        alone = listed(one.keys() - other.keys(), one, other), listed(other.keys() - one.keys(), other, one)
        common, warnings = listed(set(shared), shared, None), workspace.warnings + knowledge.warnings()
        return Difference(names[0], names[1], *alone, common, labels, graph.settings.inference, warnings)


def _facts(name: str, world: World, incoming: bool) -> dict[Fact, bool]:
    """With whether each follows from a narrower one."""
    facts, schema, node = world.facts, world.schema, world.facts.numbers([name])
    stated = [world.types.labels[each] for each in world.types.entries(node)[1].tolist()]
    found: dict[Fact, bool] = {e.Class(each): each not in stated for each in schema.classes.ancestors(*stated)}
    values: list[e.ObjectHasValue | e.DataHasValue] = []
    for role, _, targets in world.outgoing.by_label(node) + (world.incoming.by_label(node) if incoming else []):
        others = [facts.names[each] for each in targets.tolist()]
        named = [each for each in others if not is_blank(each) and not is_unknown_value(each)]
        values += [e.ObjectHasValue(role, each) for each in named]
        if len(named) < len(others):  # What has no name cannot be compared, only that there is some.
            found[e.ObjectSomeValuesFrom(role, e.THING)] = False
    for prop, _, numbers in world.data.by_label(node):
        values += [e.DataHasValue(prop, world.literal(prop.iri, each)) for each in numbers.tolist()]
    held = {(e.property_iri(each.property), _object(each)) for each in values}
    for each in values:
        own = e.property_iri(each.property)
        below = schema.properties.descendants(own) - schema.properties.ancestors(own)
        found[each] = any((prop, _object(each)) in held for prop in below)
    return found


def _object(fact: Fact) -> str | None:
    if isinstance(fact, e.DataHasValue):
        return literal_text(fact.literal)
    return fact.iri if isinstance(fact, e.Class) else fact.individual if isinstance(fact, e.ObjectHasValue) else None


def _entry(fact: Fact, inherited: bool, count: int | None, phrasing: Phrasing) -> dict[str, Any]:
    return {
        "predicate": v.TYPE if isinstance(fact, e.Class) else e.property_iri(fact.property),
        "object": _object(fact),
        "manchester": phrasing.manchester(fact),
        "english": phrasing.english(fact) if isinstance(fact, e.Class) else phrasing.condition(fact),
        "inherited": inherited,
        "count": count,
    }
