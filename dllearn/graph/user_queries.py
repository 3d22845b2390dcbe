"""Where a user's own SPARQL runs: on triples of this machine, or on the endpoint. It sees no rule or filter."""

import re

from dllearn.graph.sources import Sources
from extractors.files.serializing import is_valid_iri
from extractors.sources.protocol import name_of
from extractors.sources.sparql import SparqlSource
from extractors.sources.store import LocalGraph, StoreSource, graph_of
from extractors.store import engine
from reasoning.errors import InputError
from reasoning.model.terms import Literal, Term, is_blank
from reasoning.syntax.rdf.turtle import literal_text

__all__ = ["LocalGraph", "local_graph", "mentions", "on_endpoint"]


def local_graph(sources: Sources) -> LocalGraph | None:
    """None for an endpoint."""
    if isinstance(sources.raw, StoreSource):
        return sources.raw.current()
    if not sources.in_memory and not isinstance(sources.raw, SparqlSource):
        raise InputError(f"{name_of(sources.raw)} cannot be queried. Use one store, one endpoint, or files.")
    return graph_of(sources.each) if sources.in_memory else None


def mentions(graph: LocalGraph, iri: str) -> bool:
    return is_valid_iri(iri) and bool(graph.run(f"ASK {{ {{ ?s <{iri}> ?o }} UNION {{ ?s ?p <{iri}> }} }}", {}))


def on_endpoint(sources: Sources, sparql: str, prefixes: dict[str, str], is_ask: bool) -> engine.Rows | bool:
    """As `LocalGraph.run` would give it."""
    endpoint = sources.raw
    assert isinstance(endpoint, SparqlSource)
    undeclared = (each for each in prefixes if not re.search(rf"(?i)PREFIX\s*{re.escape(each)}:", sparql))
    text = "".join(f"PREFIX {each}: <{prefixes[each]}>\n" for each in undeclared) + sparql
    if is_ask:
        return endpoint.ask(text)
    names = engine.variables_of(sparql, prefixes)
    return names, [[_written(row.get(name[1:], "")) for name in names] for row in endpoint.select_as_asked(text)]


def _written(term: Term) -> str:
    return literal_text(term) if isinstance(term, Literal) else term and (term if is_blank(term) else f"<{term}>")
