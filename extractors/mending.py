"""Fetching what a fragment lacks for one expression to be judged rightly on some individuals."""

from collections.abc import Mapping

from extractors.extractor import Extraction
from extractors.roles import is_link
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_blank
from reasoning.world.schema import Schema


def mend(
    extraction: Extraction,
    schema: Schema,
    expression: e.ClassExpression,
    individuals: set[str],
    subclass_edges: Mapping[str, set[str]],
) -> bool:
    """Follow the expression's own paths, past the fan-out budget. Says whether the fragment grew.

    `subclass_edges` are the source's subclasses by class, which a bounded walk upwards may not have reached.
    """
    gathered = extraction.gathered
    before = gathered.triples
    _Mender(extraction, schema, subclass_edges).follow(expression, individuals)
    extraction.fetch_schema()
    return gathered.triples > before


class _Mender:
    def __init__(self, extraction: Extraction, schema: Schema, subclass_edges: Mapping[str, set[str]]) -> None:
        self.fetcher, self.plan, self.gathered = extraction.fetcher, extraction.plan, extraction.gathered
        self.schema, self.subclass_edges = schema, subclass_edges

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
                premises = self.schema.premises(prop.iri if isinstance(prop, e.DataProperty) else e.role_iri(prop))
                backwards = isinstance(prop, e.ObjectInverseOf)
                reached = self._backwards(nodes, premises) if backwards or self.plan.owl else set()
                reached |= self._forwards(nodes, premises) if self.plan.owl or not backwards else set()
                if isinstance(expression, e.ObjectQuantifier):
                    self.follow(expression.filler, reached)

    def _classes(self, name: str, nodes: set[str]) -> None:
        gathered, plan = self.gathered, self.plan
        # At the `owl` level a domain, a range or a definition can give a class by any link.
        wanted = plan.filters if plan.owl else plan.filters.narrowed([v.TYPE])
        held = gathered.coverage.expanded if plan.owl else gathered.coverage.typed
        gathered.coverage.typed |= self.fetcher.outgoing(nodes - held, wanted, 1.0)
        if plan.owl:
            self.fetcher.incoming(nodes, plan.filters, 1.0)
            gathered.individuals |= {
                s for s, tuples in gathered.graph.items() if any(o in nodes and is_link(p) for p, o in tuples)
            }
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
        lacking = (nodes - coverage.expanded) | (nodes & cut)
        done = self.fetcher.outgoing(lacking, self.plan.filters.narrowed(predicates), 1.0, thin=False)
        for predicate in predicates:
            coverage.cut_outgoing.get(predicate, set()).difference_update(done)
        gathered.cut -= {
            each
            for each in gathered.cut
            if each.resource in done and each.predicate in predicates and not each.incoming
        }
        reached = {o for s in nodes for p, o in gathered.graph.get(s, ()) if p in predicates and isinstance(o, str)}
        gathered.individuals |= reached
        return {each for each in reached if not is_blank(each)}

    def _backwards(self, nodes: set[str], predicates: set[str]) -> set[str]:
        gathered = self.gathered
        room = max(0, self.plan.max_triples - gathered.triples) // len(nodes) // len(predicates)
        reached = self.fetcher.incoming(nodes, self.plan.filters.narrowed(predicates), 1.0, limit=room)
        gathered.individuals |= reached
        return reached
