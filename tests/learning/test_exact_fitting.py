"""Exact fitting and the proof of shortness, against every extension that a language has on a small graph."""

import random
from dataclasses import replace
from itertools import combinations, product

import pytest

import dllearn
from dllearn.learning.kernel.bisimulation import colours
from dllearn.learning.language import Language
from dllearn.learning.propose import bounded_fitting
from dllearn.learning.propose.bounded_fitting import BoundedFitting
from dllearn.learning.propose.exact_fitting import ExactFitting
from dllearn.learning.propose.vertex_cover import least_cover
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from tests.support.generated import EX, world_of
from tests.support.posed import context_of

WORDS = ("and", "or", "not", "some", "only", "min", "max", "value", "data", "inverse")


class Small:
    """A random graph, language and examples. A set of nodes is a whole number."""

    def __init__(self, seed, size, examples, words=None):
        rng = self.rng = random.Random(seed)
        self.words = words or {each for each in WORDS if rng.random() < (0.2 if each in WORDS[-3:] else 0.65)}
        self.nodes, self.all = range(size), (1 << size) - 1
        self.classes = {name: self.some_of(rng.choice([0, 0.3, 0.5])) for name in "AB"}
        self.links = {name: [self.some_of(rng.choice([0, 1.2, 2.5]) / size) for _ in self.nodes] for name in "rs"}
        self.numbers = [self.some_of(0.25) & 7 for _ in self.nodes]
        names = [f"{EX}i{x}" for x in self.nodes]
        triples = {(x, v.TYPE, v.OWL + "NamedIndividual") for x in names}
        for x, y in product(self.nodes, repeat=2):
            triples |= {(names[x], v.TYPE, EX + name) for name, own in self.classes.items() if own >> x & 1}
            triples |= {(names[x], EX + name, names[y]) for name, own in self.links.items() if own[x] >> y & 1}
            triples |= {(names[x], EX + "d", Literal(str(y), v.INTEGER))} if self.numbers[x] >> y & 1 else set()
        self.world, self.names, chosen = world_of(triples), names, rng.sample(self.nodes, examples)
        self.examples = sum(1 << x for x in chosen)
        self.label(sum(1 << x for x in chosen[: examples // 2]))

    def label(self, positives):
        self.positives = positives
        sides = (
            tuple(self.names[x] for x in self.nodes if each >> x & 1) for each in (positives, self.examples ^ positives)
        )
        self.context = context_of(SearchProblem(self.world, *sides, Language(frozenset(self.words)), noise=0))

    def some_of(self, share):
        return sum(1 << x for x in self.nodes if self.rng.random() < share)

    def those(self, test, values):
        return sum(1 << x for x in self.nodes if test(values[x]))

    def errors(self, extension):
        return ((extension & self.examples) ^ self.positives).bit_count()

    def roles(self):
        """Each with its length."""
        for own in self.links.values():
            yield own, 1
            if "inverse" in self.words:
                yield [self.those(lambda each, y=y: each >> y & 1, own) for y in self.nodes], 2

    def atoms(self):
        """Each with its length."""
        yield from ((each, 1) for each in (self.all, 0, *self.classes.values()))
        valued = [*self.roles()] * ("value" in self.words) + [(self.numbers, 1)] * ("data" in self.words)
        for own, size in valued:
            has_sets = "or" in self.words and ("some" in self.words or own is self.numbers)
            for values in (each for n in range(1, 5 if has_sets else 2) for each in combinations(self.nodes, n)):
                listed = sum(1 << x for x in values)
                yield self.those(lambda each, listed=listed: each & listed, own), size + 2 * len(values)
        for low, high in combinations(range(4), 2) if "data" in self.words else ():
            inside = (1 << high) - (1 << low)
            yield self.those(lambda each, inside=inside: each & inside, self.numbers), 3
            if "only" in self.words and any(each & inside for each in self.numbers):
                yield self.those(lambda each, inside=inside: not each & ~inside, self.numbers), 3

    def around(self, filler):
        """What one constructor makes of it, each with the length that this adds."""
        made = [("not", self.all ^ filler, 1)]
        for own, size in self.roles():
            counts = [(each & filler).bit_count() for each in own]
            made += [("some", self.those(bool, counts), size + 1)]
            made += [("only", self.those(lambda each: not each & ~filler, own), size + 1)]
            for number in range(1, max(counts) + 1):
                enough = self.those(number.__le__, counts)
                made += [("min", enough, size + 2), ("max", self.all ^ enough, size + 2)]
        return [(extension, size) for word, extension, size in made if word in self.words]

    def lengths(self, longest):
        """By extension: the length of its shortest expression."""
        found, waiting = {}, {}
        for extension, size in self.atoms():
            waiting.setdefault(size, set()).add(extension)
        while waiting and (size := min(waiting)) <= longest:
            for extension in waiting.pop(size) - found.keys():
                found[extension], made = size, self.around(extension)
                made += [(extension & other, own + 1) for other, own in found.items() if "and" in self.words]
                made += [(extension | other, own + 1) for other, own in found.items() if "or" in self.words]
                for other, more in made:
                    if other not in found:
                        waiting.setdefault(size + more, set()).add(other)
        return found


def test_an_exact_fit_is_found_if_there_is_one_and_else_the_ceiling_is_right():
    met = set()
    for seed in range(300):
        small = Small(seed, 7, 2 + seed % 5)
        context, extensions = small.context, small.lengths(1000)
        ExactFitting(context).run()
        fewest, best, impasse = min(map(small.errors, extensions)), context.best, context.impasse
        errors = context.positives - best.covered + best.wrong
        assert context.language.can_say(best.expression), seed
        assert (errors == 0, impasse is None) == (fewest == 0, fewest == 0), seed
        if impasse:
            assert 0 < impasse.errors <= fewest, seed
            assert impasse.errors == errors or not {"and", "or"} <= small.words, seed
        if impasse and impasse.positive:
            positive, negative = (int(each[len(EX) + 1 :]) for each in impasse[:2])
            assert all(each >> negative & 1 for each in extensions if each >> positive & 1), seed
        met.add(impasse and (bool(impasse.positive), min(2, impasse.errors)))
    assert met == {None, (True, 1), (True, 2), (False, 1)}


@pytest.mark.parametrize("listed", [0, 3000])
def test_bounded_fitting_finds_the_least_length(monkeypatch, listed):
    """With little listed, nearly all is sought from the top down."""
    monkeypatch.setattr(bounded_fitting, "_LISTED", listed)
    found = []
    for seed in range(36):
        small = Small(seed, 10, 10, None if seed % 2 else {*WORDS[:5], *[WORDS[5 + seed // 2 % 5]] * (seed % 4 > 0)})
        lengths = {extension: size for extension, size in small.lengths(12).items() if 0 < extension < small.all}
        for extension in list(lengths)[:: -max(1, len(lengths) // 5)][:3]:
            small.label(extension)
            context = small.context
            ExactFitting(context).run()
            # It has to refute all below the least length, and to find that itself.
            context.best = replace(context.best, length=lengths[extension] + 1)
            BoundedFitting(context).run()
            assert (context.best.score, context.best.length) == (1, lengths[extension]), seed
            assert context.none_perfect_to == lengths[extension] - 1, seed
            found.append(lengths[extension])
    assert sum(each >= 9 for each in found) > 30


def test_nodes_of_one_colour_are_in_the_same_extensions():
    pairs = 0
    for seed in range(100):
        small = Small(seed, 7, 7)
        own, extensions = colours(small.context.root, small.context.clock), small.lengths(1000)
        for x, y in (pair for pair in combinations(small.nodes, 2) if own[pair[0]] == own[pair[1]]):
            assert all(each >> x & 1 == each >> y & 1 for each in extensions), seed
            pairs += 1
    assert pairs > 10


@pytest.mark.parametrize("seed", range(20))
def test_the_least_cover_is_a_cover_and_none_is_lighter(seed):
    rng = random.Random(seed)
    left, right = ({x: rng.randint(1, 4) for x in range(4)} for _ in range(2))
    edges = rng.sample(list(product(left, right)), seed % 8)
    ones, others = least_cover(left, right, edges)

    def weight(ones):
        return sum(left[x] for x in ones) + sum(right[y] for y in {y for x, y in edges if x not in ones})

    assert all(x in ones or y in others for x, y in edges)
    lightest = min(weight(each) for size in range(5) for each in combinations(left, size))
    assert sum(left[x] for x in ones) + sum(right[y] for y in others) == lightest


def test_what_lies_past_the_edge_of_a_fragment_tells_nothing_apart(turtle):

    source = turtle(":p :r :a . :a :r :b . :b :r :c . :n :r :x . :x :r :y .")
    keys = {"source": source, "positive": ":p", "negative": ":n", "learner": {"noise": 0, "constructors": WORDS[:7]}}
    assert dllearn.learn(**keys, fragment={"depth": 2}).search["best_possible_accuracy"] == 0.5
    assert dllearn.learn(**keys, fragment={"depth": 3}).best.accuracy == 1
