import pytest

from dllearn.learning.context import Context
from dllearn.learning.kernel.clock import Clock
from dllearn.learning.ranking.consensus import most_typical
from dllearn.learning.search_problem import SearchProblem
from reasoning.model import vocabulary as v
from tests.support.generated import EX, expression, world_of

POSITIVES, NEGATIVES = (tuple(f"{EX}{side}{number:02}" for number in range(50)) for side in "pn")
CORE = {*POSITIVES[:35], *NEGATIVES[:10]}
#: Lucky fits best, by way of examples that no other class has. The rest differ from Core in one example each.
CLASSES = {
    "Lucky": {*POSITIVES[14:], *NEGATIVES[40:]},
    "Core": CORE,
    **{f"Near{number}": CORE | {NEGATIVES[20 + number]} for number in range(6)},
}


def choose(classes=CLASSES, **options):
    triples = {(x, v.TYPE, EX + name) for name, members in classes.items() for x in members}
    triples |= {(x, v.TYPE, EX + "Any") for x in POSITIVES + NEGATIVES}
    context = Context(SearchProblem(world_of(triples), POSITIVES, NEGATIVES, **options), Clock(600), lambda best: None)
    ranked = sorted((context.candidate(expression(name)) for name in classes), key=context.rank)
    return ranked[0].expression, most_typical(ranked, context.problem, context.scoring, 50, 100).expression


def test_the_rule_that_most_others_agree_with_beats_a_lucky_one():
    assert choose() == (expression("Lucky"), expression("Core"))


@pytest.mark.parametrize("options", [{"noise": 0}, {"noise": 0.4}])
def test_no_vote_where_the_noise_is_given(options):
    first, chosen = choose(**options)
    assert chosen == first


def test_an_exact_rule_is_never_outvoted():
    assert choose({**CLASSES, "Exact": set(POSITIVES)})[1] == expression("Exact")
