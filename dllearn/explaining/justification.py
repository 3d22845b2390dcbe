"""The stated triples from which one fact of a world follows."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from dllearn.graph.knowledge import Knowledge
from extractors.fragment.gathered import with_blanks
from extractors.sources.filters import EVERYTHING
from extractors.typing.dl_typing import type_graph
from extractors.typing.kinds import is_link
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import value_of
from reasoning.model.terms import Literal, Term, Triple, by_subject, is_blank, term_order
from reasoning.world.world import World

#: A derivation is not looked for among more statements than this.
_MOST_STATEMENTS = 60_000
Statement = tuple[Triple, ...]


def triple_order(triple: Triple) -> tuple[object, ...]:
    return triple[0], triple[1], term_order(triple[2])


class Justification:
    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge, self.graph, self.settings = knowledge, knowledge.triples, knowledge.settings
        self._inferring = self.settings.inference != "none"

    def of_class(self, name: str, iri: str) -> list[Triple]:
        stated = [(name, p, o) for p, o in self.graph.get(name, ()) if p == v.TYPE]
        return self._climbing(stated, 2, v.SUBCLASS_OF, iri) or self._derivation(name, e.Class(iri))

    def of_value(self, name: str, prop: e.ObjectPropertyExpression | e.DataProperty, value: Term) -> list[Triple]:
        if isinstance(prop, e.ObjectInverseOf):
            return self.of_value(str(value), prop.property, name)
        wanted = value_of(value) if isinstance(value, Literal) else value
        pairs = self.graph.get(name, ())
        stated = [(name, p, o) for p, o in pairs if (value_of(o) if isinstance(o, Literal) else o) == wanted]
        fact: e.ClassExpression = (
            e.DataHasValue(e.DataProperty(prop.iri), value)
            if isinstance(value, Literal)
            else e.ObjectHasValue(e.ObjectProperty(prop.iri), value)
        )
        return self._climbing(stated, 1, v.SUBPROPERTY_OF, prop.iri) or self._derivation(name, fact)

    def _climbing(self, stated: list[Triple], place: int, upwards: str, goal: str) -> list[Triple]:
        """One of the triples, and the shortest way up the hierarchy from its class or predicate to the goal."""
        starts = {triple[place]: triple for triple in sorted(stated, key=triple_order, reverse=True)}
        below: dict[Term, Term | None] = dict.fromkeys(sorted(starts, key=term_order))
        pending = deque(below if self._inferring else ())
        while pending and goal not in below:
            each = pending.popleft()
            for above in sorted(str(o) for p, o in self.graph.get(str(each), ()) if p == upwards and o not in below):
                below[above] = each
                pending.append(above)
        if goal not in below:
            return []
        way: list[Term] = [goal]
        while (step := below[way[-1]]) is not None:
            way.append(step)
        return [starts[way[-1]], *((str(sub), upwards, sup) for sub, sup in pairwise(reversed(way)))]

    def _derivation(self, name: str, fact: e.ClassExpression) -> list[Triple]:
        """Any OWL inference. More triples only ever give more facts, so the needless ones can be halved away."""
        individuals = self.knowledge.typed.ontology.individuals

        def follows(statements: Iterable[Statement]) -> bool:
            graph = by_subject([*self._kinds, *(triple for each in statements for triple in each)])
            world = World(type_graph(graph, [name], individuals & graph.keys()).ontology, self.settings.inference)
            return bool(world.covers(fact, [name])[0])

        around: list[Statement] = []
        level, seen = {name}, {name}
        while level and len(around) < _MOST_STATEMENTS:
            fresh = {triple for each in level for triple in self._touching.get(each, ())}
            around = list(
                dict.fromkeys([*around, *(self._statement(each) for each in sorted(fresh, key=triple_order))])
            )
            if follows([*around, *self._schema]):
                return [triple for each in _least([], [*around, *self._schema], follows) for triple in each]
            level = {str(end) for s, p, o in fresh if is_link(p) for end in (s, o) if isinstance(end, str)} - seen
            seen |= level
        self.knowledge.sources.warn("an inferred fact rests on too many triples to be traced; they are not shown")
        return []

    def _statement(self, triple: Triple) -> Statement:
        """With the triples of its blank class expression or list."""
        inner = with_blanks(str(triple[2]), self.graph) if is_blank(triple[2]) and not is_link(triple[1]) else ()
        return (
            triple,
            *sorted(((node, *each) for node in inner for each in self.graph.get(node, ())), key=triple_order),
        )

    @cached_property
    def _kinds(self) -> list[Triple]:
        """Without its values, a data property would be taken for an object property."""
        return [(name, v.TYPE, v.OWL + "DatatypeProperty") for name in self.knowledge.typed.ontology.data_properties]

    @cached_property
    def _touching(self) -> dict[str, list[Triple]]:
        found: dict[str, list[Triple]] = {}
        for subject in self.knowledge.typed.ontology.individuals & self.graph.keys():
            for predicate, value in self.graph[subject]:
                for end in (subject, value) if is_link(predicate) and isinstance(value, str) else (subject,):
                    found.setdefault(end, []).append((subject, predicate, value))
        return found

    @cached_property
    def _schema(self) -> list[Statement]:
        characteristics = v.OBJECT_PROPERTY_TYPES - {v.OWL + "ObjectProperty"}
        triples = [
            (subject, predicate, value)
            for subject, tuples in self.graph.items()
            for predicate, value in tuples
            if (
                predicate in v.CLASS_AXIOMS
                or predicate in v.PROPERTY_AXIOMS
                or (predicate == v.TYPE and value in characteristics)
            )
            and not (is_blank(subject) and predicate in v.STRUCTURE)
        ]
        return [
            self._statement(triple)
            + (self._statement((triple[0], v.TYPE, triple[0]))[1:] if is_blank(triple[0]) else ())
            for triple in sorted(triples, key=triple_order)
        ]

    def as_stated(self, triples: Sequence[Triple]) -> dict[Triple, Triple]:
        """For each triple that a rule has made: the one that the source holds."""
        rules = [rule for rule in self.settings.rules if not callable(rule)]
        subjects = sorted({subject for subject, _, _ in triples if not is_blank(subject)})
        found: dict[Triple, Triple] = {}
        for subject, tuples in self.knowledge.sources.raw.acquire(subjects, EVERYTHING).tuples.items() if rules else ():
            for stated in sorted(((subject, *each) for each in tuples), key=triple_order):
                pair = stated[1:]
                for rule in rules:
                    pair = rule.rewrite(*pair)
                found.setdefault((subject, *pair), stated)
        return found


def _least(
    kept: list[Statement], others: list[Statement], follows: Callable[[list[Statement]], bool]
) -> list[Statement]:
    """A minimal part of `others` that is enough together with `kept`, as all of them are (Junker's QuickXplain)."""
    if len(others) == 1:
        return others
    first, second = others[: len(others) // 2], others[len(others) // 2 :]
    needed = [] if follows(kept + first) else _least(kept + first, second, follows)
    return ([] if needed and follows(kept + needed) else _least(kept + needed, first, follows)) + needed
