"""Fetching what a fragment lacks for one expression to be judged rightly on some individuals."""

from collections.abc import Mapping
from itertools import filterfalse

from extractors.fragment.extractor import Extraction
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_blank
from reasoning.world.coverage import ANY
from reasoning.world.schema import Schema

#: Of a hub, so many links are fetched at most, unless the fan-out budget allows more.
_MOST_INCOMING = 50_000


def mend(
    extraction: Extraction,
    schema: Schema,
    expression: e.ClassExpression,
    individuals: set[str],
    subclass_edges: Mapping[str, set[str]],
) -> bool:
    """Follow the expression's own paths, past the fan-out budget. Says whether more is known now.

    `subclass_edges` are the source's subclasses by class, which a bounded walk upwards may not have reached.
    """
    gathered = extraction.gathered
    before = gathered.extent
    _Mender(extraction, schema, subclass_edges).follow(expression, individuals)
    extraction.fetch_schema()
    return gathered.extent != before


class _Mender:
    def __init__(self, extraction: Extraction, schema: Schema, subclass_edges: Mapping[str, set[str]]) -> None:
        self.fetcher, self.plan, self.gathered = extraction.fetcher, extraction.plan, extraction.gathered
        self.extraction, self.schema, self.subclass_edges = extraction, schema, subclass_edges

    def follow(self, expression: e.ClassExpression, nodes: set[str]) -> None:
        if not nodes or expression == e.THING:
            return
        match expression:
            case e.Class(iri):
                self._classes(iri, nodes)
            case e.ObjectIntersectionOf(operands) | e.ObjectUnionOf(operands):
                for operand in operands:
                    self.follow(operand, nodes)
            case e.ObjectComplementOf(operand):
                self.follow(operand, nodes)
            case e.ObjectOneOf():
                pass
            case _:
                prop = expression.property
                premises = self.schema.premises(e.property_iri(prop))
                backwards = isinstance(prop, e.ObjectInverseOf)
                reached = self._backwards(nodes, premises) if backwards or self.plan.owl else set()
                reached |= self._forwards(nodes, premises) if self.plan.owl or not backwards else set()
                if isinstance(expression, e.ObjectQuantifier):
                    self.follow(expression.filler, reached)

    def _classes(self, name: str, nodes: set[str]) -> None:
        gathered, plan = self.gathered, self.plan
        if plan.owl:  # A domain, a range or a definition can give a class by any link.
            self._forwards(nodes, set())
            gathered.individuals |= self.fetcher.incoming(filterfalse(is_blank, nodes), plan.filters, 1.0)
        else:
            gathered.coverage.typed |= self.fetcher.outgoing(
                nodes - gathered.coverage.typed, plan.filters.narrowed([v.TYPE]), 1.0
            )
        pending, seen = [name], {name}
        while pending and gathered.coverage.hierarchy_cut:
            above = pending.pop()
            for below in self.subclass_edges.get(above, ()):
                if gathered.triples < plan.max_triples:
                    gathered.add(below, {(v.SUBCLASS_OF, above)})
                if below not in seen:
                    seen.add(below)
                    pending.append(below)

    def _forwards(self, nodes: set[str], predicates: set[str]) -> set[str]:
        gathered, coverage = self.gathered, self.gathered.coverage
        cut = {node for predicate in predicates for node in coverage.cut_outgoing.get(predicate, ())}
        lacking = {node for node in (nodes - coverage.expanded) | (nodes & cut) if not is_blank(node)}
        gathered.reopen(lacking, {*predicates, ANY}, incoming=False)
        done = self.fetcher.outgoing(lacking, self.plan.filters, 1.0, whole=predicates)
        coverage.expanded |= done
        coverage.typed |= done
        gathered.individuals |= self.extraction.neighbours(done)
        return {o for s in nodes for p, o in gathered.graph.get(s, ()) if p in predicates and isinstance(o, str)}

    def _backwards(self, nodes: set[str], predicates: set[str]) -> set[str]:
        gathered, named = self.gathered, {node for node in nodes if not is_blank(node)}
        room = max(0, self.plan.max_triples - gathered.triples) // len(nodes) // len(predicates)
        room = min(room, max(self.plan.max_fan_out, _MOST_INCOMING))
        gathered.reopen(named, predicates, incoming=True)
        reached = self.fetcher.incoming(named, self.plan.filters.narrowed(predicates), 1.0, limit=room)
        gathered.individuals |= reached
        return reached
