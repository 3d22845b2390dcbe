"""For ranking on a source that cannot be asked: the fragment, with as many of the incoming links as it gives."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.memory import MemoryGraph
from dllearn.graph.protocol import Count, Expressions
from dllearn.graph.sampling import in_random_order
from extractors.sources.protocol import HUB, Source
from extractors.sources.several import incoming_from
from extractors.typing.kinds import is_link
from reasoning.model import expressions as e
from reasoning.model.terms import Tuples, is_blank

#: For one resource and predicate: how many incoming links are taken, and what a resource with more is taken to have.
_FAN_IN, _OF_A_HUB = 1000, 10_000
#: Of what points at the examples, how many are looked up: for one example and predicate, and in all.
_LOOKED_UP, _IN_ALL = 20, 200
#: For how many of the positives' neighbours the incoming links are asked.
_NEIGHBOURS = 100


@dataclass(frozen=True, eq=False)
class NearbyGraph(MemoryGraph):
    """Its counts are lower bounds."""

    #: The `r value a` that too many have to be listed.
    crowded: frozenset[e.ClassExpression]

    @classmethod
    def around(cls, fragment: Knowledge, source: Source, positives: Sequence[str], negatives: Sequence[str]) -> Self:
        settings, crowded = fragment.settings, set[e.ClassExpression]()
        triples: Tuples = defaultdict(set, {subject: set(tuples) for subject, tuples in fragment.triples.items()})

        def take_incoming(names: Iterable[str]) -> dict[tuple[str, str], list[str]]:
            found, subjects = incoming_from(source, sorted(names), settings.plan.filters, _FAN_IN), defaultdict(list)
            for subject, p, target in ((s, p, str(o)) for s, own in found.tuples.items() for p, o in own):
                if is_link(p) and not is_blank(subject):
                    triples[subject].add((p, target))
                    subjects[p, target].append(subject)
            hubs = (cut for cut in found.cut if cut.reason == HUB and cut.predicate)
            crowded.update(e.ObjectHasValue(e.ObjectProperty(cut.predicate or ""), cut.resource) for cut in hubs)
            return subjects

        if settings.looks_back and settings.plan.depth:
            pointing = take_incoming([*positives, *negatives])
            if settings.plan.depth > 1:
                shared = {p for p, _ in pointing if 2 * sum((p, x) in pointing for x in positives) > len(positives)}
                lists = sorted(
                    (in_random_order(own, 0) for key, own in sorted(pointing.items()) if key[0] in shared), key=len
                )
                behind = list(dict.fromkeys(name for own in lists for name in own[:_LOOKED_UP]))[:_IN_ALL]
                fresh = [name for name in behind if name not in fragment.triples]
                for subject, tuples in source.acquire(fresh, settings.plan.filters).tuples.items() if fresh else ():
                    triples[subject] |= tuples
                links = (each for x in (*positives, *negatives) for each in fragment.triples.get(x, ()))
                ahead = {o for p, o in links if is_link(p) and isinstance(o, str) and not is_blank(o)}
                take_incoming({*in_random_order(ahead, 0, _NEIGHBOURS), *behind})
        examples = fragment.examples.union(positives, negatives)
        known = replace(fragment, triples=dict(triples), examples=examples)
        return cls(fragment.sources, settings, known, frozenset(crowded))

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = 0) -> list[Count]:
        numbers = zip(expressions, self.count_exactly(expressions), strict=True)
        return [Count(_OF_A_HUB if each in self.crowded else number, is_exact=False) for each, number in numbers]
