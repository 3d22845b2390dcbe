"""learner.keep, drop and prefer."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dllearn
from extractors.sources.filters import EVERYTHING
from reasoning.model import expressions as e
from reasoning.syntax.functional.reader import parse_expression
from reasoning.syntax.functional.writer import functional
from tests.support import generated
from tests.support.generated import EX, INDIVIDUALS, random_triples, write_triples
from tests.support.plain import PlainWorld
from tests.support.shared import GREEKS
from tests.support.town import BAKERS, town
from tests.support.web import linked_data, serve

PUPILS = {"source": GREEKS, "positive": ["Plato", "Xenophon", "Aristippus"]}
EARLY = ["Socrates", "Antisthenes", "Protagoras"]
PUPIL = "ex:teacher value ex:Socrates"


def answers(result):
    return [each.manchester for each in result.solutions]


def test_what_is_kept_is_in_every_answer_and_settles_the_examples_that_fail_it(host):
    examples = {"positive": ["ex:p0", "ex:p21", "ex:p42", "ex:p3"], "negative": ["ex:p7", "ex:p1"]}
    found = dllearn.learn(host(town()), **examples, learner={"keep": "livesIn value ex:street0"})
    assert all("ex:livesIn value ex:street0" in each for each in answers(found))
    assert (found.best.missed, found.best.wrongly_covered, found.best.verified) == ([EX + "p3"], [], True)
    assert "no answer can cover ex:p3, by what is kept" in found.warnings
    assert not found.best.proven_shortest and found.search["lower_bound"] is None


def test_a_kept_condition_may_look_further_than_the_fragment(host):
    far = "inverse ex:livesIn some (ex:sells some (inverse ex:sells some ex:Shop))"
    task = host(town(":street0 a :Street . :street1 a :Street . :street9 a :Street ."))
    found = dllearn.learn(task, positive=["ex:street0", "ex:street9"], learner={"keep": far}, fragment={"depth": 1})
    assert found.best.missed == [EX + "street9"]


def test_keeping_works_where_the_source_cannot_be_asked(turtle):
    with serve(linked_data(dllearn.open_source(turtle(town())).everything(EVERYTHING))) as site:
        source = {"type": "linked-data", "rewrite": {"http://": f"{site.url}/"}}
        keys = {"prefixes": {"ex": EX}, "learner": {"keep": "ex:sells value ex:Bread"}}
        found = dllearn.learn(source=source, positive=["ex:p0", "ex:p21", "ex:p7"], **keys)
    assert "ex:sells value ex:Bread" in found.best.manchester and found.best.missed == [EX + "p7"]


@pytest.mark.parametrize(
    ("dropped", "gone"),
    [
        (PUPIL, PUPIL),
        ("Thinker", "ex:Philosopher"),  # A subclass would bring it back.
        ("'birth year' some integer[>= -123]", "ex:birthYear some xsd:integer["),  # So would another number.
    ],
)
def test_what_is_dropped_is_in_no_answer(dropped, gone):
    def with_it(**keys):
        found = dllearn.learn(
            **PUPILS, negative=["Thales"] if "[" not in gone else EARLY, learner={"results": 100, **keys}
        )
        own = (e.conjuncts(parse_expression(each.functional)) for each in found.solutions)
        tops = {functional(part) for parts in own for part in parts}
        said = (dllearn.retrieve(each, source=source, limit=0).manchester for each in tops)
        return [each for each in said if each.startswith(gone)]

    source = dllearn.open_source(GREEKS)
    assert with_it() and not with_it(drop=dropped)


def test_a_search_of_a_sample_goes_round_what_is_dropped(turtle):
    source = turtle(town(" ".join(f"<{each}> :wears :Apron ." for each in BAKERS)))
    examples = {"positive": sorted(BAKERS), "negative": [f"{EX}p{n}" for n in range(90) if n % 3]}
    for dropped, other in (("sells value Bread", "Apron"), ("wears some Thing", "Bread")):
        found = dllearn.learn(
            source=source, **examples, learner={"drop": [dropped, "wears min 1"][: 1 + (other == "Bread")]}
        )
        assert found.best.accuracy == 1 and found.ranked_by == "fit"
        assert ("wears" if other == "Apron" else "Bread") in found.best.manchester


def test_a_preferred_answer_stays_while_it_agrees_with_the_examples():
    keys = {"source": GREEKS, "learner": {"prefer": "field value Ethics"}}
    with dllearn.Dialogue(positive=["Plato", "Xenophon"], **keys) as dialogue:
        dialogue.answer(True, "Aristotle")
        assert (dialogue.result.best.manchester, dialogue.result.ranked_by) == ("ex:field value ex:Ethics", "choice")
        assert dialogue.result.doubt is None and dialogue.result.best.instance_count > 3
        dialogue.answer(False, "Epicurus")
        assert dialogue.result.ranked_by == "confidence" and dialogue.result.best.accuracy == 1
        assert any("passed over" in each for each in dialogue.result.warnings)
        dialogue.undo()
        assert dialogue.result.best.manchester == "ex:field value ex:Ethics"


def test_an_interrupted_run_keeps_to_them():
    def interrupt(line):
        if line == "Ranking the answers":
            raise KeyboardInterrupt

    keys = {"keep": "birthPlace value Athens", "prefer": "field value Ethics"}
    with pytest.raises(dllearn.Interrupted) as caught:
        dllearn.learn(**PUPILS, learner=keys, progress=interrupt)
    best = caught.value.result.best
    assert "ex:Ethics" in best.manchester and best.missed == ["http://example.org/greeks/Aristippus"]


def test_an_answer_without_examples(host):
    found = dllearn.learn(host(town()), learner={"keep": ["ex:Person", "not (ex:sells value ex:Fish)"]})
    assert answers(found) == ["ex:Person and (not (ex:sells value ex:Fish))"]
    assert (found.best.instance_count, found.best.accuracy, found.ranked_by) == (60, 1, "choice")


def test_mistakes_name_their_place(tmp_path):
    (task := tmp_path / "task.yaml").write_text(
        f"source: {GREEKS}\nlearner:\n  keep: [Thinker]\n  drop: [teacher some]\n"
    )
    with pytest.raises(dllearn.InputError, match=r"task.yaml:4: in the expression 'teacher some'"):
        dllearn.learn(task)
    with pytest.raises(dllearn.InputError, match=r"ex:Thinker is both in learner\.keep and in learner\.drop"):
        dllearn.learn(**PUPILS, learner={"keep": "Thinker", "drop": "thinker"})
    with pytest.raises(dllearn.InputError, match="no positive examples"):
        dllearn.learn(source=GREEKS, learner={"drop": "Thinker"})


def test_other_commands_say_that_they_leave_them_out():
    keys = {"learner": {"keep": "Thinker"}}
    evaluated = dllearn.evaluate(**PUPILS, negative=["Thales", "Euclid"], folds=2, workers=1, **keys)
    for found in (evaluated, dllearn.suggest("Astronomer", source=GREEKS, **keys)):
        assert any("learner.keep, drop and prefer are left out" in each for each in found.warnings)


def test_whatever_is_kept_the_result_tells_the_truth(tmp_path):
    triples = random_triples(3)
    source, plain = (
        dllearn.open_source(write_triples(triples, tmp_path / "g.nt")),
        PlainWorld(triples, INDIVIDUALS, "hierarchy"),
    )

    @given(generated.expressions, generated.expressions, st.permutations(INDIVIDUALS), st.integers(0, 3))
    @settings(max_examples=40)
    def check(kept, preferred, names, negatives):
        examples = {"positive": names[:3], "negative": names[3 : 3 + negatives]}
        keys = {"keep": functional(kept), "prefer": functional(preferred), "time_limit": 0.3}
        found = dllearn.learn(source=source, **examples, learner=keys, inference="hierarchy")
        errors = []
        for each in found.solutions:
            meant = plain.instances(parse_expression(each.functional))
            assert meant <= plain.instances(kept)
            assert each.missed == sorted(set(examples["positive"]) - meant)
            assert each.wrongly_covered == sorted(meant.intersection(examples["negative"]))
            errors.append(len(each.missed + each.wrongly_covered))
        own = plain.instances(e.conjunction(kept, preferred)).intersection(names[: 3 + negatives]) ^ set(names[:3])
        assert errors[0] == len(own) if found.ranked_by == "choice" else errors[0] < len(own)

    check()
