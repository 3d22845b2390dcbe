"""Virtuoso, which serves DBpedia, and the ways round what it gets wrong. They do no harm on other servers.

It also cuts a long GET short without a word, and hangs on a direct POST, so queries are sent as forms. The queries that
users take away have to run on it too; reasoning/syntax/sparql/ says which forms they avoid.
"""

from collections.abc import Iterable

from extractors.dialects.dialect import Dialect
from reasoning.model import vocabulary as v
from reasoning.model.literals import canonical
from reasoning.model.terms import Literal, Row, Term
from reasoning.syntax.sparql.layout import Lines, subquery
from reasoning.syntax.sparql.terms import iri_ref

VIRTUOSO = Dialect(
    "virtuoso",
    signature=(("Server", "^Virtuoso"),),
    too_costly=("S1T00", "S1TAT", "SR171", "estimated execution time", "SP030.*Too many", "transitive temp memory"),
    partial_header=("X-SQL-State", "S1TAT"),
    row_cap_header="X-SPARQL-MaxRows",
)
#: The longest list of names that goes into a query. It refuses one of more than 4,094.
MOST_LISTED = 1500
#: The most rows that a query with ORDER BY and LIMIT may ask for, as it comes.
MOST_SORTED = 10_000
#: It finds nothing for a lone blank node in VALUES, so every list gets this further entry.
PADDING = "<urn:x-dllearn:nothing>"
_IS_FLOATING = f"isLiteral(?o) && DATATYPE(?o) IN (<{v.DOUBLE}>, <{v.FLOAT}>)"
#: What to select of a triple, and what to sort by. It rounds doubles to 6 digits, and their STR to 16; `exact_object`
#: puts them together again with what is left over.
EXACT_COLUMNS = (
    f"?s ?p ?o (IF({_IS_FLOATING}, STR(?o), ?none) AS ?text) (IF({_IS_FLOATING}, ?o - <{v.DOUBLE}>(STR(?o)), "
    "?none) AS ?rest)",
    "?s ?p ?o STR(?o) LANG(?o) DATATYPE(?o)",
)


def listed(variable: str, iris: Iterable[str]) -> str:
    return f"VALUES {variable} {{ {' '.join(map(iri_ref, iris))} {PADDING} }}"


def unplanned(condition: str) -> str:
    """It plans a query for each name that a condition lists, which takes seconds. IF hides them from it."""
    return f"IF({condition}, true, false)"


def limited(variable: str, lines: Lines, most: int, skipped: int = 0) -> Lines:
    """A subquery for so many matches. It loses a LIMIT with a DISTINCT below it, unless one lies between."""
    if any("SELECT DISTINCT" in line for line in lines):
        lines = subquery(variable, lines, "LIMIT 1000000000")
    return subquery(variable, lines, f"OFFSET {skipped} " * bool(skipped) + f"LIMIT {most}")


def first_of_all(variables: str, pattern: str) -> str:
    """A subquery that is answered once. With stale statistics, it may answer one that only has a LIMIT anew for each
    triple of the graph.
    """
    return f"{{ SELECT DISTINCT {variables} {{ {pattern} }} }}"


def is_named(variable: str) -> str:
    """A condition. Beside two OPTIONAL counts, a plain filter makes it give wrong individuals. And inside IF, it takes
    a blank node for an IRI.
    """
    return unplanned(f"isIRI({variable}) && !isBlank({variable})")


def sorted_for_paging(query: str, order: str) -> str:
    """As a subquery, because it refuses a sorted query whose OFFSET is large."""
    return f"{{ SELECT * WHERE {{ {{ {query} }} }} ORDER BY {order} }}"


def is_lasting(blank: str) -> bool:
    """Its blank nodes keep their labels from one reply to the next, and can be asked about."""
    return blank.startswith("_:nodeID://")


def exact_object(row: Row) -> Term:
    value, text, rest = row["o"], row.get("text"), row.get("rest")
    if not (isinstance(value, Literal) and isinstance(text, Literal) and text.lexical):
        return value
    try:
        number = float(text.lexical) + (
            float(rest.lexical) if isinstance(rest, Literal) and value.datatype == v.DOUBLE else 0
        )
    except ValueError:
        return value
    special = {"inf": "INF", "-inf": "-INF", "nan": "NaN"}
    return canonical(Literal(special.get(repr(number), repr(number)), value.datatype)) or value
