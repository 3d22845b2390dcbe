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

    def add(self, subject: str, tuples: set[Tuple]) -> None:
        if tuples:
            held = self.graph.setdefault(subject, set())
            self.triples += len(tuples - held)
            held |= tuples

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
