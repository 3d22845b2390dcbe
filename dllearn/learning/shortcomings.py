"""What a reader has to be told of the best answer's fit: that none can be exact, or that this one means little."""

from collections.abc import Iterator

from dllearn.learning.checking import Checked
from dllearn.learning.context import Impasse
from dllearn.learning.propose.separation import DEEPEST
from dllearn.learning.ranking.description_length import measured
from dllearn.learning.search import Search
from dllearn.problem.problem import Problem
from dllearn.task.options import Measure
from reasoning.model.expressions import THING, RestsOnAbsence, listed_values
from reasoning.model.structure import parts

MEASURE_NAMES: dict[Measure, str] = {"accuracy": "accuracy", "balanced_accuracy": "balanced accuracy", "f1": "F1"}
#: The fewest values that make a list, and the share of the examples that it takes.
_LIST, _LISTED_SHARE = 4, 0.75


def trivial_answer(problem: Problem, measure: Measure) -> tuple[str, float]:
    """The better of Thing and Nothing, in words, and its score."""
    sides = len(problem.positives), len(problem.negatives)
    everything, nothing = measured(measure, *sides, *sides), measured(measure, 0, 0, *sides)
    return (
        ("taking every example for positive", everything)
        if everything >= nothing
        else ("taking none for positive", nothing)
    )


def impasse_of(best: Checked, problem: Problem, search: Search) -> Impasse | None:
    """The search's, unless the answer has got round it by incoming links that only the source has. Under a person's
    constraints, the search has not seen the whole problem.
    """
    impasse = search.context.impasse
    if not impasse or problem.constraints or len(best.covered ^ set(problem.positives)) < impasse.errors:
        return None
    return None if impasse.positive in best.covered and impasse.negative not in best.covered else impasse


def shortcomings(best: Checked, problem: Problem, search: Search) -> Iterator[str]:
    if not problem.negatives:
        return
    if impasse := impasse_of(best, problem, search):
        yield _no_exact_answer(impasse, problem, search)
    elif search.context.is_too_deep and best.covered != set(problem.positives):
        yield f"a positive and a negative are alike for {DEEPEST} links, and an exact fit is not sought beyond that"
    measure, scoring = search.problem.measure, search.context.scoring
    covered, wrong = (len(best.covered.intersection(side)) for side in (problem.positives, problem.negatives))
    score, (trivial, least) = scoring.score(covered, wrong), trivial_answer(problem, measure)
    if score <= least + 1e-9:
        figure = f"{MEASURE_NAMES[measure]} {score:.3f}" + (
            f", against {least:.3f}" if best.expression != THING else ""
        )
        yield f"the best answer is no better than {trivial} ({figure})"
    elif _lists_examples(best, problem):
        yield "the best answer does little more than list the examples, so it says little of any others"
    elif scoring.has_many_examples and scoring.is_chance(covered, wrong, search.bits(best.expression)):
        yield (
            "the best answer is no better than chance: an expression of its size would fit shuffled labels as well. "
            "`dllearn evaluate` shows whether it predicts anything."
        )


def _lists_examples(best: Checked, problem: Problem) -> bool:
    """Whether it names nearly as many values as there are positives, or negatives that it could exclude by them."""
    inside = list(parts(best.expression))
    named, excludes = (
        sum(len(listed_values(each)) for each in inside),
        any(isinstance(each, RestsOnAbsence) for each in inside),
    )
    examples = min(len(problem.positives), len(problem.negatives)) if excludes else len(problem.positives)
    return named >= max(_LIST, _LISTED_SHARE * examples)


def _no_exact_answer(impasse: Impasse, problem: Problem, search: Search) -> str:
    positive, negative = (each and problem.workspace.prefixes.shorten(each) for each in impasse[:2])
    if impasse.are_alike:
        cause = f"the positive {positive} cannot be told from the negative {negative}"
    else:
        covering = f"the positive {positive}" if positive else "all positives"
        cause = f"whatever covers {covering} also covers {f'the negative {negative}' if negative else 'a negative'}"
    where = "this language and fragment" if problem.knowledge.world.coverage else "this language"
    most, language = 1 - impasse.errors / len(problem.examples), search.problem.language
    may_look_back = search.problem.is_partial or (
        "inverse" in language and language.backward_links and not impasse.are_alike
    )
    hint = " Listing `inverse` in learner.constructors follows more incoming links." if may_look_back else ""
    return f"no expression in {where} fits exactly: {cause}. The accuracy can be {most:.1%} at most.{hint}"
