"""The recursive extractor, after Hellmann, Lehmann and Auer, a whole level at a time."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from extractors.fragment.fetcher import Fetcher
from extractors.fragment.gathered import Gathered
from extractors.fragment.plan import Plan
from extractors.fragment.schema_walk import SchemaWalk
from extractors.sources.protocol import Source
from extractors.typing.dl_typing import type_graph
from extractors.typing.kinds import is_link
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_blank
from reasoning.world.schema import schema_of

# The shares of the triple budget that each stage may fill, so that links leave room for classes and the schema.
_LINKS, _RIM = 0.7, 0.9


class _Needs(NamedTuple):
    """The predicates that inference at the `owl` level reads backwards, and those that it composes."""

    backwards: set[str]
    composed: set[str]


class Extraction:
    def __init__(self, source: Source, plan: Plan, on_progress: Callable[[int], None] = lambda triples: None) -> None:
        self.fetcher = Fetcher(source, plan, on_progress)
        self.plan, self.gathered = plan, self.fetcher.gathered
        self.coverage = self.gathered.coverage
        self.schema = SchemaWalk(self.fetcher)
        #: What this run has passed, what any run has fetched in full, and of what any has fetched at least the classes.
        self._visited: set[str] = set()
        self._fetched: set[str] = set()
        self._asked: set[str] = set()

    def run(self, examples: Iterable[str]) -> Gathered:
        """It may be run again for further examples, and then fetches only what is new."""
        plan, gathered = self.plan, self.gathered
        level, self._visited = set(examples), set()
        gathered.individuals |= level
        for step in range(plan.depth):
            level = self._expand(level, are_examples=not step) - self._visited
            if not level:
                break
        if plan.close_after_recursion:
            self.coverage.typed |= self.fetcher.outgoing(level - self._asked, plan.filters.narrowed([v.TYPE]), _RIM)
            self._asked |= level
        self.fetch_schema()
        return gathered

    def fetch_schema(self) -> None:
        tuples = [each for subject in self.gathered.individuals for each in self.gathered.graph.get(subject, ())]
        self.schema.walk({o for p, o in tuples if p == v.TYPE}, {p for p, _ in tuples})

    def _expand(self, level: set[str], are_examples: bool) -> set[str]:
        """Fetch a level, and give the individuals one link on."""
        plan, neighbours = self.plan, set()
        while level:
            self._visited |= level
            fresh = level - self._fetched
            self._fetched |= fresh
            self._asked |= fresh
            done = self.fetcher.outgoing(fresh, plan.filters, _LINKS, is_essential=are_examples)
            self.coverage.expanded |= done
            self.coverage.typed |= done
            neighbours |= self.neighbours(level)
            if plan.incoming:
                neighbours |= self.fetcher.incoming(fresh, plan.filters, _LINKS) | self._pointing_at(level - fresh)
                self.coverage.linked_to |= level
            if not plan.owl:
                break
            neighbours |= self._inferred_neighbours(level, neighbours)
            level = self._aliases(level) - self._visited  # Another name for the same thing costs no depth.
        self.gathered.individuals |= neighbours | self._visited
        return {each for each in neighbours if not is_blank(each)}

    def neighbours(self, subjects: set[str], wanted: Callable[[str], bool] = is_link) -> set[str]:
        """Blank nodes come with the subject that leads to them, and cost no depth."""
        found: set[str] = set()
        pending = list(subjects)
        while pending:
            for predicate, value in self.gathered.graph.get(pending.pop(), ()):
                if isinstance(value, str) and value not in found and wanted(predicate):
                    found.add(value)
                    if is_blank(value):
                        pending.append(value)
                        if wanted is is_link:
                            self.coverage.expanded.add(value)
                        self.coverage.typed.add(value)
        return found

    def _pointing_at(self, targets: set[str]) -> set[str]:
        graph = self.gathered.graph if targets else {}
        return {s for s, tuples in graph.items() if any(o in targets and is_link(p) for p, o in tuples)}

    def _aliases(self, level: set[str]) -> set[str]:
        graph = self.gathered.graph
        found = {o for s in level for p, o in graph.get(s, ()) if p == v.SAME_AS and isinstance(o, str)}
        found |= {s for s, tuples in graph.items() if any(p == v.SAME_AS and o in level for p, o in tuples)}
        return {each for each in found if not is_blank(each)}

    def _inferred_neighbours(self, level: set[str], neighbours: set[str]) -> set[str]:
        """Those that inverse, symmetric, transitive and chained properties put one link away."""
        plan, fetcher = self.plan, self.fetcher
        pointing = fetcher.incoming_predicates(level)
        needs = self._needs(level, pointing)
        found: set[str] = set()
        if not plan.incoming and (backwards := (needs.backwards | {v.SAME_AS}) & pointing):
            found = fetcher.incoming(level, plan.filters.narrowed(backwards), _LINKS)
        if not needs.composed:
            return found
        both_ways = needs.composed if plan.incoming else needs.composed & needs.backwards
        graph, followed = self.gathered.graph, set(level)
        frontier = self.neighbours(level, needs.composed.__contains__)
        frontier |= {s for s in found | neighbours for p, o in graph.get(s, ()) if p in both_ways and o in level}
        while frontier := {each for each in frontier - followed if not is_blank(each)}:
            followed |= frontier
            fetcher.outgoing(frontier - self._fetched, plan.filters.narrowed(needs.composed | {v.TYPE}), _LINKS)
            behind = fetcher.incoming(frontier, plan.filters.narrowed(both_ways), _LINKS) if both_ways else set()
            frontier = behind | self.neighbours(frontier, needs.composed.__contains__)
            found |= frontier
        return found

    def _needs(self, level: set[str], pointing: set[str]) -> _Needs:
        graph = self.gathered.graph
        self.schema.walk((), pointing | {p for subject in level for p, _ in graph.get(subject, ())})
        axioms = {s: tuples for s, tuples in graph.items() if is_blank(s) or s not in self.gathered.individuals}
        schema = schema_of(type_graph(axioms).ontology.axioms, "owl")
        needs = _Needs(set(), set())
        for chain, role in schema.chains:
            premises = {premise for step in chain for premise in schema.premises(e.role_iri(step))}
            if any(isinstance(step, e.ObjectInverseOf) for step in (*chain, role)):
                needs.backwards.update(premises)
            if len(chain) > 1:
                needs.composed.update(premises)
        return needs
