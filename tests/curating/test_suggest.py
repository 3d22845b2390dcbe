import csv
import subprocess

import pytest

import dllearn
from dllearn.suggesting.entailment import Judge
from reasoning.syntax.functional.reader import parse_functional
from tests.support.generated import EX, expression
from tests.support.planting import f1, plant, write_planted
from tests.support.rediscovery import found_again, is_recoverable, undefined_classes
from tests.support.shared import problems
from tests.support.town import MISSING, WRONG, town

DEFINITION = "ex:Person and (ex:sells value ex:Bread)"


def test_a_definition_with_its_misfits_and_candidates(host):
    found = dllearn.suggest("ex:Baker", host(town()))
    best = found.solutions[0]
    assert (found.verdict, found.members, best.axiom, best.manchester) == ("defined", 30, "EquivalentTo", DEFINITION)
    assert (best.precision, best.recall, best.instance_count) == (28 / 30, 28 / 30, 30)
    assert (found.misfits, found.candidates) == (WRONG, MISSING)
    assert found.failures() == {name: ["ex:sells value ex:Bread"] for name in WRONG}
    conditions = {each.manchester: each.implied for each in found.solutions if each.axiom == "SubClassOf"}
    assert conditions["ex:Person"] is True and conditions["ex:sells value ex:Bread"] is False


@pytest.mark.parametrize("inference", ["none", "hierarchy", "owl"])
def test_the_class_its_equivalents_and_its_subclasses_never_appear(host, inference):
    twins = "\n".join(f":p{number} a :Boulanger, :Baecker, :Master, :Panadero ." for number in range(0, 90, 3))
    schema = (
        ":Baker owl:equivalentClass :Boulanger . :Baecker owl:equivalentClass :Far . :Far owl:equivalentClass :Baker ."
    )
    schema += " :Master rdfs:subClassOf :Baker . :Panadero rdfs:subClassOf :Boulanger ."
    found = dllearn.suggest("ex:Baker", {**host(town(f"{twins} {schema}")), "inference": inference})
    assert found.solutions[0].manchester == DEFINITION
    kin = ("Baker", "Boulanger", "Baecker", "Master", "Panadero")
    assert not [name for name in kin for each in found.solutions if name in each.manchester]


@pytest.mark.parametrize(
    "schema",
    [
        ":Baker owl:disjointWith :Seller .",
        ":Seller owl:disjointWith :Being .",
        "[] a owl:AllDisjointClasses ; owl:members (:Shop :Seller :Person) .",
    ],
)
def test_a_clash_is_marked_and_not_written(host, schema, tmp_path):
    found = dllearn.suggest(
        "ex:Baker", host(town(schema + " :sells rdfs:domain :Seller .")), output=tmp_path / "out.ofn"
    )
    selling = [each for each in found.solutions if "sells" in each.manchester]
    assert selling and all(each.clash and not each.recommended for each in selling)
    assert found.verdict == "no_good_definition" and "clashes" in found.message
    assert "sells" not in (tmp_path / "out.ofn").read_text()


@pytest.mark.parametrize(
    ("schema", "text", "implied", "clash"),
    [
        (
            "EquivalentClasses(:C ObjectIntersectionOf(:A ObjectHasValue(:r :i)))",
            "A and r value i",
            (True, True),
            (False, False),
        ),
        (
            "SubClassOf(:C ObjectSomeValuesFrom(:s :B)) SubObjectPropertyOf(:s :r) SubClassOf(:B :A)",
            "r some A",
            (True, False),
            (False, False),
        ),
        ("SubClassOf(:C :A)", "A or B", (True, False), (False, False)),
        ("DisjointClasses(:C :A)", "A or B", (False, False), (False, True)),
        ("DisjointClasses(:C :A :B)", "A or B", (False, False), (True, True)),
        ("DisjointClasses(:C :D) SubClassOf(:D :A)", "A", (False, False), (False, True)),
        ("ObjectPropertyRange(:r :A) DisjointClasses(:A :B)", "r min 2 B", (False, False), (True, True)),
        ("SubClassOf(:C :A)", "not A", (False, False), (True, True)),
        (
            'SubClassOf(:C DataHasValue(:size "7"^^xsd:integer))',
            "size some integer[>= 5]",
            (True, False),
            (False, False),
        ),
    ],
)
def test_implied_and_clashing_as_subclass_and_as_equivalent(schema, text, implied, clash):
    judge = Judge(EX + "C", [expression(text)], parse_functional(f"Prefix(:=<{EX}>) Ontology({schema})", "x").logical)
    assert tuple(judge.is_implied(expression(text), both) for both in (False, True)) == implied
    assert tuple(judge.clashes(expression(text), both) for both in (False, True)) == clash


def test_too_few_members_and_no_good_definition_are_told_plainly(host):
    task = host(town("\n".join(f":p{number} a :Lucky ." for number in (0, 5, 13, 22, 31, 44, 46, 59, 60, 71, 77, 88))))
    found = {name: dllearn.suggest(f"ex:{name}", task) for name in ("Empty", "Mayor", "Lucky")}
    assert [each.verdict for each in found.values()] == ["no_members", "few_members", "no_good_definition"]
    assert "has no members" in found["Empty"].message and "only 1 member" in found["Mayor"].message
    assert not any(each.recommended and each.axiom == "EquivalentTo" for each in found["Lucky"].solutions)
    with pytest.raises(dllearn.InputError, match="nothing is known of ex:Bakr"):
        dllearn.suggest("ex:Bakr", task)


def test_a_category_needs_no_rule(host):
    subject, category = "<http://purl.org/dc/terms/subject>", "<http://dbpedia.org/resource/Category:{}>".format
    lines = [
        f":p{number} {subject} {category('Rye_bakers' if number < 9 else 'Bakers')} ." for number in range(0, 90, 3)
    ]
    lines.append(f"{category('Rye_bakers')} <http://www.w3.org/2004/02/skos/core#broader> {category('Bakers')} .")
    task = host(town("\n".join(lines)))
    found = dllearn.suggest("Category:Bakers", task)
    assert (found.members, found.solutions[0].manchester, found.misfits) == (30, DEFINITION, [])
    assert dllearn.retrieve("dbc:Rye_bakers", task).english == "something in the category Rye bakers"


def test_the_sample_is_reproducible_and_not_the_first_page(host):
    task = host(
        "\n".join(f":x{number:03} a :Item, :{'AB'[number % 2]} ; :side :{'ab'[number % 2]} ." for number in range(600))
    )
    first, again, other = (
        dllearn.suggest("ex:A", task, learner={"seed": seed}).examples["positive"] for seed in (0, 0, 1)
    )
    assert first == again != other
    assert len(first) == 100 and min(first) < EX + "x100" and max(first) > EX + "x500"


def test_output(turtle, tmp_path, owlapi):
    found = dllearn.suggest(EX + "Baker", source=turtle(town(':p1 rdfs:label "=1+1"@en . :p2 rdfs:label "<b>"@en .')))
    found.write(tmp_path / "lists.csv")
    rows = list(csv.reader((tmp_path / "lists.csv").read_text().splitlines()))
    assert rows[1] == ["misfit", WRONG[0], "'=1+1", ":sells value :Bread"] and [row[1] for row in rows[3:]] == MISSING
    assert "&lt;b&gt;" in found._repr_html_() and "<b>" not in found._repr_html_()
    found.write(tmp_path / "axioms.owl")
    done = subprocess.run(
        [owlapi, "profile,convert", tmp_path / "axioms.owl", tmp_path / "read.ofn"], capture_output=True, text=True
    )
    assert done.stdout.split() == ["violations", "0"]
    (line,) = [
        each for each in (tmp_path / "read.ofn").read_text().splitlines() if each.startswith("EquivalentClasses")
    ]
    assert ':precision "0.9333"' in line and f"ObjectHasValue(<{EX}sells> <{EX}Bread>)" in line


@pytest.mark.parametrize("function", [dllearn.suggest, dllearn.retrieve])
def test_linked_data_says_that_it_cannot_list(function):
    with pytest.raises(dllearn.InputError, match="Linked Data cannot list a class's members"):
        function("<http://127.0.0.1:9/Baker>", source="linked-data")


def test_planted_classes_in_dbpedia(dbpedia_server, dbpedia, tmp_path):
    endpoint = dllearn.open_source(dbpedia)
    chosen = [
        each for each in problems("dbpedia") if each["name"] in ("books-by-scientists", "public-universities-india")
    ]
    classes = [plant(each, endpoint) for each in chosen]
    dbpedia_server.load(write_planted(classes, tmp_path / "planted.nt"))
    try:
        for each in classes:
            found = dllearn.suggest(each.iri, source=dbpedia)
            assert f1(found.candidates, each.removed) >= 0.9 and f1(found.misfits, each.wrong) >= 0.9
    finally:
        for each in classes:
            dbpedia_server.forget(each.iri)


def definitions(found):
    return [each for each in found.solutions if each.axiom == "EquivalentTo"]


def test_a_superclass_is_no_definition_however_few_other_members_it_has(host):
    lines = [":Pony rdfs:subClassOf :Beast . :Beast owl:equivalentClass :Creature ."]
    lines += [f":p{n} a :Pony, :Creature ." for n in range(45)] + [
        f":b{n} a :Beast{', :Toy' * (n < 2)} ." for n in range(5)
    ]
    found = dllearn.suggest("ex:Pony", host("\n".join([*lines, *(f":r{n} a :Rock ." for n in range(30))])))
    assert found.verdict == "no_good_definition" and not [each for each in definitions(found) if each.recommended]


def test_what_two_superclasses_have_in_common_is_a_definition(turtle):
    lines = [f":m{n} a :Mare . :f{n} a :Female . :h{n} a :Horse ." for n in range(12)]
    found = dllearn.suggest("Mare", source=turtle("\n".join([":Mare rdfs:subClassOf :Female, :Horse .", *lines])))
    assert (found.verdict, found.solutions[0].manchester) == ("defined", ":Female and :Horse")


def test_that_some_text_is_there_is_no_definition(host):
    lines = [f':k{n} a :Item, :Kept ; :note "about {n}" . :o{n} a :Item .' for n in range(20)]
    found = dllearn.suggest("ex:Kept", host("\n".join(lines)))
    assert found.verdict == "no_good_definition" and not [each for each in found.solutions if "note" in each.manchester]


def test_no_alternative_is_for_one_member(turtle):
    lines = [f":e{n} a :Staff{', :Boss' * (n >= 40 or n == 7)} ; :pay {1000 + 10 * n} ." for n in range(48)]
    found = definitions(dllearn.suggest("Boss", source=turtle("\n".join(lines))))
    assert found[0].recall == 8 / 9 and not [each for each in found if " or " in each.manchester]


def test_what_points_at_the_members_can_define_them(host):
    lines = [f":e{n} a :Staff{', :Boss' * (n < 10)} . :e{n + 10} :reportsTo :e{n % 10} ." for n in range(50)]
    best = dllearn.suggest("ex:Boss", host("\n".join(lines))).solutions[0]
    assert best.manchester.startswith("inverse ex:reportsTo some") and best.f1 == 1


@pytest.mark.parametrize(("kind", "superclass"), [("RaceHorse", "Mammal"), ("River", "Stream")])
def test_real_classes_get_no_superclass_as_their_definition(dbpedia, kind, superclass):
    found = dllearn.suggest(f"dbo:{kind}", source=dbpedia)
    assert found.verdict == "no_good_definition" and f"dbo:{superclass}" not in [
        each.manchester for each in definitions(found)
    ]


def test_the_definitions_of_wine_are_found_again(data):
    """But for those that alone implied some member's facts, and one that is a union of subclasses."""
    listed = filter(is_recoverable, undefined_classes(data / "ontologies/wine.owl.gz"))
    assert [each.name.rpartition("#")[2] for each in listed if not found_again(each)[1]] == ["WineDescriptor"]
