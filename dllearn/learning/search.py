"""One search, from a problem to its answers in order."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock, OutOfTimeError
from dllearn.learning.kernel.tables import Tables
from dllearn.learning.problem import Problem
from dllearn.learning.propose.auto import search_auto, width_of
from dllearn.learning.propose.celoe import search_celoe
from dllearn.learning.ranking.consensus import most_typical
from dllearn.learning.ranking.description_length import Candidate
from dllearn.learning.simplify.rewrites import simplified
from dllearn.learning.simplify.variants import centred, narrowings, rivals
from dllearn.task.options import Algorithm
from reasoning.collector import collector_paused
from reasoning.model import expressions as e
from reasoning.model.structure import length, names_in, order, parts
from reasoning.syntax.sparql.writer import is_anchored

#: Gives the number of instances that each expression has in the whole source, or None where that is not known.
Count = Callable[[Sequence[e.ClassExpression]], list[int | None]]

#: The share of the time limit that is left for simplifying, and the most that this needs, in seconds.
_FINISH_SHARE, _FINISH_SECONDS = 0.15, 0.4
#: How many equally fitting answers are counted on the source, and as many narrower ones.
_CONTENDERS = 12
#: And how many bits more than the cheapest they may have.
_NEAR_BITS = 8
#: People do not pick examples at random, so more of them than this say no more about how narrow the class is.
_MOST_EVIDENCE = 20


class Search:
    def __init__(
        self,
        problem: Problem,
        time_limit: float,
        on_best: Callable[[Candidate], None] = lambda candidate: None,
        tracing: bool = False,
    ) -> None:
        import_module("scipy.sparse")  # Loading it is no part of the time limit.
        self.problem, self.time_limit = problem, time_limit
        self.clock = Clock(time_limit - min(_FINISH_SHARE * time_limit, _FINISH_SECONDS))
        self.context = Context(problem, self.clock, on_best, tracing)
        self.stopped = "interrupted"
        self.seconds = 0.0
        #: The instances in the whole source, for the answers that were counted.
        self.counts: dict[e.ClassExpression, int] = {}
        self._finished: dict[e.ClassExpression, Candidate] = {}
        self._additions: list[Candidate] = []
        #: The examples that the answer covers, where a vote has chosen another than the shortest description.
        self._voted: bytes | None = None

    def start_from(self, earlier: "Search") -> None:
        """Keep the answers of a search over less knowledge, as far as they are still sound."""
        for expression in [earlier.context.best.expression, *earlier._finished]:
            if self.context.is_sound(expression):
                self.context.found(self.context.candidate(expression), None)

    @collector_paused()
    def run(self, algorithm: Algorithm, wanted: int, passes: int | None = None) -> None:
        """After a KeyboardInterrupt too, `answers` gives the best so far.

        With few `passes`, `auto` ends early, and at the same point on every machine.
        """
        try:
            self.stopped = (
                (search_celoe(self.context) if algorithm == "celoe" else search_auto(self.context, passes))
                if self.context.positives
                else "converged"
            )
        except OutOfTimeError:
            self.stopped = "time_limit"
        finally:
            self.clock.seconds = max(0.98 * self.time_limit, self.clock.elapsed + 0.02 * self.time_limit)
            with suppress(OutOfTimeError):
                self._finish(wanted)
            self.seconds = self.clock.elapsed

    def _finish(self, wanted: int) -> None:
        context, finished = self.context, self._finished
        ranked = context.ranked()
        if (typical := most_typical(ranked, context)) is not ranked[0]:
            typical = centred(simplified(typical, context), context)
            finished[typical.expression], self._voted = typical, typical.extension
            ranked = sorted([typical, *ranked], key=self._rank)
        tables = Tables(replace(width_of(0, context), cuts=0), self.clock)
        for number, candidate in enumerate(ranked[: 20 + 6 * wanted]):
            candidate = centred(simplified(candidate, context), context)
            is_new = candidate.expression not in finished
            finished[candidate.expression] = candidate
            self.clock.tick()
            if len(finished) > 8 + 2 * wanted:
                break
            if is_new and number < 8 and candidate.score == ranked[0].score:
                for rival in list(rivals(candidate, context, tables)):
                    rival = centred(simplified(rival, context), context)
                    finished[rival.expression] = rival
                    self.clock.tick()
        if self.problem.noise != 0:
            leaders = sorted(finished.values(), key=self._rank)
            for candidate in [
                each
                for each in leaders[:3]
                if each.score == leaders[0].score and each.bits <= leaders[0].bits + _NEAR_BITS
            ]:
                self._additions += [
                    each for each in narrowings(candidate, context, tables) if not self._repeats(each.expression)
                ]

    def _rank(self, candidate: Candidate) -> tuple[bool, object]:
        return candidate.extension != self._voted, self.context.rank(candidate)

    def _repeats(self, expression: e.ClassExpression) -> bool:
        """Whether it joins a class with one of its own superclasses."""
        hierarchy = self.problem.world.schema.classes
        for part in parts(expression):
            named = (
                [each.iri for each in part.operands if isinstance(each, e.Class)]
                if isinstance(part, e.ObjectIntersectionOf)
                else []
            )
            if any(hierarchy.subsumes(one, other) for one in named for other in named if one != other):
                return True
        return False

    def answers(self, wanted: int, count: Count | None = None) -> list[e.ClassExpression]:
        """Best first. With `count`, the source's numbers choose among those that fit equally."""
        context = self.context
        ranked = sorted(self._finished.values(), key=self._rank) or [context.best]
        ranked = self._without_wider_twins(ranked)
        equals = [each for each in ranked if each.score == ranked[0].score]
        if count is not None and self.context.positives:
            ranked = self._by_counts(equals, count) + ranked
        found: dict[e.ClassExpression, None] = {}
        seen: set[object] = set()
        for candidate in ranked:
            answer = self.joined(candidate.expression)
            marks = set(self._marks(answer, candidate))
            if not marks & seen and (candidate.covered or not found):
                found[answer] = None
                seen |= marks
            if len(found) == wanted:
                break
        return list(found)

    def contenders(self, wanted: int) -> list[e.ClassExpression]:
        """For a judge who can see more than the examples: the answers, narrower ones, and the best shorter ones."""
        answers, others = self.answers(wanted), [each.expression for each in self._additions[:wanted]]
        shortest = length(answers[0])
        for candidate in self.context.ranked():
            if candidate.length < shortest:
                shortest = candidate.length
                others.append(centred(candidate, self.context).expression)
        return list(dict.fromkeys([*answers, *map(self.joined, others)]))

    def _without_wider_twins(self, ranked: list[Candidate]) -> list[Candidate]:
        """Leave out what only has a superclass or a superproperty in place of another's name, to no effect."""
        schema = self.problem.world.schema
        groups: dict[tuple[bytes, int], list[tuple[set[str], set[str]]]] = defaultdict(list)
        for each in ranked:
            names = names_in(each.expression)
            groups[each.extension, each.length].append(
                (names, schema.classes.ancestors(*names) | schema.properties.ancestors(*names))
            )

        def is_wider(candidate: Candidate) -> bool:
            names = names_in(candidate.expression)
            above = schema.classes.ancestors(*names) | schema.properties.ancestors(*names)
            return any(
                len(others) == len(names) and above < theirs
                for others, theirs in groups[candidate.extension, candidate.length]
            )

        return [each for each in ranked if not is_wider(each)]

    def _marks(self, answer: e.ClassExpression, candidate: Candidate) -> Iterator[object]:
        """Two answers that share a mark do not really differ."""
        world = self.problem.world
        yield frozenset(names_in(answer)), candidate.extension
        if world.coverage is None or answer in self.counts:
            yield world.evaluator.bits(answer).tobytes(), self.counts.get(answer) if world.coverage else None

    def _by_counts(self, equals: list[Candidate], count: Count) -> list[Candidate]:
        """The examples are likelier to have been picked from a narrow class than from a wide one that holds it."""
        by_length, shortest = self.problem.noise == 0, length(self.joined(equals[0].expression))
        near = (
            each
            for each in equals
            if (
                length(self.joined(each.expression)) <= shortest
                if by_length
                else each.bits <= equals[0].bits + _NEAR_BITS
            )
        )
        contenders = list(near)[:_CONTENDERS]
        contenders += [each for each in dict.fromkeys(self._additions) if each not in contenders][:_CONTENDERS]
        whole = self.problem.world.coverage is None
        # Counting what has no anchor would go through the whole source.
        countable = {
            each: answer for each in contenders if is_anchored(answer := self.joined(each.expression)) or whole
        }
        if len(contenders) > 1:
            numbers = count(list(countable.values()))
            self.counts = {each: number for each, number in zip(countable.values(), numbers, strict=True) if number}

        def cost(candidate: Candidate) -> tuple[float, str]:
            evidence = min(candidate.covered, _MOST_EVIDENCE) * math.log2(self.counts[countable[candidate]])
            return round(candidate.bits + evidence, 9), order(candidate.expression)

        counted = sorted((each for each, answer in countable.items() if answer in self.counts), key=cost)
        # An addition stays only where it has earned the lead; below that it is a repetition of a shorter answer.
        return [each for number, each in enumerate(counted) if number == 0 or each in equals]

    def joined(self, expression: e.ClassExpression) -> e.ClassExpression:
        """With the start class, less what the expression's own classes imply."""
        hierarchy = self.problem.world.schema.classes
        implied = hierarchy.ancestors(*(each.iri for each in e.conjuncts(expression) if isinstance(each, e.Class)))
        start = [
            each
            for each in e.conjuncts(self.problem.start_class)
            if not (isinstance(each, e.Class) and each.iri in implied)
        ]
        return e.conjunction(expression, *start)

    def is_shortest(self, answer: e.ClassExpression) -> bool:
        """For an answer that fits perfectly: whether it is proven that nothing shorter in the language does."""
        return length(answer) <= self.context.none_perfect_to + 1
