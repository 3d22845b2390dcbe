"""Names that only stand for another: Wikipedia's redirects in DBpedia, and the items that Wikidata has merged."""

import re
from collections.abc import Iterable, Sequence

from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Source
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_writable
from reasoning.syntax.prefixes import WELL_KNOWN

#: For each graph: what its names look like, and the predicate that leads from one to its target.
_KINDS = (
    (re.compile(r"https?://([a-z-]+\.)?dbpedia\.org/resource/.+"), WELL_KNOWN["dbo"] + "wikiPageRedirects"),
    (re.compile(re.escape(WELL_KNOWN["wd"]) + "[QL][0-9]+"), v.SAME_AS),
)
_MOST_STEPS = 5


class Redirects:
    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources, self._next = sources, dict[str, str]()

    def targets(self, names: Iterable[str]) -> dict[str, str]:
        """By name: where its redirects end. A name that has none, or whose redirects go in a circle, is its own."""
        found = {name: name for name in names}
        for _ in range(_MOST_STEPS):
            self._ask(set(found.values()) - self._next.keys())
            before, found = found, {name: self._next[end] for name, end in found.items()}
            if found == before:
                break
        return {name: end if self._next.get(end) == end else name for name, end in found.items()}

    def _ask(self, names: set[str]) -> None:
        found = {name: set[str]() for name in names}
        for form, predicate in _KINDS:
            own = sorted(name for name in names if form.fullmatch(name) and is_writable(name))
            for source in self._sources if own else ():
                tuples = source.acquire(own, EVERYTHING.narrowed([predicate])).tuples
                for name in own:
                    found[name] |= {o for _, o in tuples.get(name, ()) if isinstance(o, str) and form.fullmatch(o)}
        self._next |= {name: min(ends) if len(ends) == 1 else name for name, ends in found.items()}
