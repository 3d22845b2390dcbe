"""A query with a column for some properties of the instances."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reasoning.model import expressions as e
from reasoning.model.terms import Literal
from reasoning.syntax.sparql.layout import block, subquery, union, values
from reasoning.syntax.sparql.terms import string
from reasoning.syntax.sparql.writer import SparqlWriter


class Column(NamedTuple):
    property: e.ObjectPropertyExpression | e.DataProperty
    title: str
    #: By `property value a`: the condition under which axioms give that value, without a triple.
    given: Mapping[e.ClassExpression, e.ClassExpression] = {}


def with_columns(expression: e.ClassExpression, columns: Sequence[Column], writer: SparqlWriter) -> str:
    """It has a row for each combination of an instance's values."""
    lines, variables = subquery("DISTINCT ?x", writer.instances(expression, "?x")), list[str]()
    for column in columns:
        variables.append(variable := _variable(column.title, variables))
        ways = [writer.values_of("?x", column.property, variable)]
        for fact, condition in column.given.items():
            (value,) = e.listed_values(fact)
            term = _literal(value, writer) if isinstance(value, Literal) else writer.name(value)
            ways.append([*subquery("DISTINCT ?x", writer.instances(condition, "?x")), *values(variable, [term])])
        lines += block("OPTIONAL", union(ways))
    return writer.query(f"SELECT DISTINCT ?x {' '.join(variables)}", lines)


def _literal(literal: Literal, writer: SparqlWriter) -> str:
    return string(literal.lexical) + (
        f"@{literal.language}" if literal.language else f"^^{writer.name(literal.datatype)}"
    )


def _variable(title: str, taken: Sequence[str]) -> str:
    """The writer's own are x, or a letter and a number."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    name = "?" + ("_".join(re.findall(r"[A-Za-z0-9]+", plain)) or "value")
    while name in taken or re.fullmatch(r"\?(x|[a-z][0-9]+)", name):
        name += "_"
    return name
