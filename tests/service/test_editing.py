"""The routes behind the Navigator's chips, table and cards, on each kind of source."""

import csv
import io
import shutil

import pytest

import dllearn
from dllearn.editing.typed_text import typed_text
from dllearn.editing.variants import threshold_of
from tests.support.generated import expression
from tests.support.service import problem, service
from tests.support.shared import GREEKS

EX = "http://example.org/greeks/"
ANSWER = "ex:Philosopher and (ex:teacher value ex:Socrates)"
PUPIL = "ex:teacher value ex:Socrates"
EXAMPLES = {"positive": ["ex:Plato", "ex:Xenophon"], "negative": ["ex:Aristotle"]}


@pytest.fixture
def post(any_source):
    return lambda route, **body: any_source.post(route, body).raise_for_status().json()


@pytest.fixture(scope="module")
def instances():
    source = dllearn.open_source(GREEKS)
    return lambda text: set(dllearn.retrieve(text, source=source).instances)


@pytest.mark.parametrize(
    ("more", "wanted"),
    [
        ({"condition": "ex:Philosopher"}, {("drop", None), ("widen", "ex:Thinker"), ("value", "ex:Historian")}),
        (
            {"condition": PUPIL},
            {
                ("negate", f"not ({PUPIL})"),
                ("widen", "ex:teacher some ex:Philosopher"),
                ("widen", "ex:teacher some owl:Thing"),
            },
        ),
        (
            {"condition": PUPIL, "text": "thal"},
            {("value", "ex:teacher value ex:Thales"), ("or", "ex:teacher some {ex:Socrates, ex:Thales}")},
        ),
        ({}, {("add", "ex:birthPlace value ex:Athens"), ("alone", "ex:birthPlace value ex:Athens")}),
        ({"text": "teachers in epistemology"}, {("alone", "ex:teacher some (ex:field value ex:Epistemology)")}),
        ({"text": "birth year before -430"}, {("add", "ex:birthYear some xsd:integer[< -430]")}),
        ({"text": "fewer than 1 works"}, {("add", "ex:work max 0 owl:Thing")}),
        ({"text": "more than 2 fields"}, {("add", "ex:field min 3 owl:Thing")}),
    ],
)
def test_each_edit_tells_what_would_come_of_it(post, instances, more, wanted):
    edits = post("edits", expression=ANSWER, **EXAMPLES, **more)["edits"]
    assert wanted <= {(each["kind"], each["condition"]) for each in edits}
    for each in edits:
        own = {name.replace(EX, "ex:") for name in instances(each["expression"])}
        is_spared = each["count"] is None and each["expression"] == "ex:work max 0 owl:Thing"  # An endpoint is.
        assert is_spared or (each["count"], each["count_capped"]) == (len(own), False)
        assert each["missed"] == len(set(EXAMPLES["positive"]) - own)
        assert each["wrongly_covered"] == ("ex:Aristotle" in own)


def test_negating_the_only_condition_stays_within_the_kind(post):
    edits = post("edits", expression=PUPIL, condition=PUPIL, **EXAMPLES)["edits"]
    assert [each["expression"] for each in edits if each["kind"] == "negate"] == [
        f"(ex:teacher some owl:Thing) and (not ({PUPIL}))"
    ]


@pytest.mark.parametrize(
    ("given", "least", "most", "made"),
    [
        ("size some xsd:integer[> 5]", "1,000", "", "size some xsd:integer[> 1000]"),
        ("size value 5", "2.5", "7", 'size some xsd:decimal[>= 2.5, <= "7"^^xsd:decimal]'),
        ("r some (size some xsd:integer[<= 5])", "1", "", "r some (size some xsd:integer[>= 1])"),
        (
            'born value "1969-07-20"^^xsd:date',
            "1950",
            "1959",
            'born some xsd:date[>= "1950-01-01"^^xsd:date, <= "1959-12-31"^^xsd:date]',
        ),
        ('born some xsd:date[> "1969-07-20"^^xsd:date]', "1950", "", 'born some xsd:date[> "1950-12-31"^^xsd:date]'),
        ("r some A", "2", "4", "(r min 2 A) and (r max 4 A)"),
        ("not (r min 2 A)", "3", "3", "not (r exactly 3 A)"),
    ],
)
def test_a_threshold_is_changed(given, least, most, made):
    assert threshold_of(expression(given)).changed(least, most) == expression(made)


@pytest.mark.parametrize(
    ("least", "most", "cause"),
    [("x", "", "'x' is no number"), ("5", "3", "above the upper"), ("1] or", "", "no number")],
)
def test_a_wrong_threshold_is_refused(greeks, least, most, cause):
    condition = "ex:birthYear some xsd:integer[>= -430]"
    assert cause in problem(
        greeks.post("edits", {"expression": condition, "condition": condition, "least": least, "most": most}), 422
    )


def test_a_comparison_that_fits_nothing_is_refused(greeks):
    assert "is no count" in problem(greeks.post("edits", {"expression": PUPIL, "text": "over 2.5 teachers"}), 422)


def test_a_category_is_read_alike_by_the_answer_and_the_table(host):
    physicists, laureates = (f"<http://dbpedia.org/resource/Category:{each}>" for each in ("Physicists", "Laureates"))
    subject = "<http://purl.org/dc/terms/subject>"
    task = host(f":a {subject} {physicists}, {laureates} . :b {subject} {physicists} . :c {subject} {laureates} .")
    for keys, size in (({"drop": physicists}, 2), ({"prefer": physicists}, 1)):
        found = dllearn.learn(task, positive=["ex:a"], learner={"keep": f"{subject} value {laureates}", **keys})
        listed = dllearn.retrieve(found.best.manchester, task, columns=subject)
        assert (found.best.missed, found.best.instance_count, listed.count) == ([], size, size)
        assert len(listed.columns[0]["values"]["http://example.org/a"]) == 2 and not found.warnings + listed.warnings


def test_a_comparison_is_told_from_a_name():
    assert typed_text("pages>=1,500") == (("page",), ("1,500", True, False))
    assert typed_text("born before 1950-03-01").limit == ("1950-03-01", False, True)
    assert [typed_text(each).limit for each in ("Hanover 96", "Commodore 64", "over the top")] == [None] * 3


def test_the_table_is_sorted_filtered_and_paged(post, any_source):
    asked = {
        "expression": "ex:Mathematician",
        "columns": ["ex:birthYear", "ex:birthPlace"],
        "sort": 1,
        "descending": True,
    }
    whole = post("table", **asked)
    years = [int(each[0]) for name in whole["instances"] if (each := whole["columns"][0]["texts"].get(name))]
    assert years == sorted(years, reverse=True) and len(years) > 6 and whole["rows"] == whole["count"]
    assert post("table", **asked, offset=2, limit=3)["instances"] == whole["instances"][2:5]
    filtered = post("table", **asked, filter="SAMOS")
    assert (filtered["instances"], filtered["rows"]) == ([EX + "Aristarchus", EX + "Pythagoras"], 2)
    rows = list(csv.reader(io.StringIO(any_source.post("table?format=csv", asked).text)))
    assert (
        rows[0] == ["iri", "label", "birth year", "birthplace"] and [each[0] for each in rows[1:]] == whole["instances"]
    )
    shares = {each["property"]: each["share"] for each in post("properties", expression=PUPIL)["properties"]}
    assert shares["ex:teacher"] == 1 > shares["inverse ex:teacher"] > 0


def test_a_table_past_the_limit_says_so(greeks):
    found = greeks.post("table", {"expression": "Thing", "sort": 0}).json()
    assert found["looked_at"] == found["rows"] == 30 < found["count"]
    assert "at most 30" in problem(greeks.post("table?format=csv", {"expression": "Thing", "filter": "a"}), 422)
    assert greeks.post("table", {"expression": "Thing", "limit": 5}).json()["looked_at"] == 30
    assert "no column 2" in problem(greeks.post("table", {"expression": "Thing", "sort": 2}), 422)


def test_a_card_has_both_directions_and_the_facts_that_decide(post):
    card = post(
        "describe",
        term="ex:Plato",
        expressions=[PUPIL, "ex:birthPlace value ex:Samos", "inverse ex:teacher some ex:Philosopher"],
    )
    facts = {each["title"]: [one["text"] for one in each["values"]] for each in card["facts"]}
    assert (facts["teacher"], facts["birth year"]) == (["Socrates"], ["-428"]) and "Aristotle" in facts["teacher of"]
    assert card["fits"] == [True, False, True] and [each["text"] for each in card["classes"]] == ["philosopher"]
    told = [(each["holds"], [one["text"] for one in each["values"]]) for each in card["conditions"]]
    assert told[:2] == [(True, []), (False, ["Athens"])] and "Aristotle" in told[2][1]


def test_the_card_of_a_class(post):
    own = post("describe", term="ex:Physician")["as_class"]
    assert own["axioms"] == ["every physician is a scientist"] and len(own["members"]) == own["count"] > 0
    assert post("describe", term="ex:Plato")["as_class"] is None


def test_namesakes_and_accents_in_a_table(turtle):
    people = ':a rdfs:label "Zoe" ; :in :p1 ; :pay 9000 . :b rdfs:label "Émile" ; :in :p2 ; :pay 90000 . [] :pay 1 .'
    with service(
        "--source", turtle(f'{people} :p1 rdfs:label "Paris" . :p2 rdfs:label "Paris" .'), "--workers", 1
    ) as running:
        asked = {"expression": "pay some integer", "columns": ["<http://example.org/in>", "pay"], "sort": 0}
        found, filtered = (running.post("table", asked | {"filter": each}).json() for each in ("", "90,000"))
    assert list(found["columns"][0]["texts"].values()) == [["Paris (:p2)"], ["Paris (:p1)"]] and found["unnamed"] == 1
    assert filtered["instances"] == ["http://example.org/b"]


def test_a_hub_is_counted_on_its_card_and_limited_in_a_cell(turtle):
    data = turtle(':hub rdfs:comment "The middle."@en . ' + " ".join(f":n{at} :near :hub ." for at in range(450)))
    with service("--source", data, "--workers", 1, "--max-rows", 100) as running:
        asked = {"expression": "{hub}", "columns": ["inverse near"]}
        for route in ("table", "retrieve"):
            found = running.post(route, asked).json()
            assert [*map(len, found["columns"][0]["values"].values())] == [100] and "cut short" in found["warnings"][0]
            assert "limit of 100" in problem(running.post(f"{route}?format=csv", asked), 422)
        card = running.post("describe", {"term": "hub"}).json()
        assert "nothing is known of" in problem(running.post("describe", {"term": "<urn:x:y>"}), 422)
    (fact,) = card["facts"]
    assert (card["description"], fact["count"], fact["count_capped"], len(fact["values"])) == (
        "The middle.",
        450,
        False,
        12,
    )


def test_a_list_of_names(post):
    found = post("resolve", texts=["Plato", "ex:Thales", "Arist", "<urn:x:nobody>", str(GREEKS)])["terms"]
    assert [each["iri"] for each in found] == [EX + "Plato", EX + "Thales", None, None, None]
    assert EX + "Aristotle" in [each["iri"] for each in found[2]["matches"]]


@pytest.mark.parametrize("route", ["edits", "table", "properties", "describe", "resolve", "review"])
def test_the_limits_hold_for_every_route(greeks, route, tmp_path):
    (terms := tmp_path / "terms.txt").write_text("Plato\n")
    key = {"describe": "term", "review": "term", "resolve": "texts"}.get(route, "expression")
    assert "source is fixed" in problem(greeks.post(route, {key: "Physician", "source": str(GREEKS)}), 422)
    assert "Plato" not in greeks.post(route, {key: str(terms)}).text
    found = greeks.post(route, {key: "Physician", "learner": {"time_limit": 99}}).json()
    assert "learner.time_limit is lowered to this service's limit of 5" in found["warnings"]


def test_a_vanished_example_is_left_out_on_request(post, any_source):
    examples = {"positive": [f"<{EX}Plato>", f"<{EX}Gone>", f"<{EX}Xenophon>"], "negative": [f"<{EX}Lost>"]}
    assert "no triples about ex:Gone" in problem(any_source.post("question", {"examples": examples}), 422)
    found = post("question", examples=examples, skip_unknown=True)
    assert found["left_out"] == [EX + "Gone", EX + "Lost"] and "Gone" not in found["task"]
    assert found["examples"]["positive"] == [EX + "Plato", EX + "Xenophon"]


@pytest.mark.parametrize("kind", ["file", "store"])
def test_a_source_that_is_gone_is_no_fault_of_the_client(tmp_path, kind):
    def put():
        return shutil.copy(GREEKS, path) if kind == "file" else dllearn.store_load(path, GREEKS)

    def state():
        response = running.post("retrieve", {"expression": PUPIL})
        health = running.client.get("api/health").json()
        return response.status_code, health["ready"], health["status"]

    path = tmp_path / ("greeks.ttl" if kind == "file" else "store")
    put()
    with service("--source", path, "--workers", 1) as running:
        path.unlink() if kind == "file" else shutil.rmtree(path)
        assert not running.client.get("api/health").json()["ready"]
        assert state() == (502, False, "unavailable") and running.client.get("api/lookup?q=a").status_code == 502
        if kind == "file":
            path.write_text("<broken")
            assert state() == (502, False, "unavailable")
        put()
        assert state() == (200, True, "ok")


def test_a_store_answers_alike_whatever_it_was_asked_before(tmp_path):
    dllearn.store_load(folder := tmp_path / "store", GREEKS)
    kept = dllearn.open_source(folder)
    for inference in ("hierarchy", "none", "hierarchy"):
        keys = {"positive": ["Plato", "Thales", "Euclid"], "inference": inference}
        assert dllearn.learn(source=kept, **keys).solutions == dllearn.learn(source=folder, **keys).solutions
        assert bool(dllearn.retrieve("Thinker", source=kept, inference=inference).count > 20) == (inference != "none")
