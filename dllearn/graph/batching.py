"""Many expressions in one query: how many go together, and which are alike in what they cost."""

from collections.abc import Callable, Hashable, Iterable

from dllearn.graph.schema import SchemaReader
from reasoning.model import expressions as e
from reasoning.model.structure import parts
from reasoning.model.value_sets import further_alternatives

#: The parts that take as much room in a query as so many plain conjuncts.
_Intricate = (
    e.ObjectUnionOf | e.ObjectOneOf | e.DataOneOf | e.RestsOnAbsence | e.ObjectCardinality | e.DatatypeRestriction
)
_INTRICATE = 4
#: And a lone value as much as this. Virtuoso takes over a second to compile 64 counts, and cannot compile 72.
_VALUE = 0.65
#: How many classes and values one query lists.
_LISTED = 3000


def in_batches(
    expressions: Iterable[e.ClassExpression], room: int, load: Callable[[e.ClassExpression], float] = lambda _: 0
) -> list[list[e.ClassExpression]]:
    """A lone value takes little room, and a union, a negation, a count or a bound much. Virtuoso holds the memory of
    all branches at once, and can run out of it on a query with dozens of those, though it answers each alone.

    `load` is the share of a query's time that one is known to need.
    """
    found, left = list[list[e.ClassExpression]](), 0.0
    for each in expressions:
        intricate = sum(isinstance(part, _Intricate) for part in parts(each))
        size = _VALUE if isinstance(each, e.ObjectHasValue) else len(e.conjuncts(each)) + _INTRICATE * intricate
        if (size := max(size, room * load(each))) > left:
            found.append([])
            left = room
        found[-1].append(each)
        left -= size
    return found


def listing_load(expression: e.ClassExpression, schema: SchemaReader) -> float:
    """For `in_batches`: a server takes its time over each class and each value of a set that a query lists."""
    return (schema.listed_in(expression) + sum(map(further_alternatives, parts(expression)))) / _LISTED


def shape(expression: e.ClassExpression) -> Hashable:
    """Its constructors, classes and properties. A server that fails on one would fail on others of its shape."""
    if isinstance(expression, e.ObjectHasValue):
        return expression
    return frozenset(
        part if isinstance(part, e.Class | e.ObjectProperty | e.DataProperty) else type(part)
        for part in parts(expression)
    )
