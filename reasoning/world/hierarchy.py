"""A hierarchy of names. It may have cycles, and be of any depth."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

#: In steps.
NEAR = 64


def reachable(starts: Iterable[str], edges: Mapping[str, Iterable[str]]) -> set[str]:
    """The starts and everything that the edges lead to from them."""
    found = set(starts)
    pending = list(found)
    while pending:
        for other in edges.get(pending.pop(), ()):
            if other not in found:
                found.add(other)
                pending.append(other)
    return found


class Hierarchy:
    def __init__(self, edges: Iterable[tuple[str, str]] = ()) -> None:
        """Each edge is (child, parent)."""
        parents, children = defaultdict(list), defaultdict(list)
        for child, parent in sorted(set(edges)):
            if child != parent:
                parents[child].append(parent)
                children[parent].append(child)
        self._parents, self._children = dict(parents), dict(children)

    def parents(self, name: str) -> list[str]:
        return self._parents.get(name, [])

    def children(self, name: str) -> list[str]:
        return self._children.get(name, [])

    def ancestors(self, *names: str) -> set[str]:
        """The names themselves too."""
        return reachable(names, self._parents)

    def near_ancestors(self, *names: str) -> set[str]:
        """For work that is done for each of them. No hierarchy that people have made is cut short by this."""
        found = level = set(names)
        for _ in range(NEAR):
            if not (level := {parent for name in level for parent in self.parents(name)} - found):
                break
            found |= level
        return found

    def descendants(self, *names: str) -> set[str]:
        """The names themselves too."""
        return reachable(names, self._children)

    def subsumes(self, general: str, specific: str) -> bool:
        return general in self.ancestors(specific)
