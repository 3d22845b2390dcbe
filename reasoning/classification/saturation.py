"""Deriving all that lies above some concepts.

Consequences travel in sets and in rounds, so that the interpreter's set operations do most of the work. What a link
implies is derived once, and handed to all that have the link.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from reasoning.classification.rules import BOTTOM, TOP, Role, Rules
from reasoning.collector import collector_paused
from reasoning.errors import InputError

#: They take about 2 GB.
MAX_CONSEQUENCES = 40_000_000


class Saturation:
    def __init__(self, rules: Rules, assumed: Mapping[int, set[int]] | None = None) -> None:
        """`assumed` adds to the told rules."""
        self.rules, self._assumed = rules, assumed or {}
        self._room = MAX_CONSEQUENCES
        #: By concept that was asked about or is a filler: all above it.
        self.above: dict[int, set[int]] = {}
        self._closures: dict[int, frozenset[int]] = {}
        self._pending: dict[int, set[int]] = defaultdict(set)
        #: By link: what it implies, what of that is not handed on yet, and who has it.
        self._implied: dict[int, set[int]] = {}
        self._fresh: dict[int, set[int]] = defaultdict(set)
        self._holders: dict[int, list[int]] = defaultdict(list)
        self._links_into: dict[int, list[int]] = defaultdict(list)
        self._joinable, self._reachable = set(rules.joint), set(rules.reached)
        self._exclusive, self._looping = set(rules.disjoint), set(rules.loops)

    @collector_paused()
    def run(self, concepts: Iterable[int]) -> None:
        for concept in concepts:
            self._open(concept)
        while self._pending:
            batch, self._pending = self._pending, defaultdict(set)
            for concept, found in batch.items():
                self._add(concept, found)
            fresh, self._fresh = self._fresh, defaultdict(set)
            pending = self._pending
            for link, found in fresh.items():
                if found := self._closed(found) - self._implied[link]:
                    self._implied[link] |= found
                    for holder in self._holders[link]:
                        pending[holder] |= found

    def _spend(self, consequences: int) -> None:
        self._room -= consequences
        if self._room < 0:
            raise InputError(
                f"the ontology has more than {MAX_CONSEQUENCES:,} consequences, which is the "
                "built-in classifier's limit. Classify a module of it."
            )

    def _open(self, concept: int) -> None:
        if concept not in self.above:
            self.above[concept] = set()
            self._pending[concept] |= self._closed((concept, TOP))

    def _closed(self, concepts: Iterable[int]) -> set[int]:
        """Under the told rules."""
        closed: set[int] = set()
        for concept in concepts:
            if concept not in closed:
                closed |= self._closures.get(concept) or self._closure(concept)
        return closed

    def _closure(self, concept: int) -> frozenset[int]:
        found, pending = {concept}, [concept]
        while pending:
            each = pending.pop()
            for other in (*self.rules.told.get(each, ()), *self._assumed.get(each, ())):
                if other in found:
                    continue
                if other in self._closures:
                    found |= self._closures[other]
                else:
                    found.add(other)
                    pending.append(other)
        self._spend(len(found))
        closure = self._closures[concept] = frozenset(found)
        return closure

    def _add(self, concept: int, found: set[int]) -> None:
        """`found` is closed under the told rules."""
        rules, known, gained = self.rules, self.above[concept], set()
        links, implied, holders = rules.links, self._implied, self._holders
        while BOTTOM not in known and (new := found - known):
            known |= new
            gained |= new
            derived = self._joined(new, known)
            derived += [rules.link(rules.loops[each], concept) for each in new & self._looping]
            if any(len(group & known) > 1 for each in new & self._exclusive for group in rules.disjoint[each]):
                derived.append(BOTTOM)
            found = self._closed(each for each in derived if each not in known)
            for link in links.keys() & new:
                if link not in implied:
                    self._follow(link)
                holders[link].append(concept)
                found |= implied[link]
        self._spend(len(gained))
        if gained and concept in self._links_into:
            self._hand_back(gained, self._links_into[concept])

    def _joined(self, new: set[int], known: set[int]) -> list[int]:
        derived: list[int] = []
        for each in new & self._joinable:
            partners = self.rules.joint[each]
            if met := partners.keys() & known:
                derived += map(partners.__getitem__, met)
        return derived

    def _follow(self, link: int) -> None:
        filler = self.rules.links[link][1]
        self._implied[link] = set()
        self._open(filler)
        self._links_into[filler].append(link)
        self._hand_back(self.above[filler], [link])

    def _hand_back(self, gained: set[int], links: list[int]) -> None:
        """To the links into a filler: what follows from its having gained these concepts."""
        rules = self.rules
        by_role: dict[Role, list[int]] = defaultdict(list)
        for each in gained & self._reachable:
            for role, concept in rules.reached[each].items():
                by_role[role].append(concept)
        onward = [rules.links[each] for each in rules.links.keys() & gained] if rules.composed else []
        for link in links:
            role = rules.links[link][0]
            found = [concept for wider in by_role.keys() & rules.roles_above(role) for concept in by_role[wider]]
            if chains := rules.composed.get(role):
                found += [rules.link(whole, end) for second, end in onward for whole in chains.get(second, ())]
            if BOTTOM in gained:
                found.append(BOTTOM)
            if found:
                self._fresh[link].update(found)

    def reached_from(self, starts: Iterable[int]) -> set[int]:
        """The concepts that have an instance if the starts have."""
        found = set(starts)
        pending, links = list(found), self.rules.links
        while pending:
            fillers = {links[each][1] for each in links.keys() & self.above[pending.pop()]} - found
            found |= fillers
            pending += fillers
        return found
