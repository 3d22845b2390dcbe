"""Cross-validation."""

import math
import statistics
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

from dllearn.graph.sampling import in_random_order
from dllearn.jobs.spreading import Crew, spread
from dllearn.learning.language import language_of
from dllearn.learning.learner import groundwork, ranked
from dllearn.learning.ranking.description_length import measured
from dllearn.learning.ranking.traits import looks_back
from dllearn.learning.search import Outcome, Search
from dllearn.learning.search_problem import SearchProblem, search_problem
from dllearn.learning.shortcomings import MEASURE_NAMES, trivial_answer
from dllearn.problem.from_task import problem_of
from dllearn.problem.problem import Problem
from dllearn.results import html as h
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.task.options import Measure
from dllearn.task.schema import LearnerKeys
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from extractors.http.deadline import SEARCHING
from reasoning.errors import DllearnError, InputError
from reasoning.model.expressions import ClassExpression
from reasoning.model.structure import length
from reasoning.syntax.manchester.writer import manchester

#: In seconds of search.
_WORTH_SPREADING = 6
MEASURES = ("accuracy", "balanced_accuracy", "precision", "recall", "f1", "train_accuracy", "length", "seconds")


@dataclass(frozen=True)
class Evaluation(Saved):
    """The fields are those of `dllearn evaluate --json`."""

    #: For each repeat and fold: the answer, its `test` examples, why the search `stopped`, and the measures. All but
    #: `train_accuracy` are of the test.
    folds: list[dict[str, Any]]
    mean: dict[str, float]
    #: The standard deviation over the folds.
    spread: dict[str, float]
    inference: str
    fragment: dict[str, Any]
    warnings: list[str]

    def _repr_html_(self) -> h.Markup:
        keys = ("accuracy", "f1", "train_accuracy", "length")
        rows = [(f"{row['repeat'] + 1}.{row['fold'] + 1}", row, row["manchester"]) for row in self.folds]
        rows += [("mean", self.mean, ""), ("spread", self.spread, "")]
        cells = [(name, *(f"{row[key]:.3g}" for key in keys), h.tag("code", text)) for name, row, text in rows]
        columns = ("fold", "accuracy", "F1", "training", "length", "class expression")
        return h.tag("div", h.table(columns, cells), h.notes(self.warnings))


def evaluate(
    task: TaskLike = None,
    *,
    source: Any = None,
    positive: Any = None,
    negative: Any = None,
    folds: int | None = None,
    repeats: int = 1,
    shuffle: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Evaluation:
    """Stratified cross-validation of `learn`, with 5 folds unless told otherwise. The task is given as for `learn`.

    The positives and the negatives are each put in order, and example i goes to fold i mod `folds`. The order is that
    of their IRIs, or with `shuffle` (the default for several repeats) one drawn from `learner.seed`.
    """
    loaded = load_task(task, source, positive, negative, keys)
    folds = (loaded.draft.folds or 5) if folds is None else folds
    shuffle = repeats > 1 if shuffle is None else shuffle
    if folds < 2 or repeats < 1:
        raise InputError("cross-validation needs at least 2 folds and 1 repeat")
    if repeats > 1 and not shuffle:
        raise InputError("repeats would all be the same without shuffling")
    with open_workspace(loaded, progress) as workspace:
        posed = problem_of(workspace, "evaluate")
        problem, learner = search_problem(posed, language_of(posed)), workspace.task.learner
        if folds > (fewest := min(len(problem.positives), len(problem.negatives))):
            raise InputError(
                f"{folds} folds need at least {folds} positive and {folds} negative examples; "
                f"one side has {fewest}. Lower `folds` (--folds)."
            )
        if posed.drawn:
            workspace.warn(
                "the negatives were drawn from the source by all the positives, and some may belong: "
                "the figures are only a guide"
            )
        tests: list[tuple[list[str], list[str]]] = []
        for repeat in range(repeats):
            seed = learner.seed * 1000 + repeat
            order = partial(in_random_order, seed=seed) if shuffle else sorted
            sides = order(problem.positives), order(problem.negatives)
            tests += [(sides[0][fold::folds], sides[1][fold::folds]) for fold in range(folds)]
        if (share := workspace.sources.network.deadline.left(SEARCHING) / len(tests)) < learner.time_limit:
            learner = learner.model_copy(update={"time_limit": round(max(share, 0.05), 2)})
        trainings = [_without(posed, *each) for each in tests]
        posings = [
            replace(problem, positives=tuple(each.positives), negatives=tuple(each.negatives)) for each in trainings
        ]
        known = [groundwork(*each) for each in zip(trainings, posings, strict=True)]
        jobs = [(each.positives, each.negatives, own.passes) for each, own in zip(posings, known, strict=True)]
        # Starting a process takes a second or two, which the first fold shows to be worth it or not.
        crew, outcomes, searched = Crew(workers, scheduler), {}, partial(_searched, problem, learner)
        if crew == Crew():
            outcomes[0] = searched(jobs[0])
            crew = crew if outcomes[0].seconds * len(tests) > _WORTH_SPREADING else Crew(1)
        waiting = len(outcomes)
        with closing(spread(searched, jobs[waiting:], crew)) as finished:
            for number, outcome in finished:
                if isinstance(outcome, DllearnError):
                    raise outcome
                outcomes[waiting + number] = outcome
                workspace.progress(f"Folds done: {len(outcomes)} of {len(tests)}")
        rows, answers = [], []
        for number, outcome in sorted(outcomes.items()):
            search = Search(posings[number], learner.time_limit)
            search.adopt(outcome)
            answers.append(answer := ranked(trainings[number], search, known[number]).answers[0].expression)
            covered = _covered(answer, posed)
            text = manchester(answer, workspace.prefixes.shorten)
            row = {**_measures(covered, trainings[number], *tests[number]), "length": length(answer)}
            row |= {
                "seconds": round(outcome.seconds, 3),
                "stopped": search.stopped,
                "test": sorted(chain(*tests[number])),
            }
            rows.append({"repeat": number // folds, "fold": number % folds, "manchester": text, **row})
        if starved := sum(row["stopped"] == "time_limit" for row in rows):
            key = "learner.time_limit" if learner is workspace.task.learner else "max_seconds"
            workspace.warn(
                f"the time limit of {learner.time_limit:g} s ended the search in {starved} of {len(rows)} folds, "
                f"so the figures may be too low. Raise {key}."
            )
        if late := sum(each.ran_late for each in outcomes.values()):
            workspace.warn(
                f"the clock ended {late} of the searches before their work was done, "
                "so another run may give other figures"
            )
        if warning := _no_better(rows, posed, "balanced_accuracy" if posed.drawn else learner.measure, folds):
            workspace.warn(warning)
        return Evaluation(
            folds=rows,
            mean={key: statistics.fmean(row[key] for row in rows) for key in MEASURES},
            spread={key: statistics.stdev(row[key] for row in rows) for key in MEASURES},
            inference=workspace.sources.inference,
            fragment=posed.knowledge.summary(),
            warnings=workspace.warnings + posed.knowledge.warnings(answers, posed.positives),
        )


def _without(problem: Problem, positives: list[str], negatives: list[str]) -> Problem:
    """What `learn` would be given. Drawn negatives only serve the test."""
    test = {*positives, *negatives}
    sides = ([name for name in side if name not in test] for side in (problem.positives, problem.negatives))
    training = replace(problem, positives=next(sides), negatives=next(sides))
    return replace(training, negatives=[], drawn=False) if problem.drawn else training


def _searched(
    problem: SearchProblem, keys: LearnerKeys, job: tuple[tuple[str, ...], tuple[str, ...], int | None]
) -> Outcome:
    """The search sees only what its own examples lead to."""
    positives, negatives, passes = job
    search = Search(replace(problem, positives=positives, negatives=negatives), keys.time_limit)
    search.run(keys.algorithm, keys.results, passes)
    return search.outcome()


def _covered(answer: ClassExpression, problem: Problem) -> set[str]:
    """A fragment may lack incoming links, so for those the source is asked."""
    world = problem.knowledge.world
    if world.coverage and looks_back(answer):
        if (told := problem.graph.covered([answer], problem.examples)[0]) is not None:
            return told
        problem.workspace.warn("the source did not say which examples an answer covers, so the figures may be too low")
    return world.covered(answer, problem.examples)


def _measures(covered: set[str], training: Problem, positives: list[str], negatives: list[str]) -> dict[str, Any]:
    def fit(inside: Sequence[str], outside: Sequence[str]) -> tuple[int, int, int, int]:
        return len(covered.intersection(inside)), len(covered.intersection(outside)), len(inside), len(outside)

    tested = right, wrong, _, _ = fit(positives, negatives)
    return {
        "accuracy": measured("accuracy", *tested),
        "balanced_accuracy": measured("balanced_accuracy", *tested),
        "precision": right / (right + wrong) if right else 0.0,
        "recall": right / len(positives),
        "f1": measured("f1", *tested),
        "train_accuracy": measured("accuracy", *fit(training.positives, training.negatives)),
    }


def _no_better(rows: list[dict[str, Any]], problem: Problem, measure: Measure, folds: int) -> str | None:
    """By a standard error. Repeats test the same examples again, so they do not make it smaller."""
    scores, (trivial, score) = [row[measure] for row in rows], trivial_answer(problem, measure)
    if statistics.fmean(scores) - statistics.stdev(scores) / math.sqrt(folds) > score + 1e-9:
        return None
    return (
        f"on unseen examples the answers are not clearly better than {trivial}: "
        f"their {MEASURE_NAMES[measure]} is {statistics.fmean(scores):.3f}, against {score:.3f}"
    )
