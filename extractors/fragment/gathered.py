"""A fragment as it is gathered: its triples, how far they are complete, and what was cut."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from extractors.sources.protocol import Cut
from reasoning.model.terms import Tuple, Tuples, is_blank
from reasoning.world.coverage import ANY, Coverage


@dataclass
class Gathered:
    coverage: Coverage
    graph: Tuples = field(default_factory=dict)
    #: What was reached as an individual.
    individuals: set[str] = field(default_factory=set)
    cut: set[Cut] = field(default_factory=set)
    triples: int = 0
    _displaced: bool = False

    @property
    def extent(self) -> tuple[int, int, int]:
        """It grows with what is known, which includes that a resource has no triples."""
        return self.triples, len(self.coverage.typed), len(self.coverage.expanded)

    def add(self, subject: str, tuples: set[Tuple]) -> None:
        if tuples:
            held = self.graph.setdefault(subject, set())
            self.triples += len(tuples - held)
            held |= tuples

    def make_way(self, subject: str, tuples: set[Tuple]) -> None:
        """Blank nodes that are fetched again come under new labels. Unlink the old ones, or each would count twice."""
        again = {predicate for predicate, value in tuples if is_blank(value)}
        if old := {each for each in self.graph.get(subject, ()) if each[0] in again and is_blank(each[1])} - tuples:
            self.graph[subject] -= old
            self.triples -= len(old)
            self._displaced = True

    def sweep(self) -> None:
        """Drop the blank nodes that nothing leads to any more."""
        if self._displaced:
            linked = {
                node for subject in self.graph if not is_blank(subject) for node in with_blanks(subject, self.graph)
            }
            for node in {each for each in (*self.graph, *self.individuals) if is_blank(each)} - linked:
                self.triples -= len(self.graph.pop(node, ()))
                self.individuals.discard(node)
            self._displaced = False

    def reopen(self, resources: set[str], predicates: set[str], incoming: bool) -> None:
        """Forget some cuts, before they are fetched again. What stays cut will be noted anew."""
        side = self.coverage.cut_incoming if incoming else self.coverage.cut_outgoing
        for predicate in predicates:
            side.get(predicate, set()).difference_update(resources)
        own = (each for each in self.cut if each.incoming == incoming and each.resource in resources)
        self.cut -= {each for each in own if (each.predicate or ANY) in predicates}

    def note(self, cut: Cut) -> None:
        self.cut.add(cut)
        side = self.coverage.cut_incoming if cut.incoming else self.coverage.cut_outgoing
        side.setdefault(cut.predicate or ANY, set()).add(cut.resource)


def with_blanks(subject: str, graph: Tuples) -> Iterator[str]:
    """The subject, and the blank nodes that its triples lead to."""
    seen, pending = {subject}, [subject]
    while pending:
        node = pending.pop()
        yield node
        blanks = {str(value) for _, value in graph.get(node, ()) if is_blank(value)} - seen
        seen |= blanks
        pending += blanks
