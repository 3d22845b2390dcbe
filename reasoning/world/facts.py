"""Assertions over interned individuals: what inference adds to, and the index is built from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from reasoning.model import expressions as e
from reasoning.model.literals import Value, value_of
from reasoning.model.terms import Literal
from reasoning.world.bitsets import Ints

NONE: Ints = np.zeros(0, np.int64)
_SHIFT = 32


def join(sources: Ints, targets: Ints) -> Ints:
    """A relation is a sorted array of distinct pairs, each packed into one integer."""
    return distinct((sources.astype(np.int64) << _SHIFT) | targets)


def split(pairs: Ints) -> tuple[Ints, Ints]:
    return pairs >> _SHIFT, pairs & ((1 << _SHIFT) - 1)


def distinct(*arrays: Ints) -> Ints:
    """The sorted union. Sorting is several times faster here than NumPy's hashing `unique`."""
    merged = np.sort(np.concatenate((NONE, *arrays)))
    return merged[np.concatenate(([True], merged[1:] != merged[:-1]))] if len(merged) else merged


@dataclass
class Facts:
    #: The individuals, by number.
    names: list[str]
    #: The number of each name. Names that owl:sameAs has merged share one.
    index: dict[str, int]
    #: By class: the members that it has in its own right, not through a subclass.
    members: dict[str, Ints] = field(default_factory=dict)
    #: By object property: pairs of individuals.
    links: dict[str, Ints] = field(default_factory=dict)
    #: By data property: pairs of an individual and a value.
    data: dict[str, Ints] = field(default_factory=dict)
    #: The distinct values, by number, and one spelling of each.
    values: list[Value] = field(default_factory=list)
    literals: list[Literal] = field(default_factory=list)
    value_index: dict[Value, int] = field(default_factory=dict)

    def numbers(self, names: Iterable[str]) -> Ints:
        return np.fromiter(map(self.index.__getitem__, names), np.int64)

    def intern(self, literal: Literal) -> int | None:
        """The number of the literal's value; None if it is ill-formed."""
        value = value_of(literal)
        if value is None:
            return None
        if value not in self.value_index:
            self.value_index[value] = len(self.values)
            self.values.append(value)
            self.literals.append(literal)
        return self.value_index[value]

    def pairs(self, role: e.ObjectPropertyExpression) -> tuple[Ints, Ints]:
        sources, targets = split(self.links.get(e.role_iri(role), NONE))
        return (targets, sources) if isinstance(role, e.ObjectInverseOf) else (sources, targets)


def grow(table: dict[str, Ints], key: str, more: Ints) -> bool:
    """Add to one entry of a table, and say whether anything was new."""
    before = table.get(key, NONE)
    after = distinct(before, more)
    if len(after) > len(before):
        table[key] = after
    return len(after) > len(before)
