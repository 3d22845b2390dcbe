"""Every tuned number of the rankings, with its unit and its origin. docs/search.md gives the formulas.

Limits on effort, such as how many candidates are kept or counted, are set by judgement, and named where they apply.
"""

from typing import NamedTuple

#: Bits for each constructor, before those of its names: the more often people mean one, the cheaper it is. "general" is
#: for a property that stands for several narrower ones. Origin: as for `Description`.
BITS = {"class": 1.5, "and": 2.0, "or": 3.5, "not": 3.0, "some": 2.5, "value": 2.5, "data": 4.5}
BITS |= {"only": 4.5, "min": 3.5, "max": 4.5, "inverse": 1.0, "general": 2.0}


class Description(NamedTuple):
    """For `learn` and `evaluate`, and the search of every workflow. Origin: shuffled cross-validation on four SML-Bench
    sets, and DBpedia problems drawn from the learner's own features; the vote, on further shuffles of those four sets.
    """

    #: What one bit of an expression counts for, and how much more for each further bit. A code that spells each name
    #: out overstates how many really different expressions there are, but long rules are seldom meant.
    weight: float = 0.35
    growth: float = 0.003
    #: Share of errors for each bit: a searched-for expression does that much worse on new examples than on its own.
    optimism: float = 0.0005
    #: Examples. Fewer than this were probably chosen with care, so fitting them counts for more.
    few_examples: int = 40
    #: Bits for each doubling of the number in `min` or `max`.
    number: float = 1.5
    #: Factor by which each exception at least multiplies the choices, so that more errors never come cheaper.
    least_choice: float = 1.05
    #: Bits for a missed positive, beyond naming it, where the negatives are drawn.
    missed: float = 6
    #: Bits by which an answer may be dearer than the cheapest that fits as well, and still win by being narrower.
    near: float = 8
    #: Examples. People do not pick at random, so more than this say no more about how narrow the class is.
    most_evidence: int = 20
    #: In the vote: bits that halve a rule's say; bits by which the winner may be dearer than the cheapest; and the
    #: share of the examples on which a rule has to agree more with the vote, for each step of its length.
    vote_halving: float = 8.0
    vote_slack: float = 10.0
    vote_price: float = 0.001


class Odds(NamedTuple):
    """For dialogues. Origin: judgement, tried on dialogues about the 12 DBpedia targets. No other data tested it."""

    #: Bits for a name, and for an example that is judged wrongly.
    name: float = 2.0
    error: float = 24.0
    #: Factor on the bits of `not`, `only` and `max`, which may rest on missing data.
    absence: float = 2
    #: Examples: the most that count as evidence of a narrow class, and what a lone one counts as. Everything has some
    #: trait of its own, so one example says little more than what kind of thing is meant.
    most_evidence: int = 6
    lone_evidence: float = 0.3
    #: Bits that halve an answer's say in choosing a question.
    halving: float = 2.5


class Merit(NamedTuple):
    """For `suggest`. Origin: judgement, by a model's reading of definitions for DBpedia classes, real and planted."""

    #: Shares: the precision and the recall of a recommended definition, and the recall of a necessary condition.
    good: float = 0.8
    necessary: float = 0.9
    #: Share of other members up to which a superclass only stands in for the class.
    stand_in: float = 0.05
    #: For each step of length: so much F1, or as much as so many members are worth, if that is more.
    step: float = 0.002
    step_members: float = 0.25
    #: F1 for each `or`, and for each restriction that only asks for some literal.
    alternative: float = 0.025
    bare_data: float = 0.025
    #: F1 for beginning with no class; for naming only superclasses; and for needing a closed world.
    no_class: float = 0.004
    circular: float = 0.06
    closed_world: float = 0.1


class Steering(NamedTuple):
    """What a search tries next; it ranks no answer. Origin: judgement, tried on the learner's benchmarks."""

    #: Bits that it is worth to tell the positives from the negatives perfectly, when expressions compete for a place in
    #: a table; or one bit for every so many examples, if that is more.
    contrast: float = 20
    examples_a_bit: int = 100
    #: Factor by which the precise front dislikes a covered negative, and the general one a missed positive: with noise,
    #: and without.
    bias: float = 3
    exact_bias: float = 1000
    #: Bits of an expression, and of its description, past the best's from which it is taken to overfit.
    larger: float = 15
    worse: float = 8
    #: Share of an expression's bits that counts while no answer fits well enough.
    leniency: float = 0.25
    #: CELOE's heuristic, in points of the score: for each expansion, for a point gained, and for each refinement.
    expansion_penalty: float = 0.05
    gain_bonus: float = 0.3
    refinement_penalty: float = 0.0001


DESCRIPTION, ODDS, MERIT, STEERING = Description(), Odds(), Merit(), Steering()
