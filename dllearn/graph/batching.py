"""Many expressions in one query: how many go together, and the subquery of each."""

from dllearn.graph.protocol import Expressions
from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.syntax.sparql.layout import Lines, block, values
from reasoning.syntax.sparql.writer import SparqlWriter, is_anchored

#: The parts that take as much room in a query as so many plain conjuncts.
_Intricate = e.ObjectUnionOf | e.RestsOnAbsence | e.ObjectCardinality | e.DatatypeRestriction
_INTRICATE = 4


def in_batches(expressions: Expressions, room: int) -> list[list[e.ClassExpression]]:
    """A lone value takes little room, and a union, a negation, a count or a bound much. Virtuoso holds the memory of
    all branches at once, and can run out of it on a query with dozens of those, though it answers each alone.
    """
    found, left = list[list[e.ClassExpression]](), 0.0
    for each in expressions:
        intricate = sum(isinstance(part, _Intricate) for part in parts(each))
        size = 0.25 if isinstance(each, e.ObjectHasValue) else len(e.conjuncts(each)) + _INTRICATE * intricate
        if size > left:
            found.append([])
            left = room
        found[-1].append(each)
        left -= size
    return found


def can_be_cut(expression: e.ClassExpression) -> bool:
    """Beside a negation or a count, Virtuoso may apply a LIMIT too early, and so count too few."""
    tests = e.RestsOnAbsence | e.ObjectCardinality | e.DataCardinality
    return is_anchored(expression) and not any(isinstance(part, tests) for part in parts(expression))


def limited(x: str, lines: Lines, most: int) -> Lines:
    *opening, closing = block(f"SELECT DISTINCT {x} WHERE", lines)
    return block("", [*opening, f"{closing} LIMIT {most}"])


def covering(writer: SparqlWriter, expression: e.ClassExpression, x: str, iris: Lines, lateral: bool = False) -> Lines:
    """A subquery for those of the listed individuals that are instances."""
    lines = writer.pattern(expression, x, bound=True)
    if lateral and not any(isinstance(part, e.ObjectOneOf) for part in parts(expression)):  # That lists x again.
        lines = block("LATERAL", lines)
    return block("", block(f"SELECT DISTINCT {x} WHERE", values(x, iris) + lines))
