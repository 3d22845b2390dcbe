"""Exact answers that are long, proofs, value sets, and what is said of an answer that means little."""

import random
import time

import pytest

import dllearn
from dllearn.learning.kernel import clock
from tests.support.generated import expression
from tests.support.plateaus import conjunction_of, path_of, planted
from tests.support.shared import DATA, examples, problems

ALC = ["and", "or", "not", "some", "only"]
#: So that the clock ends nothing on a busy machine.
EXACT = {"noise": 0, "time_limit": 120}


def sides(positives, negatives):
    return {"positive": [f":x{at}" for at in positives], "negative": [f":x{at}" for at in negatives]}


@pytest.mark.parametrize("noise", [0, "auto"])
@pytest.mark.parametrize(("problem", "length"), [(path_of, 31), (conjunction_of, 33)])
def test_a_plateau_is_crossed(tmp_path, problem, length, noise):
    result = dllearn.learn(problem(15, tmp_path / "data.ttl"), learner={"noise": noise})
    assert (result.best.accuracy, result.best.length, result.search["stopped"]) == (1, length, "solved")


def test_a_target_behind_two_restrictions_is_found_and_not_memorised(tmp_path):
    target = expression("r min 2 (t only (s only (A or B or not (C and D))))")
    result = dllearn.learn(planted(0, 1, tmp_path / "data.ttl", target, nodes=1200, examples=120), learner=EXACT)
    assert (result.best.accuracy, result.warnings) == (1, []) and result.best.length <= 15


@pytest.mark.parametrize(("name", "length"), [("Aunt", 15), ("Cousin", 17), ("Uncle", 15)])
def test_the_hard_family_problems_are_proven_shortest(data, name, length):
    (problem,) = (each for each in problems("family") if each["name"] == name)
    keys = {"inference": "hierarchy", "learner": {**EXACT, "constructors": ALC}}
    result = dllearn.learn(source=DATA / problem["data"], **examples(problem), **keys)
    assert (result.best.length, result.best.proven_shortest, result.search["lower_bound"]) == (length, True, length)


def test_a_key_gives_the_proof_the_whole_time_limit(tmp_path):
    task = conjunction_of(12, tmp_path / "data.ttl")
    brief, whole = (dllearn.learn(task, learner={"prove": each, "time_limit": 3}) for each in (False, True))
    assert 3 < brief.search["lower_bound"] < whole.search["lower_bound"] <= whole.best.length == brief.best.length
    assert (brief.best.proven_shortest, whole.search["stopped"]) == (False, "solved")


def test_examples_that_cannot_be_told_apart_are_named_and_the_rest_is_fitted(turtle):
    text = " ".join(f":x{at} :d {number} ." for at, number in enumerate([1, 3, 5, 5, 7, 2, 4, 5, 7, 7]))
    result = dllearn.learn(source=turtle(text), **sides(range(5), range(5, 10)), learner=EXACT)
    pair = {side: name.rpartition("/")[2] for side, name in result.search["indistinguishable"].items()}
    assert pair == {"positive": "x2", "negative": "x7"}
    assert (result.best.accuracy, result.search["best_possible_accuracy"], result.search["stopped"]) == (
        0.8,
        0.8,
        "converged",
    )
    assert (
        "the positive :x2 cannot be told from the negative :x7. The accuracy can be 80.0% at most" in result.warnings[0]
    )


def test_an_impasse_for_lack_of_or_names_the_negative(turtle):
    keys = {**EXACT, "constructors": ["and", "some"]}
    result = dllearn.learn(source=turtle(":x0 a :A . :x1 a :B . :x2 a :C ."), **sides([0, 1], [2]), learner=keys)
    assert "whatever covers all positives also covers the negative :x2" in result.warnings[0]
    assert result.search["indistinguishable"] is None


@pytest.mark.parametrize("noise", ["auto", 0])
@pytest.mark.parametrize(
    ("fact", "start"),
    [
        (":country :k{}", ":country some {:k"),
        (':code "c{}"', ':code some {"c'),
        (":home [ :in :k{} ]", ":home some (:in some {"),
    ],
)
def test_one_of_many_values(turtle, fact, start, noise):
    wanted = set(random.Random(0).sample(range(30), 12))
    text = " ".join(f":x{at} {fact.format(at % 30)} ." for at in range(150))
    given = sides(*([at for at in range(150) if (at % 30 in wanted) == side] for side in (True, False)))
    result = dllearn.learn(source=turtle(text), **given, learner={"noise": noise, "time_limit": 2})
    assert result.best.manchester.startswith(start) and result.best.manchester.count(",") == 11
    assert (result.best.accuracy, result.best.verified) == (1, True)


@pytest.fixture
def shuffled(turtle):
    """Labels that have nothing to do with the facts."""
    rng = random.Random(1)
    text = " ".join(
        f":x{at} :d {rng.randrange(1000)} ; :e {rng.randrange(1000)} ; a :C{rng.randrange(8)} ." for at in range(90)
    )
    return {"source": turtle(text), **sides(range(45), range(45, 90))}


@pytest.mark.parametrize("noise", ["auto", 0])
def test_an_answer_that_is_no_better_than_chance_says_so(shuffled, noise):
    result = dllearn.learn(**shuffled, learner={"noise": noise, "time_limit": 1.5})
    assert any("no better than" in each or "list the examples" in each for each in result.warnings)
    assert result.best.accuracy == 1 or noise == "auto"


def test_with_f1_and_nothing_to_learn_the_answer_is_thing(shuffled):
    result = dllearn.learn(**shuffled, learner={"measure": "f1"})
    assert result.best.manchester == "owl:Thing"
    assert "no better than taking every example for positive (F1 0.667)" in result.warnings[0]


def test_evaluate_says_when_nothing_was_learned(shuffled):
    assert "not clearly better than" in dllearn.evaluate(**shuffled, folds=3, workers=1).warnings[-1]


def test_a_slow_machine_gives_the_same_answer_or_says_so(shuffled, monkeypatch):
    def learned(slowness):
        now = time.process_time
        monkeypatch.setattr(clock.time, "perf_counter", lambda: now() * slowness)
        return dllearn.learn(**shuffled, learner={"noise": 0, "time_limit": 0.4})

    still, fast, slow = learned(0), learned(0.02), learned(100)
    assert (still.search, still.solutions) == (fast.search, fast.solutions)
    assert (fast.search["stopped"], fast.search["repeatable"], slow.search["repeatable"]) == ("time_limit", True, False)
    assert ["the clock ended" in " ".join(each.warnings) for each in (fast, slow)] == [False, True]


@pytest.mark.parametrize("noise", ["auto", 0])
def test_a_way_back_to_the_examples_does_not_pass_for_a_pattern(turtle, noise):
    text = " ".join(f":x{at} :part :p{at}_{n} ." for at in range(60) for n in range(6))
    result = dllearn.learn(
        source=turtle(text), **sides(range(6), range(6, 60)), learner={"noise": noise, "time_limit": 1}
    )
    assert any("list the examples" in each or "no better than" in each for each in result.warnings)
    assert result.best.accuracy == 1 or noise == "auto"


def test_nan_is_a_double(turtle):
    source = turtle(':x0 a :C ; :d "NaN"^^xsd:double . :x1 a :C .')
    assert dllearn.learn(source=source, **sides([0], [1]), learner=EXACT).best.manchester == ":d some xsd:double"


def test_a_difference_that_lies_too_far_off_is_said(tmp_path):
    assert "alike for 64 links" in dllearn.learn(path_of(66, tmp_path / "data.ttl"), learner=EXACT).warnings[0]


def test_more_links_cannot_be_ruled_out_by_min(turtle):
    source = turtle(f":x0 :r {', '.join(['[]'] * 39)} . :x1 :r {', '.join(['[]'] * 40)} .")
    result = dllearn.learn(source=source, **sides([0], [1]), learner={**EXACT, "constructors": ["min"]})
    assert "whatever covers the positive :x0 also covers the negative :x1" in result.warnings[0]


def test_nothing_is_solved_while_a_positive_lies_outside_the_start_class(turtle):
    source = turtle(":x0 a :A ; :r :a . :x1 a :B ; :r :a . :x2 a :A ; :r :b .")
    result = dllearn.learn(source=source, **sides([0, 1], [2]), learner={**EXACT, "start_class": ":A"})
    assert (result.search["stopped"], result.search["lower_bound"]) == ("converged", None)
