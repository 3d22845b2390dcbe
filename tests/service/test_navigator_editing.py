"""In Chromium: from a wrong first guess to the right query, through the table, and through a review."""

import csv
import re

import pyoxigraph as ox
import pytest
import requests
from playwright.sync_api import expect

import dllearn
from tests.support.browser import download, mark, press, settle
from tests.support.crowd import PHYSICISTS
from tests.support.servers import PREFIXES
from tests.support.service import service
from tests.support.shared import GREEKS
from tests.support.town import MISSING, WRONG, town

EX, WD = "http://example.org/greeks/", "http://www.wikidata.org/entity/"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("navigator")
    (folder / "town.ttl").write_text(PREFIXES + town())
    dllearn.store_load(folder / "store", GREEKS, folder / "town.ttl")
    return folder / "store"


@pytest.fixture(scope="module")
def stored(store):
    with service("--source", store, "--workers", 2) as running:
        yield running


def chip(page, text):
    press(page, text, page.get_by_role("list", name="Conditions"))


def typed(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    settle(page)


def edit(page, name):
    """The number on the button is the number that follows."""
    button = page.locator(".panel").get_by_role("button", name=re.compile("^" + name.replace(":", " [^:]*:"))).first
    promised = button.locator(".count").inner_text().split()[0]
    button.click()
    expect(page.locator(".conditions .panel")).to_have_count(0)
    expect(page.locator("#count")).to_have_text(re.compile(f"^{promised} match"))
    settle(page)


def found_by(query, store):
    return sorted(row["x"] for row in dllearn.query(query, source=store, inference="none").rows)


def test_from_a_wrong_guess_to_the_right_query_by_editing_alone(page, stored, store, tmp_path):
    meant = "Thinker and birthPlace some {ex:Athens, ex:Miletus} and birthYear some integer[<= -429]"
    meant = dllearn.retrieve(f"{meant} and not (field value ex:Astronomy)", source=store).instances
    page.goto(stored.url)
    for name in ("Xenophon", "Aristippus"):
        mark(page, name)
    expect(page.locator("#answer")).to_have_text("Something whose teacher is Socrates")
    chip(page, "Add a condition")
    edit(page, "Add: birthplace is Athens")
    chip(page, "Teacher is Socrates")
    edit(page, "Drop")
    chip(page, "Birthplace is Athens")
    typed(page, "Search for another value or condition", "Milet")
    edit(page, "Or: Miletus")
    chip(page, "Add a condition")
    typed(page, "Search the conditions", "philosopher")
    edit(page, "Add: is a philosopher")
    chip(page, "Is a philosopher")
    edit(page, "Use: is a thinker")
    chip(page, "Add a condition")
    typed(page, "Search the conditions", "birth year at most -400")
    edit(page, "Add: ")
    chip(page, "Birth year")
    typed(page, "At most", "-429")
    edit(page, "Apply")
    chip(page, "Add a condition")
    typed(page, "Search the conditions", "astronomy")
    edit(page, "Add: field is astronomy")
    chip(page, "Field is astronomy")
    edit(page, "Negate")
    assert found_by(download(page, "Query", tmp_path).read_text(), store) == meant and len(meant) > 3
    expect(page.locator(".marked li")).to_have_count(2)
    answer, shared = page.inner_text("#answer"), page.context.new_page()
    shared.goto(page.url)
    expect(shared.locator("#answer")).to_have_text(answer)
    assert dllearn.learn(download(page, "Task", tmp_path)).best.english.capitalize() == answer.capitalize()
    expect(page.locator(".differs")).to_contain_text("OWL: An OWL reasoner does not take missing facts for false")
    assert "Note: an OWL reasoner" in download(page, "OWL", tmp_path).read_text()


def test_what_was_kept_and_dropped_binds_later_marks(page, stored, tmp_path):
    page.goto(f"{stored.url}#like={EX}Xenophon&like={EX}Antisthenes&pick=ex:teacher+value+ex:Socrates")
    chip(page, "Teacher is Socrates")
    press(page, "Drop")
    expect(page.locator("#answer")).to_contain_text("birthplace is Athens")
    chip(page, "Birthplace is Athens")
    press(page, "Keep")
    mark(page, "Socrates", like=False)
    mark(page, "Aristippus")
    expect(page.locator(".condition", has_text="Birthplace is Athens")).to_contain_text("kept")
    expect(page.locator(".fit")).to_contain_text("It misses Aristippus")
    assert "teacher is Socrates" not in (answer := page.inner_text("#answer")) + page.inner_text(".side")
    assert dllearn.learn(download(page, "Task", tmp_path)).best.english.capitalize() == answer.capitalize()
    press(page, "Allow again: teacher is Socrates")
    expect(page.locator(".side")).to_contain_text("teacher is Socrates")


def test_an_edit_does_not_undo_one_that_is_not_yet_answered(page, stored):
    page.goto(f"{stored.url}#like={EX}Plato&like={EX}Xenophon&drop=ex:Historian&drop=ex:Physician&drop=ex:Scientist")
    expect(page.locator(".dropped")).to_have_count(3)
    page.route("**/api/question", lambda route: None, times=1)
    for name in ("historian", "physician"):
        page.get_by_label(f"Allow again: is a {name}").click()
    expect(page.locator(".dropped s")).to_have_text(["Is a scientist"])


def test_editing_on_a_large_endpoint(page, crowd, tmp_path):
    def asked(query):
        rows = requests.post(
            crowd.url, {"query": query}, headers={"Accept": "application/sparql-results+json"}, timeout=60
        )
        return {row["x"]["value"] for row in rows.json()["results"]["bindings"]}

    claim = "<http://www.wikidata.org/prop/direct/P{}> <" + WD + "Q{}>"
    meant = asked(f"SELECT ?x {{ ?x {claim.format(106, 82955)} ; {claim.format(27, 183)} }}")
    with service("--source", crowd.url, "--no-cache", "--workers", 2) as running:
        page.goto(running.url + "#" + "&".join(f"like={WD}{each[3:]}" for each in PHYSICISTS))
        expect(page.locator("#answer")).to_have_text("Something whose occupation is physicist")
        chip(page, "Occupation is physicist")
        typed(page, "Search for another value or condition", "politician")
        edit(page, "Instead: politician$")
        chip(page, "Add a condition")
        typed(page, "Search the conditions", "Germany")
        edit(page, r"Add: country of citizenship is Germany$")
        assert asked(download(page, "Query", tmp_path).read_text()) == meant and len(meant) > 3
        assert dllearn.learn(download(page, "Task", tmp_path)).best.instance_count == len(meant)


def test_from_a_class_through_a_table_to_its_csv(page, stored, store, tmp_path):
    page.goto(stored.url)
    page.get_by_text("Start from a class").click()
    page.get_by_label("Search for a class to start from").fill("thinker")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_have_text("A thinker")
    for name in ("Add a column", re.compile(r"^Birth year \d"), re.compile(r"^Birthplace \d"), "Sort by Birth year"):
        press(page, name)
    expect(page.locator("tbody tr").first).to_have_text(re.compile("Thales-624Miletus"))
    press(page, "Next")
    expect(page.locator(".pager")).to_contain_text("26 to")
    whole = list(csv.reader(download(page, "Matches as CSV", tmp_path).read_text().splitlines()))
    assert whole[:2] == [["iri", "label", "birth year", "birthplace"], [EX + "Thales", "Thales", "-624", "Miletus"]]
    assert len(whole) - 1 == dllearn.retrieve("Thinker", source=store).count > 25
    typed(page, "Filter the rows", "samos")
    expect(page.locator("#filtered")).to_be_visible()
    rows = list(csv.reader(download(page, "Matches as CSV", tmp_path).read_text().splitlines()))
    assert rows[1:] == [each for each in whole if each[3] == "Samos"]
    assert [each[1] for each in rows[1:]] == page.locator("tbody th").all_inner_texts()
    expect(page.locator(".differs")).to_contain_text("does not apply the table's filter “samos”")
    query = download(page, "Query", tmp_path).read_text()
    assert "# Note: the query does not apply the table's filter “samos”." in query
    answer = dllearn.query(query, source=store, inference="none")
    assert answer.variables == ["x", "birth_year", "birthplace"] and len(answer.rows) == len(whole) - 1


def test_a_pasted_list(page, stored):
    page.goto(stored.url)
    page.get_by_text("Paste a list of names").click()
    page.get_by_label("Names", exact=True).fill("1. Plato\nxenophon\t-430\n\nAristipus\nZzz")
    press(page, "Add as “Like this”")
    expect(page.locator(".doubts")).to_contain_text("Nothing is called “Zzz”")
    press(page, "Aristippus", page.locator(".doubts"))
    expect(page.get_by_text("3 of 4 names added")).to_be_visible()
    expect(page.locator("#answer")).to_have_text("Something whose teacher is Socrates")


def review(page, tmp_path, owlapi_jvm):
    """Of the bakers: the first definition, one misfit and one candidate are accepted."""
    expect(page.get_by_role("button", name="Axioms as OWL")).to_be_disabled()
    for name in ("Accept: a person that sells bread", "Accept: Person 1", "Accept: Person 2", "Reject: Person 2"):
        page.get_by_role("button", name=name, exact=True).first.click()
    page.get_by_role("button", name="Reject: Person 33", exact=True).click()
    page.get_by_label("Accept the rest of the candidates").click()
    page.reload()
    expect(page.locator("#tally")).to_contain_text("3 accepted, 2 rejected")
    ontology = download(page, "Axioms as OWL", tmp_path)
    assert dllearn.load_ontology(ontology).logical_axioms == owlapi_jvm.keep(ontology) == 1
    assert re.search(r"EquivalentClasses\(.*Baker.*Bread", ontology.read_text())
    (changed := ox.Store()).load(PREFIXES + town(), ox.RdfFormat.TURTLE)
    before = set(changed)
    changed.update(download(page, "Changes as SPARQL update", tmp_path).read_text())
    assert [[each.subject.value for each in own] for own in (before - set(changed), set(changed) - before)] == [
        WRONG[:1],
        MISSING[:1],
    ]


def test_a_review_in_the_class_view(page, stored, tmp_path, owlapi_jvm):
    page.goto(f"{stored.url}#view=class&class=http://example.org/Baker")
    review(page, tmp_path, owlapi_jvm)


def test_a_review_in_the_report_of_enrich(page, store, tmp_path, owlapi_jvm):
    dllearn.enrich(source=store, branch="<http://example.org/Baker>", report=(report := tmp_path / "r.html"), workers=1)
    page.goto(report.as_uri())
    for each in page.locator("summary").all():
        each.click()
    review(page, tmp_path, owlapi_jvm)


def test_quick_statements_for_wikidata(page, turtle, tmp_path):
    kinds = {n: "wd:Q5, wd:Q7" if (n % 3 == 0 and n != 12) or n == 1 else "wd:Q5" for n in range(60)}
    text = " ".join(f"wd:Q{100 + n} wdt:P31 {own} ; wdt:P106 wd:Q{20 + n % 3} ." for n, own in kinds.items())
    source = turtle(f"@prefix wd: <{WD}> . @prefix wdt: <http://www.wikidata.org/prop/direct/> . {text}")
    keys = {"branch": "wd:Q7", "fragment": {"preset": "wikidata"}, "workers": 1}
    dllearn.enrich(source=source, report=(report := tmp_path / "r.html"), **keys)
    page.goto(report.as_uri())
    for each, name in zip(page.locator("summary").all(), ("Accept: Q101", "Accept: Q112"), strict=True):
        each.click()
        press(page, name)
    assert download(page, "Changes as QuickStatements", tmp_path).read_text() == "-Q101\tP31\tQ7\nQ112\tP31\tQ7\n"
