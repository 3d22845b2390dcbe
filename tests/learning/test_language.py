"""Every workflow keeps to the one definition of what an answer may name."""

import pytest

import dllearn
from tests.support.generated import EX
from tests.support.servers import hosted

UNKNOWN = "<http://example.org/.well-known/genid/7f3a>"
CATEGORY = "http://dbpedia.org/resource/Category:"


@pytest.fixture(params=["file", "store", "endpoint"])
def source(request, turtle, tmp_path):
    """Gives the keys of a task for some Turtle."""

    def keys(text):
        found = turtle(text)
        if request.param == "store":
            dllearn.store_load(tmp_path / "store", found)
            found = tmp_path / "store"
        elif request.param == "endpoint":
            found = hosted(request.getfixturevalue("oxigraph"), found)
        return {"source": found, "prefixes": {"": EX}}

    return keys


def said(result):
    return [each.manchester for each in result.solutions]


def answers_of_each_workflow(task, positive, negative, term):
    with dllearn.Dialogue(**task, positive=positive, negative=negative) as dialogue:
        learned = dllearn.learn(**task, positive=positive, negative=negative)
        return said(learned), said(dialogue.result), said(dllearn.suggest(term, **task))


def test_an_unknown_value_is_never_named(source):
    task = source(
        "".join(
            f":w{n} a :Work, :Anonymous ; :author {UNKNOWN} ; :copy [ :scribe {UNKNOWN} ] . "
            f":v{n} a :Work ; :author :a{n} ; :copy [ :scribe :a{n} ] ."
            for n in range(12)
        )
    )
    for answers in answers_of_each_workflow(task, [":w0", ":w1", ":w2"], [":v0", ":v1"], ":Anonymous"):
        assert "genid" not in " ".join(answers)
    difference = dllearn.diff(":w0", ":v0", **task)
    assert "genid" not in difference.to_json()
    assert ":author some owl:Thing" in [each["manchester"] for each in difference.common]
    assert "7f3a" not in dllearn.explain(":author some Thing", ":w0", **task).reasons[0]["text"]


def test_nobody_is_asked_about_an_unknown_value(source):
    with dllearn.Dialogue(**source(f":a a :P . :b a :P . :c a :P . {UNKNOWN} a :P ."), positive=[":a", ":b"]) as talk:
        assert (talk.instances, talk.question) == ([EX + "c"], EX + "c")


@pytest.mark.parametrize(("own", "other"), [("integer", "double"), ("double", "integer"), ("float", "double")])
def test_a_bound_has_the_datatype_of_its_data(source, own, other):
    """Another property has the same values in another datatype."""
    task = source(
        "".join(
            f':t{n} a :Tower{", :High" * (n >= 10)} ; :height "{n + 40 * (n >= 10)}"^^xsd:{own} . '
            f':x{n} :weight "{n + 40 * (n >= 10)}"^^xsd:{other} .'
            for n in range(20)
        )
    )
    task["learner"] = {"ignore": [":High"]}
    for best, *others in answers_of_each_workflow(task, [":t10", ":t14", ":t19"], [":t0", ":t5", ":t9"], ":High"):
        assert f":height some xsd:{own}[>= " in best
        assert f"xsd:{other}" not in " ".join(each for each in (best, *others) if ":weight" not in each)


def test_a_value_has_the_datatype_of_its_data(turtle):
    path = turtle(':a :floors 7 . :b :floors 7 . :c :floors 6 . :d :floors 8 . :e :depth "7"^^xsd:double .')
    assert dllearn.learn(source=path, positive=["a", "b"], negative=["c", "d"]).best.manchester == ":floors value 7"
    assert [each["manchester"] for each in dllearn.diff("a", "b", source=path).common] == [":floors value 7"]


def test_a_category_is_a_start_class(source):
    filed = f"<http://purl.org/dc/terms/subject> <{CATEGORY}Operas_by_Verdi>"
    task = source(
        f"<{CATEGORY}Operas_by_Verdi> <http://www.w3.org/2004/02/skos/core#broader> <{CATEGORY}Operas> ."
        + "".join(
            f":p{n} a :Work, :Sad ; {filed} ; :mood :Tragic . :n{n} a :Work ; {filed} ; :mood :Comic . "
            f":o{n} a :Work ; :mood :Tragic ."
            for n in range(6)
        )
    )
    task["learner"] = {"start_class": "dbc:Operas", "ignore": [":Sad"]}
    for best, *_ in answers_of_each_workflow(task, [":p0", ":p1", ":p2"], [":n0", ":n1"], ":Sad"):
        assert dllearn.retrieve(best, **task).instances == [f"{EX}p{n}" for n in range(6)]
    assert dllearn.evaluate(**task, positive=[":p0", ":p1"], negative=[":n0", ":n1"], folds=2).mean["accuracy"] == 1


def test_answers_are_one_only_if_their_instances_are(source):
    """There are as many rowers as swimmers, but they are not the same; those with oars are the rowers."""
    task = source(
        "".join(f":b{n} a :Rower, :Swimmer, :Both ; :has :Oar . " for n in range(12))
        + "".join(f":r{n} a :Rower ; :has :Oar . :s{n} a :Swimmer . " for n in range(2))
        + "".join(f":o{n} a :Other . " for n in range(5))
    )
    task["learner"] = {"ignore": [":Both"], "constructors": ["value"]}
    for answers in answers_of_each_workflow(task, [":b0", ":b1"], [":o0"], ":Both")[:2]:
        assert answers[:2] == [":Rower", ":Swimmer"] and ":has value :Oar" not in answers
    definitions = [each.manchester for each in dllearn.suggest(":Both", **task).solutions if each.axiom != "SubClassOf"]
    assert sorted(definitions) in ([":Rower", ":Swimmer"], [":Swimmer", ":has value :Oar"])


def test_a_bound_that_positives_alone_share_has_the_datatype_of_its_data(source):
    task = source("".join(f":t{n} a :Tower ; :height {10 * n + 3} . " for n in range(40)))
    with dllearn.Dialogue(**task, positive=[":t31", ":t35", ":t39"]) as dialogue:
        assert any(":height some xsd:integer[>= 300]" in each for each in said(dialogue.result))
        assert "double" not in " ".join(said(dialogue.result))


def test_equal_counts_prove_nothing_where_they_are_of_the_fragment(turtle, tmp_path):
    text = "".join(f":b{n} a :Rower, :Swimmer . :r{n} a :Rower . :s{n} a :Swimmer . " for n in range(6))
    dllearn.store_load(store := tmp_path / "store", turtle(text + ":o a :Other ."))
    with dllearn.Dialogue(source=[store, store], positive=[":b0", ":b1"]) as dialogue:
        assert said(dialogue.result)[:2] == [":Rower", ":Swimmer"]


def test_an_unknown_value_is_no_near_miss_and_no_candidate(source):
    task = source(
        "".join(f":k{n} a :P, :K ; :r :v . :o{n} a :P ; :r :w . " for n in range(12)) + f"{UNKNOWN} a :P ; :r :v ."
    )
    assert "genid" not in dllearn.evaluate(**task, positive=[":k0", ":o0"], folds=2).to_json()
    found = dllearn.suggest(":K", **task)
    assert (found.solutions[0].instance_count, found.candidates) == (13, [])


def test_an_ignored_name_that_only_non_members_have_is_no_slip(source):
    task = source("".join(f":d{n} a :Pet, :Dog ; :says :Woof . :c{n} a :Pet ; :claws :Sharp . " for n in range(5)))
    assert dllearn.suggest(":Dog", **task, learner={"ignore": [":claws"]}).warnings == []
