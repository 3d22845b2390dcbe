"""What the `owl` level derives of a property, as a path over the stated links."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from reasoning.model import expressions as e
from reasoning.model.property_paths import Chain, Either, Path, Repeated, Step
from reasoning.model.structure import ordered
from reasoning.world.bitsets import Ints
from reasoning.world.facts import Facts, join
from reasoning.world.schema import Role, Schema


class RolePaths:
    def __init__(self, schema: Schema, stated: Collection[str]) -> None:
        """`stated` are the properties that have links or values of their own."""
        self._schema, self._stated = schema, stated
        self._chains: dict[Role, list[tuple[Role, ...]]] = defaultdict(list)
        for chain, role in schema.chains:
            self._chains[role].append(chain)
            self._chains[e.inverse(role)].append(tuple(map(e.inverse, reversed(chain))))

    def below(self, role: Role) -> set[Role]:
        """Those whose links are all links of the role, itself too."""
        found, pending = {role}, [role]
        while pending:
            own = pending.pop()
            children: Iterable[Role] = map(e.ObjectProperty, self._schema.properties.children(e.role_iri(own)))
            children = map(e.inverse, children) if isinstance(own, e.ObjectInverseOf) else children
            fresh = {*children, *(chain[0] for chain in self._chains.get(own, ()) if len(chain) == 1)} - found
            found |= fresh
            pending += fresh
        return found

    def path(self, role: Role, above: frozenset[Role] = frozenset()) -> Path | None:
        """None if nothing is stated that could give it a link. It is complete for the chains that OWL 2 DL allows."""
        below = ordered(self.below(role))
        stated = (each for each in below if e.role_iri(each) in self._stated)
        ways: list[Path | None] = [Step(e.role_iri(each), isinstance(each, e.ObjectInverseOf)) for each in stated]
        if role in above:
            return _either(ways)
        same = frozenset(each for each in below if role in self.below(each))
        before, after, is_transitive = list[Path | None](), list[Path | None](), False

        def along(chain: tuple[Role, ...]) -> Path | None:
            own = [self.path(each, above | same) for each in chain]
            return _chain(own) if all(own) else None

        for each in below:
            for chain in (chain for chain in self._chains.get(each, ()) if len(chain) > 1):
                if each not in same:
                    ways.append(self.path(each, above | same))
                elif len(chain) == 2 and same.issuperset(chain):
                    is_transitive = True
                elif chain[0] in same:
                    after.append(along(chain[1:]))
                elif chain[-1] in same:
                    before.append(along(chain[:-1]))
                else:
                    ways.append(along(chain))
        if (core := _either(ways)) is None:
            return None
        first, last = ((own := _either(each)) and Repeated(own, 0) for each in (before, after))
        whole = _chain([first, core, last])
        return Repeated(whole, 1) if is_transitive else whole


def _either(paths: Iterable[Path | None]) -> Path | None:
    own = tuple(dict.fromkeys(filter(None, paths)))
    return Either(own) if own[1:] else next(iter(own), None)


def _chain(paths: Iterable[Path | None]) -> Path:
    own = tuple(filter(None, paths))
    return Chain(own) if own[1:] else own[0]


def links_along(path: Path, facts: Facts) -> Ints:
    """The pairs of individuals that it connects."""
    from scipy import sparse

    size = len(facts.names)

    def matrix(part: Path) -> Any:
        match part:
            case Step(predicate, is_inverse):
                ends = facts.pairs(e.ObjectProperty(predicate))[:: -1 if is_inverse else 1]
                return sparse.csr_array((np.ones(len(ends[0]), np.bool_), ends), shape=(size, size))
            case Repeated(inner, least):
                found = matrix(inner)
                while (more := found + found @ found).nnz > found.nnz:
                    found = more
                return found if least else found + sparse.csr_array(sparse.identity(size, np.bool_))
        found, *others = map(matrix, part.paths)
        for each in others:
            found = found + each if isinstance(part, Either) else found @ each
        return found

    rows, columns = matrix(path).nonzero()
    return join(rows, columns.astype(np.int64))
