import json
import os
import random
import subprocess
import sys
from itertools import pairwise

import pyoxigraph as ox
import pytest

import dllearn
from dllearn.learning.kernel import clock
from dllearn.learning.kernel.thresholds import round_between
from tests.support.generated import EX
from tests.support.shared import GREEKS, ROOT, examples, problems
from tests.support.shoppers import shoppers

DEMO = ROOT / "configs/demo.yaml"
ALGORITHMS = pytest.mark.parametrize("algorithm", ["auto", "celoe"])


@pytest.fixture
def learn(turtle):
    """The individuals named p… are the positives, and n… the negatives."""

    def run(text, **keys):
        words = set(text.replace(",", " ").split())
        sides = {
            side: sorted(word for word in words if word[:2] == f":{side[0]}" and word[2:].isdigit())
            for side in ("positive", "negative")
        }
        return dllearn.learn(source=turtle(text), **sides, **keys)

    return run


def each(stem, *facts):
    return "".join(f" :{stem}{number} {fact} ." for number, fact in enumerate(facts))


CASES = {
    ":B": ":B rdfs:subClassOf :A . :C rdfs:subClassOf :B ." + each("p", "a :B", "a :C") + each("n", "a :A"),
    "not :A": ":B rdfs:subClassOf :A ." + each("p", "a :C", "a :D", "a :E") + each("n", "a :A", "a :B"),
    ":A and :B": each("p", "a :A, :B") + each("n", "a :A", "a :B"),
    ":A or :B": each("p", "a :A", "a :B") + each("n", "a :C", "a :D", "a :E"),
    ":r some :A": ":a a :A . :b a :A ." + each("p", ":r :a, :c", ":r :b") + each("n", ":r :c", "a :C", ":r :d"),
    ":r only :A": ":a a :A . :b a :A ." + each("p", ":r :a", ":r :b", "a :C") + each("n", ":r :a, :c", ":r :d ; a :C"),
    ":r min 2 owl:Thing": each("p", ":r :a, :b", ":r :c, :d") + each("n", ":r :a", ":r :b", ":r :c", ":r :d"),
    ":r max 1 owl:Thing": each("n", ":r :a, :b", ":r :c, :d") + each("p", ":r :a", ":r :b", ":r :c", ":r :d"),
    ":s some owl:Thing": ":s rdfs:subPropertyOf :r ." + each("p", ":s :a", ":s :b") + each("n", ":r :a", ":r :b"),
    ":r value :a": each("p", ":r :a", ":r :a, :b") + each("n", ":r :b"),
    ":d value true": each("p", ":d true", ':d "1"^^xsd:boolean') + each("n", ":d false"),
    ':d value "red"': each("p", ':d "red"', ':d "red"^^xsd:string') + each("n", ':d "blue"'),
    ":d some xsd:integer[>= 500]": each("p", ":d 530", ":d 700") + each("n", ":d 430", ":d 12"),
    ":d some xsd:decimal[>= 1.5, <= 5.0]": each("p", ":d 1.7", ":d 3") + each("n", ":d 1.2", ":d 8"),
    ':d some xsd:date[<= "1950-12-31"^^xsd:date]': each("p", ':d "-0044-03-15"^^xsd:date', ':d "1932-01-02"^^xsd:date')
    + each("n", ':d "1969-07-20"^^xsd:date'),
}


@ALGORITHMS
@pytest.mark.parametrize("expected", CASES)
def test_each_constructor_is_learned(learn, algorithm, expected):
    result = learn(CASES[expected], learner={"algorithm": algorithm, "noise": 0})
    assert (result.best.manchester, result.best.accuracy, result.search["stopped"]) == (expected, 1, "solved")


@ALGORITHMS
def test_inverse_properties(learn, algorithm):
    text = ":a a :A ; :r :p0 . :b a :A ; :r :p1 . :c :r :n0 ."
    forwards = {"algorithm": algorithm, "time_limit": 0.3, "constructors": ["and", "not", "some", "value"]}
    assert learn(text, learner=forwards).best.accuracy < 1
    assert learn(text, learner={"algorithm": algorithm, "time_limit": 0.3}).best.manchester == "inverse :r some :A"
    keys = {"algorithm": algorithm, "constructors": ["some", "inverse"]}
    for fragment in ({}, {"depth": 1}):
        best = learn(text, learner=keys, fragment=fragment).best
        assert (best.manchester, best.length) == ("inverse :r some :A", 4)


@ALGORITHMS
@pytest.mark.parametrize(
    "constructors", [["and", "some"], ["or", "not"], ["only", "max"], ["value"], ["data", "and"], []]
)
def test_only_the_chosen_constructors_appear(algorithm, constructors):
    names = {
        "and": "Intersection",
        "or": "Union",
        "not": "Complement",
        "some": "ObjectSome",
        "only": "AllValues",
        "min": "MinCard",
        "max": "MaxCard",
        "value": "ObjectHasValue",
        "data": "Data",
    }
    result = dllearn.learn(DEMO, learner={"algorithm": algorithm, "constructors": constructors, "time_limit": 0.4})
    assert {key for key, name in names.items() for solution in result.solutions if name in solution.functional} <= set(
        constructors
    )


@ALGORITHMS
def test_an_ignored_name_never_appears(algorithm):
    ignored = ["ex:Mathematician", "birthYear", "ex:Ionia", "ex:Geo*"]
    result = dllearn.learn(DEMO, learner={"algorithm": algorithm, "ignore": ignored, "time_limit": 3, "results": 30})
    assert len(result.solutions) > 3
    assert not any(name.strip("ex:*") in solution.functional for solution in result.solutions for name in ignored)


@ALGORITHMS
def test_the_start_class(algorithm):
    result = dllearn.learn(DEMO, learner={"algorithm": algorithm, "start_class": "field value geometry"})
    assert result.best.accuracy == 1
    assert all("ex:field value ex:Geometry" in solution.manchester for solution in result.solutions)


@ALGORITHMS
@pytest.mark.parametrize(("nesting", "exact"), [(0, False), (1, False), (2, True)])
def test_the_nesting_can_be_bounded(learn, algorithm, nesting, exact):
    keys = {"algorithm": algorithm, "max_nesting": nesting, "constructors": ["some"], "time_limit": 0.3}
    assert (learn(":p0 :r :a . :a :r :b . :n0 :r :b .", learner=keys).best.accuracy == 1) == exact


def test_an_unknown_value_is_not_named(learn):
    assert "genid" not in learn(":p0 :r <http://example.org/.well-known/genid/1> . :n0 :r :a .").to_json()


def test_nothing_counts_over_a_transitive_property(learn):
    text = ":r a owl:TransitiveProperty ; rdfs:subPropertyOf :s ." + CASES[":r min 2 owl:Thing"]
    assert not any(
        "Cardinality" in solution.functional for solution in learn(text, learner={"time_limit": 1}).solutions
    )


@ALGORITHMS
def test_nothing_is_learned_from_past_the_edge(learn, algorithm):
    """At depth 1 the fragment shows the links of n0, being an example, but not those of a."""
    text = ":p0 :r :a . :a :r :b . :n0 :r :n0 ."
    keys = {"algorithm": algorithm, "constructors": ["and", "not", "some", "only", "max"], "time_limit": 0.3}
    assert learn(text, fragment={"depth": 1}, learner=keys).best.accuracy == 0.5


@ALGORITHMS
def test_a_cut_property_is_not_counted_or_negated(learn, algorithm):
    text = ":z a :A ." + each("p", ":r :a", ":r :b") + each("n", ":r :a, :b, :z", ":r :a, :z")
    result = learn(text, fragment={"depth": 1, "max_fan_out": 2}, learner={"algorithm": algorithm, "time_limit": 0.3})
    assert result.fragment["cut"][0]["predicate"] == EX + "r"
    assert not any(
        word in solution.manchester.split() for solution in result.solutions for word in ("not", "only", "min", "max")
    )


def labelled(flipped):
    rng = random.Random(5)
    rows = [(rng.sample("ABCDEFGH", 4), rng.randrange(1000)) for _ in range(300)]
    sides = [
        "p" if ("A" in classes and "B" not in classes) != (number < flipped) else "n"
        for number, (classes, _) in enumerate(rows)
    ]
    return " ".join(
        f":{side}{number} a :{', :'.join(classes)} ; :d {size} ."
        for number, (side, (classes, size)) in enumerate(zip(sides, rows, strict=True))
    )


@pytest.mark.parametrize(("flipped", "noise"), [(0, "auto"), (30, "auto"), (30, 0.15)])
def test_noisy_labels_give_the_short_rule(learn, flipped, noise):
    best = learn(labelled(flipped), learner={"noise": noise}).best
    assert (best.manchester, len(best.missed + best.wrongly_covered)) == (":A and (not :B)", flipped)


def test_an_exact_fit_that_cannot_be_had_is_said(learn):
    result = learn(each("p", "a :A") + each("n", "a :A"), learner={"noise": 0})
    assert (result.best.accuracy, result.best.proven_shortest) == (0.5, False)
    assert "no answer was found that fits" in result.warnings[-1]


@pytest.mark.parametrize(("measure", "recall"), [("accuracy", 0.2), ("balanced_accuracy", 1), ("f1", 1)])
def test_unbalanced_examples(learn, measure, recall):
    text = each("p", *["a :A"] * 16, *["a :A, :B"] * 4) + each("n", *["a :A"] * 20, *["a :C"] * 300)
    assert learn(text, learner={"measure": measure, "constructors": []}).best.recall == recall


def test_the_source_s_counts_choose_among_equal_fits(learn):
    text = each("p", "a :Wide, :Narrow", "a :Wide, :Narrow") + each("n", "a :C") + each("x", *["a :Wide"] * 9)
    assert [(s.manchester, s.instance_count) for s in learn(text).solutions[:2]] == [(":Narrow", 2), (":Wide", 11)]
    assert learn(text.replace("Narrow", "Zone")).best.manchester == ":Zone"


@pytest.mark.parametrize(
    ("positive", "other", "expected"),
    [
        (":r :a{} . :a{} a :A", ":r :b", ":r some :A"),
        (":d 5{}{}", ":d 7", ":d some xsd:integer[>= 500]"),
    ],
)
def test_what_all_positives_share_and_few_others_do_is_said(learn, positive, other, expected):
    text = each("p", *(positive.format(n, n) for n in range(10))) + each("n", *["a :C"] * 5) + each("x", *[other] * 50)
    assert learn(text).best.manchester == expected


def test_a_threshold_ignores_what_another_part_excludes(learn):
    text = each("p", "a :A ; :d 90", "a :A ; :d 95") + each(
        "n", "a :A ; :d 10", "a :A ; :d 11", ":d 88", ":d 92", ":d 97", ":d 12"
    )
    assert learn(text, learner={"noise": 0}).best.manchester == ":A and (:d some xsd:integer[>= 50])"


@pytest.mark.parametrize(
    ("low", "high", "whole", "expected"),
    [
        (430, 530, True, "500"),
        (1, 11, True, "5"),
        (1, 101, True, "50"),
        (0.12, 0.19, False, "0.15"),
        (-3, 4, True, "0"),
        (4, 5, True, None),
    ],
)
def test_round_numbers(low, high, whole, expected):
    number = round_between(low, high, whole)
    assert (None if number is None else format(number.normalize(), "f")) == expected


def test_answers_differ():
    source = dllearn.learn(DEMO)
    store = ox.Store()
    store.load(path=GREEKS)
    instances = [frozenset(row["x"] for row in store.query(solution.sparql)) for solution in source.solutions]
    assert len(set(instances)) == len(instances) > 7
    assert [len(each) for each in instances] == [solution.instance_count for solution in source.solutions]


def test_positives_alone():
    result = dllearn.learn(ROOT / "configs/teachers.yaml")
    assert result.best.manchester == "ex:teacher value ex:Socrates"
    assert (result.examples["drawn"], result.examples["negative"], result.best.accuracy) == (False, [], 1)
    assert (
        dllearn.learn(source=GREEKS, positive=["Herodotus", "Thucydides", "Xenophon"]).best.manchester == "ex:Historian"
    )


@ALGORITHMS
def test_the_time_limit_is_kept_by_the_clock(learn, monkeypatch, algorithm):
    """The clock here moves only when it is read."""
    readings = iter(range(10**9))
    monkeypatch.setattr(clock.time, "perf_counter", lambda: next(readings) / 1000)
    result = learn(labelled(60), learner={"algorithm": algorithm, "noise": 0, "time_limit": 2})
    assert result.search["stopped"] == "time_limit"
    assert 1.7 < result.seconds["search"] < 2.2


def test_an_interrupt_gives_the_best_so_far():
    def interrupt(line):
        if "so far" in line:
            raise KeyboardInterrupt

    with pytest.raises(dllearn.Interrupted) as raised:
        dllearn.learn(DEMO, progress=interrupt)
    assert raised.value.result.search["stopped"] == "interrupted"
    assert raised.value.result.best.accuracy > 0.5


@ALGORITHMS
def test_the_trace_is_a_tree(tmp_path, algorithm):
    dllearn.learn(DEMO, learner={"algorithm": algorithm}, trace=tmp_path / "tree.txt")
    lines = (tmp_path / "tree.txt").read_text(encoding="utf-8").splitlines()
    depths = [(len(line) - len(line.lstrip())) // 2 for line in lines]
    assert lines[0].startswith("owl:Thing  [score 0.3636")
    assert max(depths) > 1 and all(after <= before + 1 for before, after in pairwise(depths))
    assert any("score 1.0000" in line for line in lines)


@ALGORITHMS
def test_neither_the_hash_seed_nor_the_order_of_triples_matters(tmp_path, algorithm):
    lines, outputs = [f"{quad} .\n" for quad in ox.parse(path=GREEKS)], []
    for seed in (1, 2, 3):
        random.Random(seed).shuffle(lines)
        (tmp_path / "g.nt").write_text("".join(lines), encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            "dllearn",
            "learn",
            DEMO,
            "--source",
            tmp_path / "g.nt",
            "--json",
            "--set",
            f"learner.algorithm={algorithm}",
        ]
        done = subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": str(seed)}, capture_output=True, check=True)
        outputs.append(json.loads(done.stdout)["solutions"])
    assert outputs[0] == outputs[1] == outputs[2]


def test_the_family_problems(data):
    lengths = {}
    for problem in problems("family"):
        best = dllearn.learn(
            source=data / problem["data"], **examples(problem), inference="hierarchy", learner={"noise": 0}
        ).best
        assert best.accuracy == 1, problem["name"]
        lengths[problem["name"]] = best.length
    assert (lengths.pop("Aunt"), lengths.pop("Uncle")) == (15, 15)
    assert lengths.pop("Cousin") <= 17
    assert max(lengths.values()) <= 9


def test_the_start_class_alone_may_be_the_shortest():
    keys = {"start_class": "Historian", "noise": 0}
    assert (
        dllearn.learn(source=GREEKS, positive=["Plato", "Xenophon"], negative=["Thales"], learner=keys).best.manchester
        == "ex:Historian"
    )


def test_a_weak_condition_is_found_among_very_many_examples(tmp_path):
    task = shoppers(100_000, tmp_path / "shoppers.ttl")
    assert dllearn.learn(task).best.labelled == "(age some integer[>= 18]) and (has some Red)"
