"""Every tuned number of the rankings, with its unit and its origin. docs/search.md gives the formulas.

Limits on effort, such as how many candidates are kept or counted, are set by judgement, and named where they apply.
"""

from typing import NamedTuple

from dllearn.graph.protocol import Count

#: Bits for each constructor, before those of its names: the more often people mean one, the cheaper it is. "general" is
#: for a property that stands for several narrower ones. Origin: as for `Description`.
BITS = {"class": 1.5, "and": 2.0, "or": 3.5, "not": 3.0, "some": 2.5, "value": 2.5, "data": 4.5}
BITS |= {"only": 4.5, "min": 3.5, "max": 4.5, "inverse": 1.0, "general": 2.0, "listed": 1.5}


class Description(NamedTuple):
    """For the search of every workflow, and for a labelled sample. Origin: shuffled cross-validation on the eight noisy
    sets of the benchmarks, on other shuffles than those reported; and DBpedia problems drawn from our own features.
    """

    #: What one bit of an expression counts for, and how much more for each further bit. A code that spells each name
    #: out overstates how many really different expressions there are, but long rules are seldom meant.
    weight: float = 0.45
    growth: float = 0.003
    #: Share of errors for each bit: a searched-for expression does that much worse on new examples than on its own.
    optimism: float = 0.002
    #: Examples. Fewer than this were probably chosen with care, so fitting them counts for more.
    few_examples: int = 40
    #: Examples on each side from which they are a labelled sample, though they are fewer than that.
    few_on_a_side: int = 12
    #: Bits for asking for exactly one number or date, where there are more than so many: it is mostly a coincidence.
    equality: float = 3
    few_values: int = 3
    #: Bits for each doubling of the number in `min` or `max`.
    number: float = 1.5
    #: Factor by which each exception at least multiplies the choices, so that more errors never come cheaper.
    least_choice: float = 1.05
    #: Bits by which an answer may be dearer than the cheapest that fits as well, and still win by being narrower.
    near: float = 8
    #: Bits for each step of length, for an answer that the search could not see and so has not priced.
    step: float = 4
    #: In the vote: bits that halve a rule's say; bits by which the winner may be dearer than the cheapest; and the
    #: share of the examples on which a rule has to agree more with the vote, for each step of its length.
    vote_halving: float = 8.0
    vote_slack: float = 10.0
    vote_price: float = 0.0005
    #: The share of a rule's errors that is priced by entropy in the vote, which credits one that is sure of one side.
    vote_entropy: float = 0.5
    #: Examples for each bit of a rule, by which its precision is drawn towards the share of the positives.
    shrinkage: float = 0.3
    #: Bits that a rule has to tell of the labels for each of its own; in shuffled labels the search finds nearly that.
    chance: float = 2 / 3
    #: Bits that are added to its own for that, since even one class is now and then lucky.
    luck: float = 2


#: Bits for each trait of an answer; traits.py says what has it. Origin: `python -m benchmarks.fitting`, on fresh draws
#: from every other question of QALD and LC-QuAD in the test data, starting from prices set by judgement.
PRICES = {"class": 1.1, "general": 1.4, "bare": 3.4, "value": 1.4, "some": 1.6, "inverse": 0.8, "back": 1.7}
PRICES |= {"choice": 0.6, "and": 3.0, "unnamed": 4.0, "count": 4.0, "literal": 3.9, "bound": 2.5, "or": 5.9, "far": 1.5}
PRICES |= {"other way": 2.3}
#: Those that the questions are too few to fit. Origin: judgement.
JUDGED = {"absence": 5.0, "missing": 12.0, "upper": 6.0, "lone": 5.0, "missed": 32.0, "wrong": 24.0}
JUDGED |= {"nothing else": 2.0, "unanchored": 4.0, "famous": 1.0, "number": 1.5, "alias": 4.0, "listed": 2.0}


class Odds(NamedTuple):
    """For chosen examples, and for answers that fit a sample equally well."""

    #: Examples that do not count as evidence of a narrow class, since people ask about large classes more often.
    #: Origin of these three: as for `PRICES`.
    discount: float = 1.4
    #: Powers of an answer's own odds, and of its expected F1 against the rivals, in its confidence.
    own: float = 1.2
    agreement: float = 2.6
    #: Examples: the most that count as evidence, since people do not pick at random; and what a lone one counts as.
    #: Origin of these and all below: judgement.
    most_evidence: int = 20
    lone_evidence: float = 0.3
    #: Bits by which a narrowing of what the positives alone favour may be dearer than another answer, and come first.
    steadiness: float = 6.0
    #: Incoming links of the least known positive at which they begin to count as famous, and at which they fully do;
    #: and the share of the evidence that is then lost, since a famous thing is named whatever the size of its class.
    known: int = 32
    famous: int = 128
    fame_discount: float = 1 / 3
    #: Bits for each property that the examples have only because they are well described.
    described: float = 2.0
    #: Alternatives: the most that `PRICES` were fitted on. Positives for each value of a longer set, from which all
    #: but two of its values are only "listed", provided that there are more positives than count as evidence.
    few_alternatives: int = 3
    holders: int = 3
    #: How many negatives count as near misses, at most.
    most_near: int = 5
    #: Instances that are assumed where the source does not count: of `inverse r value a`, of `r value a`, of a class
    #: or any other restriction, and of all else. Then factors: for a further link, for a further condition, and for a
    #: count that stopped at its cap.
    sizes: tuple[int, int, int, int] = (30, 300, 10_000, 1_000_000)
    behind_a_link: float = 3
    narrowed: float = 0.7
    capped: float = 4
    #: The confidence below which an answer is called doubtful; and the share of the odds that makes a question open.
    sure: float = 0.9
    open: float = 0.02
    #: Instances. A window in which fewer were found says little, since a server's order is not random.
    fewest_in_a_window: int = 100

    def likely(self, count: Count) -> float:
        """The instances that a count suggests."""
        if count.is_exact:
            return count.number
        return max(count.number, self.fewest_in_a_window) * count.reach * (self.capped if count.is_open else 1)


class Merit(NamedTuple):
    """For `suggest`. Origin: judgement, by a model's reading of definitions for DBpedia classes, real and planted."""

    #: Shares: the precision and the recall of a recommended definition, and the recall of a necessary condition.
    good: float = 0.8
    necessary: float = 0.9
    #: Share of other members up to which a superclass only stands in for the class.
    stand_in: float = 0.05
    #: Share of a superclass's other members that a definition may keep, and still say more than the superclass.
    kept: float = 0.8
    #: For each step of length: so much F1, or as much as so many members are worth, if that is more.
    step: float = 0.002
    step_members: float = 0.25
    #: F1 for each `or`; for an inexact definition that begins with no class; and for needing a closed world.
    alternative: float = 0.025
    no_class: float = 0.004
    #: F1 for going out and back by one property, as in "has a field that Aristotle has".
    roundabout: float = 0.1
    closed_world: float = 0.1


class Steering(NamedTuple):
    """What a search tries next; it ranks no answer. Origin: judgement, tried on the learner's benchmarks."""

    #: Bits that it is worth to tell the positives from the negatives perfectly, when expressions compete for a place in
    #: a table; or one bit for every so many examples, if that is more.
    contrast: float = 20
    examples_a_bit: int = 100
    #: Bits for an error, in the key of the beam that counts errors.
    error: float = 3
    #: What each bit of an expression counts for in addition, when the plainest good ones are picked to look ahead from.
    plainness: float = 0.7
    #: Steps of length by which an expression may be longer than an exact answer, on the way to a shorter one.
    detour: int = 4
    #: CELOE's heuristic, in points of the score: for each expansion, for a point gained, and for each refinement.
    expansion_penalty: float = 0.05
    gain_bonus: float = 0.3
    refinement_penalty: float = 0.0001


DESCRIPTION, ODDS, MERIT, STEERING = Description(), Odds(), Merit(), Steering()
