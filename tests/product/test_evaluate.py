import statistics

import pytest

import dllearn
from tests.support.generated import EX
from tests.support.shoppers import shoppers

POSITIVES, NEGATIVES = [f"{EX}p{n:02}" for n in range(10)], [f"{EX}n{n:02}" for n in range(20)]


@pytest.fixture
def evaluate(turtle):
    def run(changed="", **options):
        sizes = {name: (900 if name in POSITIVES else 100) + n for n, name in enumerate(POSITIVES + NEGATIVES)}
        text = " ".join(f"<{name}> :size {size} ." for name, size in sizes.items())
        return dllearn.evaluate(source=turtle(text + changed), positive=POSITIVES[::-1], negative=NEGATIVES, **options)

    return run


def test_folds_are_stratified_and_go_by_iri(evaluate):
    evaluation = evaluate()
    assert [row["test"] for row in evaluation.folds] == [NEGATIVES[n::5] + POSITIVES[n::5] for n in range(5)]
    assert (evaluation.mean["accuracy"], evaluation.mean["length"], evaluation.spread["accuracy"]) == (1, 3, 0)


def test_repeats_are_shuffled_by_the_seed(evaluate):
    first, again, other = (
        evaluate(":n00 :size 950 .", folds=2, repeats=3, learner={"seed": seed}) for seed in (0, 0, 1)
    )
    tests = [[tuple(row["test"]) for row in each.folds] for each in (first, again, other)]
    assert tests[0] == tests[1] != tests[2]
    assert len(set(tests[0])) == 6 and all(len(set(test) & set(POSITIVES)) == 5 for test in tests[0])
    assert first.spread["accuracy"] == statistics.stdev(row["accuracy"] for row in first.folds) > 0


def test_a_test_fold_does_not_reach_its_training(evaluate):
    """Values in the gap move the threshold of every fold but the one that holds them."""
    plain, changed = (evaluate(each, learner={"noise": 0}) for each in ("", ":n00 :size 480, 777, 810 ."))
    same = [one["manchester"] == other["manchester"] for one, other in zip(plain.folds, changed.folds, strict=True)]
    assert same == [True, False, False, False, False]


@pytest.mark.parametrize(("folds", "message"), [(11, "one side has 10"), (1, "at least 2 folds")])
def test_too_many_or_too_few_folds(evaluate, folds, message):
    with pytest.raises(dllearn.InputError, match=message):
        evaluate(folds=folds)


def test_each_fold_says_why_it_stopped_and_a_starved_one_warns(turtle):
    path = turtle(" ".join(f":x{n} :d {n * 7919 % 1000} ; :e {n * n % 997} ." for n in range(90)))
    sides = {"positive": [f":x{n}" for n in range(90) if n % 3], "negative": [f":x{n}" for n in range(0, 90, 3)]}
    starved = dllearn.evaluate(source=path, **sides, folds=2, workers=1, learner={"time_limit": 1e-6})
    assert [each["stopped"] for each in starved.folds] == ["time_limit"] * 2 and "2 of 2 folds" in starved.warnings[0]
    fed = dllearn.evaluate(
        source=turtle(":a a :A . :b a :A . :c a :B . :d a :B ."), positive=["a", "b"], negative=["c", "d"], folds=2
    )
    assert ([each["stopped"] for each in fed.folds], fed.warnings) == (["solved"] * 2, [])


@pytest.mark.parametrize(("each_side", "workers"), [(6, 1), (24, 2)])
def test_a_fold_has_the_answer_that_learn_gives(tmp_path, each_side, workers):
    task = shoppers(200, tmp_path / "shoppers.ttl")
    given = {side: [EX + each[1:] for each in names[:each_side]] for side, names in task.pop("examples").items()}
    for row in dllearn.evaluate(task, **given, folds=3, workers=workers).folds:
        rest = {side: [each for each in names if each not in row["test"]] for side, names in given.items()}
        assert dllearn.learn(task, **rest).best.manchester == row["manchester"]
