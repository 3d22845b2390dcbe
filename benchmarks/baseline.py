"""A plain learner over a graph in memory: the cheapest conjunction of up to three paths that all positives share."""

import math
from collections import defaultdict
from functools import cache, lru_cache
from heapq import nsmallest
from itertools import combinations

from reasoning.model import vocabulary as v
from reasoning.world.hierarchy import Hierarchy

#: Bits for each link and each name, and for a negative that is covered; and how many of the features are joined.
STEP, ERROR, JOINED = 2, 24, 15


class Baseline:
    """A feature is a path and its end. A class is the end of an rdf:type link."""

    def __init__(self, graph, typing=v.TYPE, subclass_of=v.SUBCLASS_OF):
        links = [(s, p, o) for s, tuples in graph.items() for p, o in tuples if isinstance(o, str)]
        above = cache(Hierarchy((s, o) for s, p, o in links if p == subclass_of).ancestors)
        self.links, self.typing = defaultdict(lambda: defaultdict(set)), typing
        self.instances = lru_cache(256)(self._instances)
        for s, p, o in links:
            for end in above(o) if p == typing else () if v.is_built_in(p) else (o,):
                self.links[s][p, 1].add(end)
                self.links[end][p, -1].add(s)

    def _instances(self, feature):
        *path, end = feature
        found = {end}
        for p, way in reversed(path):
            found = {x for y in found for x in self.links[y].get((p, -way), ())}
        return frozenset(found)

    def _near(self, x):
        return {(step, y) for step, ends in self.links[x].items() for y in ends if step != (self.typing, -1)}

    def _shared(self, positives):
        """Not the paths through a neighbour that all have, which says more than they do."""
        near = list(map(self._near, positives))
        common = set.intersection(*near)
        behind = (
            {(step, *rest) for step, y in own - common if step[0] != self.typing for rest in self._near(y)}
            for own in near
        )
        return common | set.intersection(*behind)

    def ranked(self, positives, negatives=()):
        """The instances of each answer, the cheapest first."""

        def cost(features):
            found = frozenset.intersection(*map(self.instances, features))
            bits = STEP * sum(map(len, features)) + ERROR * len(found.intersection(negatives))
            return bits + len(positives) * math.log2(len(found)), found

        shared = sorted(self._shared(positives), key=str)
        alone = sorted(shared, key=lambda each: cost((each,))[0])
        joined = dict.fromkeys(alone[:JOINED] + [each for each in alone if each[0][0] == self.typing])
        every = nsmallest(
            50, (cost(some) for size in (1, 2, 3) for some in combinations(joined, size)), lambda each: each[0]
        )
        return list(dict.fromkeys(found for _, found in every)) or [frozenset()]

    def after_replies(self, positives, meant, most):
        """It asks about a thing on which its two best answers differ."""
        marks = dict.fromkeys(positives, True)
        while True:
            best, *others = self.ranked(*([x for x in marks if marks[x] is side] for side in (True, False)))
            asked = next((min(differ) for each in others if (differ := (best ^ each) - marks.keys())), None)
            if asked is None or len(marks) == len(positives) + most:
                return best
            marks[asked] = asked in meant
