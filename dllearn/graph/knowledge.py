"""What a run knows: a fragment or a whole graph, typed and indexed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from dllearn.graph.reshaping import reshape
from dllearn.workspace.workspace import Workspace
from extractors.fragment.extractor import Extraction
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Source, Whole
from extractors.typing.dl_typing import Typed, type_graph
from reasoning.model.terms import Tuples
from reasoning.world.schema import Inference

if TYPE_CHECKING:
    from reasoning.world.world import World


@dataclass
class _Kept:
    """A whole graph as one reading of it gives it, without any example."""

    reading: object
    graph: Tuples
    typed: Typed | None = None
    worlds: dict[str, "World"] = field(default_factory=dict)


_KEPT: WeakKeyDictionary[Source, _Kept] = WeakKeyDictionary()


class Knowledge:
    def __init__(
        self,
        workspace: Workspace,
        graph: Tuples,
        examples: Iterable[str],
        extraction: Extraction | None,
        kept: _Kept | None = None,
    ) -> None:
        """`extraction` is None for a whole graph."""
        self.workspace, self.graph, self.examples, self.extraction = workspace, graph, set(examples), extraction
        self._kept = kept

    @staticmethod
    def whole(workspace: Workspace, examples: Iterable[str]) -> "Knowledge":
        """A graph that stays open between runs is typed and indexed once."""
        assert isinstance(workspace.source, Whole)
        first, *others = workspace.sources
        keys = workspace.plan.class_types_as_subclasses, workspace.preset.all_are_individuals, workspace.inference
        reading = (
            others,
            workspace.filters,
            workspace.rules,
            keys,
            workspace.task.fragment.reduce,
            workspace.task.fragment.reasoner,
        )
        kept = _KEPT.get(first)
        if kept is None or kept.reading != reading or any(map(callable, workspace.rules)):
            kept = _KEPT[first] = _Kept(reading, workspace.source.everything(workspace.filters))
        return Knowledge(workspace, kept.graph, examples, None, kept)

    @staticmethod
    def around(workspace: Workspace, examples: Iterable[str]) -> "Knowledge":
        def report(triples: int) -> None:
            workspace.progress(f"Fetching the fragment: {triples:,} triples, {workspace.network.requests} requests")

        report(0)
        extraction, listed = Extraction(workspace.source, workspace.plan, report), list(examples)
        return Knowledge(workspace, extraction.run(listed).graph, listed, extraction)

    def retyped(self) -> "Knowledge":
        """After the fragment, or the set of examples, has grown."""
        return Knowledge(self.workspace, self.graph, self.examples, self.extraction, self._kept)

    def grown(self, examples: Iterable[str]) -> "Knowledge":
        """With further examples. Only what is new is fetched."""
        fresh = set(examples) - self.examples
        if self.extraction and fresh:
            self.extraction.run(fresh)
        return (
            Knowledge(self.workspace, self.graph, self.examples | fresh, self.extraction, self._kept) if fresh else self
        )

    @cached_property
    def typed(self) -> Typed:
        if kept := self._kept:
            kept.typed = kept.typed or self._typed(())
            if self.examples <= kept.typed.ontology.individuals:
                return kept.typed
        return self._typed(self.examples)

    def _typed(self, examples: Iterable[str]) -> Typed:
        self.workspace.progress("Reading the triples as OWL")
        known = self.extraction.gathered.individuals if self.extraction else ()
        if self.workspace.preset.all_are_individuals and not self.extraction:
            known = set(self.graph)
        typed = type_graph(self.graph, examples, known, self.workspace.plan.class_types_as_subclasses)
        typed.inferred = reshape(typed.ontology, self.workspace)
        return typed

    @property
    def world(self) -> "World":
        return self._world(self.workspace.inference)

    @property
    def hierarchy_world(self) -> "World":
        """What a query would see."""
        return self._world("hierarchy")

    @cached_property
    def _worlds(self) -> dict[str, "World"]:
        return self._kept.worlds if self._kept and self.typed is self._kept.typed else {}

    def _world(self, inference: Inference) -> "World":
        from reasoning.world.world import World

        if inference not in self._worlds:
            coverage = self.extraction.coverage if self.extraction else None
            self._worlds[inference] = World(self.typed.ontology, inference, coverage)
        return self._worlds[inference]

    @property
    def is_cut(self) -> bool:
        return bool(self.extraction and self.extraction.gathered.cut)

    def summary(self) -> dict[str, Any]:
        """The `fragment` of a result."""
        cuts = self.extraction.gathered.cut if self.extraction else ()
        return {
            "individuals": len(self.typed.ontology.individuals),
            "triples": sum(map(len, self.graph.values())),
            "requests": self.workspace.network.requests,
            "cut": [
                cut._asdict()
                for cut in sorted(cuts, key=lambda cut: (cut.resource, cut.predicate or "", cut.incoming, cut.reason))
            ],
        }

    def _unused_predicates(self) -> set[str]:
        """Probably misspelt. Only a graph in memory can show that for what is filtered out or renamed."""
        workspace = self.workspace
        named, graphs = set(workspace.names("fragment", "include_predicates").iris), [self.graph]
        ruled = {
            getattr(rule, "predicate", "")
            for rule in workspace.rules[len(workspace.preset.rules) :][: len(workspace.task.fragment.rules)]
        } - {""}
        if workspace.in_memory:
            named |= ruled | workspace.names("fragment", "exclude_predicates").iris
            graphs += [source.graph for source in workspace.sources if isinstance(source, MemorySource)]
        else:
            named -= ruled
        return named and named - {predicate for graph in graphs for tuples in graph.values() for predicate, _ in tuples}

    def warnings(self) -> list[str]:
        shorten = self.workspace.prefixes.shorten
        typed = replace(self.typed, puns=set()) if self.workspace.preset.all_are_individuals else self.typed
        found = typed.warnings(shorten)
        if unused := self._unused_predicates():
            found.append(
                f"filters or rules name predicates that were not found: {', '.join(map(shorten, sorted(unused)))}"
            )
        cuts = {(cut.reason, cut.resource) for cut in self.extraction.gathered.cut} if self.extraction else set()
        for reason, number in sorted(Counter(reason for reason, _ in cuts).items()):
            first = shorten(min(resource for each, resource in cuts if each == reason))
            found.append(
                f"the fragment is cut short at {first}{f' and {number - 1} more' if number > 1 else ''}: {reason}"
            )
        return found
