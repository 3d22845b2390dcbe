"""Where a user's own SPARQL runs: on triples of this machine, or on the endpoint. It sees no rule or filter."""

import re
from collections.abc import Mapping

from dllearn.graph.opening import is_instance
from dllearn.graph.sources import Sources
from extractors.files.serializing import is_valid_iri
from extractors.http.failures import MalformedError
from extractors.sources.local_graph import LocalGraph, graph_of
from extractors.sources.protocol import name_of
from extractors.sources.store import StoreSource
from extractors.store import engine
from reasoning.errors import InputError
from reasoning.model.terms import Literal, Term, is_blank
from reasoning.syntax.rdf.turtle import literal_text

__all__ = ["LocalGraph", "local_graph", "on_endpoint"]


def local_graph(sources: Sources) -> LocalGraph | None:
    """None for an endpoint."""
    if isinstance(sources.raw, StoreSource):
        return sources.raw.current()
    if not sources.in_memory and not is_instance(sources.raw, "extractors.sources.sparql", "SparqlSource"):
        raise InputError(f"{name_of(sources.raw)} cannot be queried. Use one store, one endpoint, or files.")
    return graph_of(sources.each) if sources.in_memory else None


def on_endpoint(sources: Sources, sparql: str) -> engine.Rows | bool:
    """As `LocalGraph.run` would give it. Only the prefixes that it uses without declaring them are put before it."""
    from extractors.http.as_written import form_of, keywords_of
    from extractors.sources.sparql import SparqlSource

    endpoint, form = sources.raw, form_of(sparql)
    assert isinstance(endpoint, SparqlSource)
    if form == "update":
        raise InputError("this is an update, and dllearn never writes to an endpoint")
    if form not in ("select", "ask"):
        raise InputError("only SELECT, ASK and CONSTRUCT queries are run")
    prefixes = _undeclared(keywords_of(sparql), sources.prefixes.namespaces)
    try:
        variables, rows = endpoint.select_as_written(
            "".join(f"PREFIX {each}: <{prefixes[each]}>\n" for each in prefixes) + sparql
        )
    except MalformedError as error:
        raise InputError(str(error)) from None
    if form == "ask":  # An older Virtuoso answers with a table of one cell, or of none.
        return bool(rows) and all(cell[0] not in ("0", "false") for cell in rows[0].values())
    variables = variables or sorted(set().union(*rows), key=lambda name: sparql.find(f"?{name}"))
    return [f"?{name}" for name in variables], [[_written(row.get(name, "")) for name in variables] for row in rows]


def _undeclared(words: str, known: Mapping[str, str]) -> dict[str, str]:
    used = set(re.findall(r"(?<![\w:?$-])((?:[^\W\d][\w.-]*)?):", words)) - set(
        re.findall(r"(?i)PREFIX\s*([\w.-]*):", words)
    )
    return {prefix: known[prefix] for prefix in sorted(used & known.keys()) if is_valid_iri(known[prefix])}


def _written(term: Term) -> str:
    return literal_text(term) if isinstance(term, Literal) else term and (term if is_blank(term) else f"<{term}>")
