"""Fetching the classes and properties that a fragment uses, one level of the hierarchies at a time."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from extractors.fragment.fetcher import Fetcher
from extractors.sources.protocol import Cut
from reasoning.model import vocabulary as v
from reasoning.model.terms import Term, is_blank
from reasoning.syntax.rdf.reader import UnreadableError, list_members

_PREDICATES = v.CLASS_AXIOMS | v.PROPERTY_AXIOMS | {v.TYPE, v.LABEL}
#: Axioms that say as much about their object as about their subject.
_MUTUAL = frozenset({v.EQUIVALENT_CLASS, v.EQUIVALENT_PROPERTY, v.INVERSE_OF})


class SchemaWalk:
    """Classes and properties share their requests. From either, only OWL and RDFS vocabulary is followed."""

    def __init__(self, fetcher: Fetcher) -> None:
        self.fetcher, self.plan, self.gathered = fetcher, fetcher.plan, fetcher.gathered
        self._classes: set[str] = set()
        self._properties: set[str] = set()
        self._fetched: set[str] = set()

    def walk(self, classes: Iterable[Term], properties: Iterable[Term]) -> None:
        """The classes may be blank class expressions that the fragment already holds."""
        plan, gathered = self.plan, self.gathered
        found = [(each, True) for each in classes] + [(each, False) for each in properties]
        found += [mention for each, _ in found if is_blank(each) for mention in self._mentions(str(each))]
        steps = 0
        while True:
            names = [(each, is_class) for each, is_class in found if isinstance(each, str) and _is_own(each)]
            new_classes = {name for name, is_class in names if is_class and plan.superclasses} - self._classes
            new_properties = {name for name, is_class in names if not is_class and plan.property_information}
            new_properties -= self._properties
            for name in [each for each in new_classes if steps >= (plan.class_depth(each) or math.inf)]:
                gathered.cut.add(
                    Cut(name, f"the hierarchy is followed {plan.max_class_depth} steps up only", v.SUBCLASS_OF)
                )
                gathered.coverage.hierarchy_cut = True
                new_classes.remove(name)
            level = new_classes | new_properties
            if not level:
                return
            self._classes |= new_classes
            self._properties |= new_properties
            wanted = level - self._fetched - gathered.coverage.expanded
            self._fetched |= wanted
            done = self.fetcher.outgoing(wanted, replace(plan.filters, only=_PREDICATES), 1.0)
            found = [mention for name in level for mention in self._mentions(name)]
            if plan.owl:
                mutual = plan.filters.narrowed(_MUTUAL)
                for others, is_class in ((new_classes, True), (new_properties, False)):
                    found += [
                        (each, is_class) for each in self.fetcher.incoming(others, mutual, 1.0, _MUTUAL.__contains__)
                    ]
            gathered.coverage.hierarchy_cut |= bool((wanted - done) & new_classes)
            steps += 1

    def _mentions(self, subject: str) -> Iterator[tuple[Term, bool]]:
        """What the subject's axioms name, and whether as a class."""
        graph = self.gathered.graph
        pending, seen = [subject], {subject}
        while pending:
            node = pending.pop()
            for predicate, value in graph.get(node, ()):
                if predicate == v.TYPE and not (self.plan.class_types_as_subclasses and node in self._classes):
                    continue
                named = [value]
                if predicate in v.LISTS_CLASSES or predicate in v.LISTS_PROPERTIES:
                    named = []
                    with suppress(UnreadableError):  # Typing reports it.
                        named = list_members(graph, value)
                elif predicate not in v.POINTS_AT_CLASS and predicate not in v.POINTS_AT_PROPERTY:
                    continue
                for each in named:
                    if isinstance(each, str) and is_blank(each) and each not in seen:
                        seen.add(each)
                        pending.append(each)
                    yield each, predicate in v.POINTS_AT_CLASS or predicate in v.LISTS_CLASSES


def _is_own(name: str) -> bool:
    return not is_blank(name) and not v.is_built_in(name)
