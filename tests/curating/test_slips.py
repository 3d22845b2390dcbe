"""What a user can get slightly wrong, and what must not pass for an answer."""

import pytest

import dllearn
from dllearn.results.english import percent
from tests.support.shared import GREEKS


def members(name, number, facts):
    return "".join(f":{name}{each} {facts} .\n" for each in range(number))


def test_a_class_is_not_defined_by_what_is_entailed_to_be_below_it(turtle):
    red = "[ owl:onProperty :colour ; owl:hasValue :red ]"
    schema = f":Red owl:equivalentClass {red} . :RedTable owl:equivalentClass [ owl:intersectionOf (:Table {red}) ] .\n"
    graph = turtle(schema + members("a", 9, "a :Table ; :colour :red") + members("b", 9, "a :Table ; :colour :white"))
    found = dllearn.suggest("Red", source=graph)
    assert ":colour value :red" in found.solutions[0].manchester and "RedTable" not in str(found.solutions)


def test_candidates_of_a_disjoint_class_are_reported(turtle):
    people = members("a", 20, "a :A ; :p :x") + members("b", 2, "a :B ; :p :x") + members("c", 20, "a :B ; :p :y")
    found = dllearn.suggest("A", source=turtle(":A owl:disjointWith :B .\n" + people))
    assert len(found.candidates) == 2 and "disjoint with this one: 2" in found.warnings[0]


def test_a_class_as_a_further_example():
    with dllearn.Dialogue(source=GREEKS, positive=["Plato"]) as dialogue:
        dialogue.answer(False, "Philosopher")
        assert dialogue.result.best.accuracy == 1 and len(dialogue.result.examples["negative"]) == 1


def test_names_of_the_wrong_kind():
    for text, advice in (("teacher some Socrates", "write `value`"), ("teacher value Philosopher", "Write `some`")):
        assert advice in dllearn.retrieve(text, source=GREEKS).warnings[0]
    for function, given, cause in (
        (dllearn.retrieve, 'rdfs:label value "Plato"@en', "vocabulary of OWL"),
        (dllearn.suggest, "Plato", "is an individual"),
    ):
        with pytest.raises(dllearn.InputError, match=cause):
            function(given, source=GREEKS)
    with pytest.raises(dllearn.InputError, match="is an individual"):
        dllearn.classify(GREEKS, probes=["teacher some Socrates"])


def test_a_named_value_is_some_value(turtle):
    found = dllearn.diff("ann", "bob", source=turtle(":ann :owns :cat . :bob :owns [] ."))
    assert found.only_second == [] and [each["manchester"] for each in found.common] == [":owns some owl:Thing"]


def test_no_share_is_rounded_up_to_all():
    assert [percent(0.997), percent(0.9997, 1), percent(1.0)] == ["99%", "99.9%", "100%"]
