"""Graphs in memory. An expression is evaluated on all of their triples."""

import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, Self
from weakref import WeakKeyDictionary

import numpy as np

from dllearn.graph.knowledge import Kept, Knowledge
from dllearn.graph.memory_schema import WholeSchemaReader
from dllearn.graph.names import name_index_of
from dllearn.graph.paths import Paths, paths_in
from dllearn.graph.protocol import Count, Expressions, Graph, Property
from dllearn.graph.redirects import Redirects
from dllearn.graph.sampling import in_random_order
from dllearn.graph.schema import listed_classes
from dllearn.graph.sources import Sources
from dllearn.task.settings import Settings
from extractors.fragment.plan import Plan
from extractors.sources.protocol import Source, Whole
from extractors.store.name_search import NameIndex
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.ontology import Ontology
from reasoning.model.terms import Term, is_blank, term_order
from reasoning.world.facts import NONE, split
from reasoning.world.schema import schema_of
from reasoning.world.world import World

_KEPT: WeakKeyDictionary[Source, Kept] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class MemoryGraph(Graph):
    known: Knowledge
    most_examples: ClassVar[int] = sys.maxsize
    looked_at: ClassVar[int] = 300
    is_local: ClassVar[bool] = True

    @classmethod
    def of(cls, sources: Sources, settings: Settings, examples: Iterable[str]) -> Self:
        """A graph that stays open between runs is typed and indexed once."""
        (first, *others), keys, rules = sources.each, sources.task.fragment, settings.rules
        typing = keys.class_types_as_subclasses, settings.preset.all_are_individuals, keys.reduce, keys.reasoner
        reading, kept = (others, settings.plan.filters, rules, settings.inference, typing), _KEPT.get(first)
        if kept is None or kept.reading != reading or any(map(callable, rules)):
            source = sources.rewritten(rules)
            assert isinstance(source, Whole)
            kept = _KEPT[first] = Kept(reading, source.everything(settings.plan.filters))
        return cls(sources, settings, Knowledge(sources, settings, kept.triples, frozenset(examples), kept=kept))

    @property
    def uses_whole(self) -> bool:
        return self.sources.task.fragment.depth is None

    def fragment(self, examples: Iterable[str], plan: Plan | None = None) -> Knowledge:
        return self.known.grown(examples) if self.uses_whole or plan else super().fragment(examples)

    def given(self, fragment: Knowledge) -> Self:
        return super().given(self.known.grown(fragment.examples) if fragment.extraction else fragment)

    def warm(self) -> None:
        _ = self.known.world

    def can_list(self, expression: e.ClassExpression) -> bool:
        return True

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = 0) -> list[Count]:
        return list(map(Count, self.count_exactly(expressions)))

    def count_exactly(self, expressions: Expressions, patience: float | None = None) -> list[int]:
        return list(map(self._count, expressions))

    @cached_property
    def _count(self) -> Callable[[e.ClassExpression], int]:
        evaluator = self.known.world.evaluator
        return cache(lambda expression: int(evaluator.flags(expression).sum()))

    def instances(self, expression: e.ClassExpression) -> list[str]:
        world = self.known.world
        flags = world.evaluator.flags(expression).tolist()
        found = {name: number for name, number in world.facts.index.items() if flags[number] and not is_blank(name)}
        names = Counter(found.values())
        targets = Redirects(self.sources.each).targets(name for name, number in found.items() if names[number] > 1)
        return sorted(name for name in found if targets.get(name, name) == name or targets[name] not in found)

    def census(self, expression: e.ClassExpression, named: int | None = None) -> tuple[int, int]:
        blank = sum(map(is_blank, self.known.world.instances(expression)))
        return len(self.instances(expression)) if named is None else named, blank

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        return in_random_order(
            (each for each in self.known.world.instances(expression) if not is_blank(each)), seed, size
        )

    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        return [self.known.world.covered(each, names) for each in expressions]

    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        world = self.known.world
        found = (
            np.flatnonzero(world.evaluator.flags(each))[:size] for each, size in zip(expressions, most, strict=True)
        )
        return [[name for at in each.tolist() if not is_blank(name := world.facts.names[at])] for each in found]

    def values(self, names: Sequence[str], prop: Property, most: int = 0, warns: bool = True) -> dict[str, list[Term]]:
        if self.is_renamed(e.property_iri(prop)):
            return super().values(names, prop, sys.maxsize)
        world, found = self.known.world, defaultdict[int, list[Term]](list)
        facts, is_data = world.facts, isinstance(prop, e.DataProperty)
        sources, ends = split(facts.data.get(prop.iri, NONE)) if isinstance(prop, e.DataProperty) else facts.pairs(prop)
        wanted = np.isin(sources, facts.numbers(name for name in names if name in facts.index))
        for source, end in zip(sources[wanted].tolist(), ends[wanted].tolist(), strict=True):
            found[source].append(world.literal(e.property_iri(prop), end) if is_data else facts.names[end])
        return {name: sorted(found[facts.index.get(name, -1)], key=term_order) for name in names}

    def parents(self, classes: Sequence[str]) -> dict[str, set[str]]:
        world = self.known.hierarchy_world if self.settings.inference == "none" else self.known.world
        return {name: set(world.schema.classes.parents(name)) for name in classes}

    def at_or_below(self, name: str, classes: set[str]) -> set[str]:
        return classes & self.known.world.schema.classes.descendants(name)

    def kept_in_by_axioms(self, name: str, members: Sequence[str]) -> list[str]:
        """It infers all again without their types, if any axiom could do so."""
        world = self.known.world
        if not (
            members and self.settings.plan.owl and (world.schema.inclusions or len(world.facts.index) > world.size)
        ):
            return []
        below, gone, ontology = world.schema.classes.descendants(name), set(members), copy(world.ontology)
        ontology.members = ontology.members | {
            each: [one for one in own if one not in gone] for each, own in ontology.members.items() if each in below
        }
        return sorted(World(ontology, "owl").covered(e.Class(name), members))

    def backward_paths(self, names: Sequence[str], least: int, links: int) -> Paths:
        return paths_in(self.known.world, names, least, links, backward=True)

    def caveat(self, expression: e.ClassExpression) -> None:
        return None

    def usage(self, names: set[str], properties: set[str]) -> tuple[Ontology, set[str]]:
        ontology = self.known.typed.ontology
        return ontology, names - ontology.classes_and_properties() - ontology.individuals

    def classes(self, branch: str | None) -> dict[str, bool]:
        world = self.known.hierarchy_world if self.settings.inference == "none" else self.known.world
        used = {name for name, members in world.facts.members.items() if len(members)}
        return listed_classes(world.ontology.classes, used, world.schema.classes, branch, self.sources, self.settings)

    def equivalents(self, name: str) -> set[str]:
        stated = [each for each in self.known.typed.ontology.axioms if isinstance(each, a.EquivalentClasses)]
        hierarchy = schema_of(stated, "owl").classes
        return hierarchy.ancestors(name) & hierarchy.descendants(name)

    def name_index(self) -> NameIndex | None:
        return name_index_of(self.sources.each, self.sources.progress)

    @cached_property
    def _schema(self) -> WholeSchemaReader:
        return WholeSchemaReader(self.sources, self.settings, self.known)
