"""What the positives share, alone and joined by `and` for as long as that raises the odds."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from dllearn.learning.language import Language
from dllearn.learning.propose.shared_features import Shared
from dllearn.learning.ranking.odds import SLACK, Hypotheses, Hypothesis, by_cost
from dllearn.learning.ranking.traits import bits_of, looks_back, with_values_freed
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, order, ordered
from reasoning.model.value_sets import as_unions, is_value_set
from reasoning.world.subsumption import subsumes

#: How many features of each kind are weighed alone. A widening is a path through one neighbour that all positives have,
#: which says less than that neighbour itself.
_KINDS, _VALUES, _PATHS, _WIDENINGS, _OTHERS, _LONG_SETS = 4, 80, 36, 4, 10, 4
#: How many times as many are looked at to choose them.
_LOOKED_AT = 5
#: Beside a search through a labelled sample: how many backward features are tested, and by what share of the examples
#: one has to favour the positives to be weighed.
_BACKWARD, _CONTRAST = 8, 0.4
#: In each round: how many answers are narrowed, and how many further conditions are counted for them in all.
_ROUNDS = ((6, 10), (2, 4), (1, 2))
#: How many classes are tried before an answer, or behind its link.
_CLASSES = 2
#: A bound alone, or a wide class, is costly to count. They are tried if the best has so many instances an example.
_WIDE = 30


@dataclass(frozen=True)
class Conjunctions:
    shared: Shared
    hypotheses: Hypotheses
    language: Language

    def propose(self) -> None:
        hypotheses, shared = self.hypotheses, self.shared
        paths = shared.paths.shared
        deep = [
            each for each in paths if isinstance(each, e.ObjectSomeValuesFrom) and not isinstance(each.filler, e.Class)
        ]
        values: list[e.ClassExpression] = [each for each in paths if isinstance(each, e.ObjectHasValue)]
        values += [each for each in shared.others if isinstance(each, e.DataHasValue)]
        others = (paths.keys() | shared.others) - {*deep, *values} - self._with_wider_classes()
        features = [
            *self._cheapest(values, _VALUES),
            *self._cheapest([each for each in deep if paths[each] > 1], _PATHS),
            *self._cheapest([each for each in deep if paths[each] == 1], _WIDENINGS),
        ]
        long = {each for each in others if "listed" in hypotheses.pricing.traits(each)}
        others_tried = [*self._cheapest(others - long, _OTHERS), *self._cheapest(long, _LONG_SETS)]
        classes = self._classes[:_KINDS]
        # One walk down the hierarchies serves them all.
        hypotheses.graph.below([*features, *classes, *map(with_values_freed, [*others_tried, *shared.bounds])])
        self._weigh([e.THING, *features])
        self._weigh([*classes, *filter(self._may_win, others_tried)], SLACK / 2)
        best = by_cost(hypotheses.weighed.values())[:1]
        if not any(each.is_exact and each.size < _WIDE * len(hypotheses.examples) for each in best):
            wider = [each for each in shared.classes if each not in classes][:_KINDS]
            self._weigh([*wider, *self._cheapest(shared.bounds, _OTHERS)], SLACK / 2)
        for seeds, conditions in _ROUNDS if "and" in self.language else ():
            self._narrow(seeds, conditions, [*features, *others_tried, *shared.bounds])

    def propose_backward(self) -> None:
        """For a labelled sample: only what a search of the fragment cannot see, and what narrows that."""
        shared, positives = self.shared, len(self.hypotheses.problem.positives)
        features = [*shared.paths.shared, *shared.others]
        tested = self.hypotheses.tested(self._cheapest(filter(looks_back, features), _BACKWARD))
        if telling := [
            each.expression
            for each in tested
            if each.covers[:positives].mean() - each.covers[positives:].mean() >= _CONTRAST
        ]:
            self._weigh([*telling, *self._classes[:_CLASSES]], math.inf)
            forward = self._cheapest((each for each in features if not looks_back(each)), 2 * _OTHERS)
            for seeds, conditions in _ROUNDS[1:] if "and" in self.language else ():
                self._narrow(seeds, conditions, [*telling, *forward, *shared.bounds])

    @property
    def _classes(self) -> list[e.Class]:
        """Those that have no shared subclass, and are no mere alias."""
        pricing = self.hypotheses.pricing
        narrowest = [each for each in self.shared.classes if each.iri not in pricing.general | pricing.aliases]
        return narrowest or self.shared.classes[:1]

    def _with_wider_classes(self) -> set[e.ClassExpression]:
        """The `r some A` for which a subclass of A holds of as many neighbours."""
        paths, hierarchy = self.shared.paths.shared, self.hypotheses.problem.world.schema.classes
        typed = [
            (each, each.filler.iri)
            for each in paths
            if isinstance(each, e.ObjectSomeValuesFrom) and isinstance(each.filler, e.Class)
        ]
        wider = (
            (e.refilled(each, e.Class(name)), paths[each])
            for each, own in typed
            for name in hierarchy.near_ancestors(own)
            if not hierarchy.subsumes(own, name)
        )
        return {each for each, passed in wider if paths.get(each) == passed}

    def _may_win(self, feature: e.ClassExpression) -> bool:
        """Alone. `r some Thing` has all the instances of the other features of `r`, and `r some A` a good part."""
        hypotheses, size = self.hypotheses, float(len(self.hypotheses.problem.positives))
        if isinstance(feature, e.ObjectSomeValuesFrom) and not is_value_set(feature):
            alike = (each for each in hypotheses.weighed.values() if _link(each.expression) == feature.property)
            size = max([size, *(each.size / (1 if feature.filler == e.THING else 2) for each in alike)])
        least = bits_of(hypotheses.pricing.traits(feature)) + hypotheses.evidence * math.log2(size)
        return least <= hypotheses.least_cost + SLACK / 2

    def narrow_by(self, found: list[e.ClassExpression]) -> None:
        """Weighs what a search has found against the negatives: alone, after a class, and as a further condition."""
        found = list(dict.fromkeys(map(self.language.with_sets, found)))
        self._weigh(found, SLACK / 2)
        if found and "and" in self.language:
            self._narrow(2, 4, [part for each in found for part in (each, *ordered(e.conjuncts(each)))])

    def _weigh(self, expressions: Iterable[e.ClassExpression], slack: float = SLACK) -> None:
        self.hypotheses.weigh(map(self.hypotheses.problem.joined, expressions), slack)

    def _cheapest(self, features: Iterable[e.ClassExpression], most: int) -> list[e.ClassExpression]:
        """Before any is counted. A path through few neighbours is likely to have few instances; and so is a feature
        that few have among the individuals at hand.
        """
        world, pricing = self.hypotheses.problem.world, self.hypotheses.pricing
        costs = {
            each: bits_of(pricing.traits(each)) + math.log2(self.shared.paths.shared.get(each, 1)) for each in features
        }
        ranked = sorted(costs, key=lambda each: (round(costs[each], 9), order(as_unions(each))))[: _LOOKED_AT * most]
        for each in ranked if ranked[most:] else ():
            seen = 0 if looks_back(each) else int(world.evaluator.flags(each).sum())
            costs[each] += math.log2(max(1, seen / len(self.hypotheses.examples)))
        return sorted(ranked, key=lambda each: round(costs[each], 9))[:most]

    def _narrow(self, seeds: int, conditions: int, features: list[e.ClassExpression]) -> None:
        """A rejected example narrows what the positives favour before it replaces it, so such answers are seeds too."""
        hypotheses = self.hypotheses
        weighed = [each for each in by_cost(hypotheses.weighed.values()) if not hypotheses.is_redundant(each)]
        weighed = [each for each in weighed if each.cost_without_negatives <= weighed[0].cost + SLACK]
        favoured = sorted(weighed, key=lambda each: each.cost_without_negatives)
        chosen = list(dict.fromkeys([*weighed[:seeds], *favoured[: 1 + seeds // 2]]))
        leaders = *chosen[:1], *favoured[:1]
        pairs = {
            e.conjunction(seed.expression, each): (seed, each)
            for seed in reversed(chosen)
            for each in features
            if (seed in leaders or each not in self.shared.bounds) and self._may_narrow(seed, each)
        }

        def promise(each: Hypothesis) -> float:
            """Its cost if the condition kept a share of the instances that grows with its own size."""
            seed, feature = pairs[each.expression]
            alone = hypotheses.weighed.get(feature)
            kept = min(0.5, (alone.size / 100_000) ** 0.25) if alone else 0.5
            return bits_of(each.traits) + each.evidence * math.log2(max(each.size, seed.size * kept, 1))

        # Nothing is tested that would cost too much even if only the positives were its instances.
        room = hypotheses.least_cost + SLACK / 2 - hypotheses.evidence * math.log2(len(hypotheses.problem.positives))
        untested = pairs.keys() - hypotheses.weighed.keys()
        fresh = hypotheses.tested(each for each in untested if bits_of(hypotheses.pricing.traits(each)) <= room)
        longer = [each.expression for each in sorted(fresh, key=promise)[:conditions]]
        mending = (each for each in fresh if pairs[each.expression][0] is favoured[0] and each.is_exact)
        longer += [each.expression for each in islice(mending, 0 if favoured[0].is_exact else 3)]
        longer += [each for seed in chosen for each in self._after_a_class(seed)]
        longer += [each for seed in chosen[: 1 + seeds // 2] for each in self._with_a_class_inside(seed.expression)]
        self._weigh(longer, SLACK / 2)

    def _may_narrow(self, seed: Hypothesis, feature: e.ClassExpression) -> bool:
        """A backward feature that was not weighed is asked about only where a negative has to be ruled out. And a class
        behind a link that the seed follows already belongs inside that condition.
        """
        world, links = self.hypotheses.problem.world, set(map(_link, e.conjuncts(seed.expression)))
        if seed.is_exact and feature not in self.hypotheses.weighed and looks_back(feature):
            return False
        if (
            isinstance(feature, e.ObjectSomeValuesFrom)
            and isinstance(feature.filler, e.Class)
            and feature.property in links
        ):
            return False
        return not subsumes(feature, seed.expression, world) and not subsumes(seed.expression, feature, world)

    def _after_a_class(self, seed: Hypothesis) -> Iterator[e.ClassExpression]:
        problem, weighed = self.hypotheses.problem, self.hypotheses.weighed
        own = [each for each in e.conjuncts(seed.expression) if isinstance(each, e.Class)]
        classes = [each for each in self._classes if problem.joined(each) in weighed]
        for each in sorted(classes, key=lambda each: weighed[problem.joined(each)].size)[:_CLASSES]:
            if not subsumes(each, seed.expression, problem.world):
                wider = {one for one in own if subsumes(one, each, problem.world)}
                yield e.conjunction(each, *e.conjuncts(seed.expression) - wider)

    def _with_a_class_inside(self, expression: e.ClassExpression) -> Iterator[e.ClassExpression]:
        paths, hierarchy = self.shared.paths.shared, self.hypotheses.problem.world.schema.classes
        for part in ordered(e.conjuncts(expression)):
            if isinstance(part, e.ObjectSomeValuesFrom) and paths.get(part, 0) > 1 and individuals_in(part):
                behind = (each for each in paths if isinstance(each, e.ObjectSomeValuesFrom))
                classes = [
                    (each.filler, paths[each])
                    for each in behind
                    if each.property == part.property and isinstance(each.filler, e.Class)
                ]
                if isinstance(part.property, e.ObjectInverseOf):  # These are classes in their own right: the commonest.
                    classes.sort(key=lambda pair: -pair[1])
                else:
                    classes.sort(key=lambda pair: -len(hierarchy.near_ancestors(pair[0].iri)))
                classes.sort(key=lambda pair: pair[0].iri in self.hypotheses.pricing.aliases)
                for named, _ in classes[:_CLASSES]:
                    inner = e.refilled(part, e.conjunction(named, part.filler))
                    yield e.conjunction(inner, *e.conjuncts(expression) - {part})


def _link(feature: e.ClassExpression) -> object:
    """The property that it begins with. A value set counts as a union, which has none."""
    return getattr(as_unions(feature), "property", None)
