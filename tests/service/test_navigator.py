import gzip
import re

import rdflib
from playwright.sync_api import expect

import dllearn
from reasoning.model.labels import readable
from tests.product.test_names import LOCAL_NAMES
from tests.support.browser import download, mark, press, settle
from tests.support.service import service
from tests.support.shared import GREEKS

EX = "http://example.org/greeks/"


def test_from_an_empty_page_to_the_query(page, local, tmp_path):
    meant = dllearn.retrieve("teacher value Socrates", source=GREEKS).instances
    page.goto(local.url)
    expect(page.get_by_text("Point at examples")).to_be_visible()
    for name in ("Plato", "Xenophon"):
        mark(page, name)
    mark(page, "Thucydides", like=False)
    for _ in range(8):
        if page.inner_text("#count") == f"{len(meant)} matches" and "Socrates" in page.inner_text("#answer"):
            break
        asked, before = (
            page.locator(".question .lead .thing").get_attribute("title"),
            page.locator(".marked li").count(),
        )
        page.get_by_role("button", name="Yes" if asked in meant else "No", exact=True).click()
        expect(page.locator(".marked li")).to_have_count(before + 1)
        settle(page)
    query = download(page, "Query", tmp_path).read_text()
    assert sorted(str(row.x) for row in rdflib.Graph().parse(GREEKS).query(query)) == meant
    assert [
        line.split(",")[0] for line in download(page, "Matches as CSV", tmp_path).read_text().splitlines()[1:]
    ] == meant
    assert dllearn.load_ontology(download(page, "OWL", tmp_path)).logical_axioms == 1
    assert dllearn.learn(download(page, "Task", tmp_path)).best.accuracy == 1
    page.get_by_label("Why? Plato").click()
    expect(page.get_by_role("dialog").get_by_role("img")).to_have_accessible_name(re.compile("Plato teacher Socrates"))
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Why? Plato")).to_be_focused()


def test_the_address_holds_the_state(page, local):
    page.goto(local.url)
    mark(page, "Plato")
    first = page.inner_text("#answer")
    mark(page, "Xenophon")
    page.locator(".choice").nth(1).click()
    expect(page.locator(".choice").nth(1)).to_have_attribute("aria-pressed", "true")
    picked, shared = page.inner_text("#answer"), page.context.new_page()
    shared.goto(page.url)
    expect(shared.locator("#answer")).to_have_text(picked)
    page.go_back()
    page.go_back()
    expect(page.locator(".marked li")).to_have_count(1)
    expect(page.locator("#answer")).to_have_text(first)


def test_a_link_of_the_first_release_opens(page, local):
    pick = "pick=ex:field+value+ex:Ethics"
    page.goto(f"{local.url}#{pick}&like={EX}Plato&like={EX}Xenophon&not={EX}Thales&asked={EX}Xenophon&skip={EX}Solon")
    expect(page.locator("#answer")).to_have_text("Something whose field is ethics")
    page.goto(f"{local.url}#view=compare&class={EX}Astronomer&first={EX}Plato&second={EX}Thales")
    expect(page.get_by_role("heading", name="Only Plato")).to_be_visible()


def test_a_pick_stays_while_it_agrees_with_the_marks(page, local):
    page.goto(f"{local.url}#like={EX}Plato&like={EX}Xenophon")
    expect(page.locator("#confidence")).to_have_text(re.compile(r"(Likely|Uncertain) \(\d+%\)"))
    press(page, re.compile("^Something whose teacher is Socrates"))
    press(page, "Like this: Antisthenes")
    expect(page.locator(".marked li")).to_have_count(3)
    expect(page.locator("#answer")).to_have_text("Something whose teacher is Socrates")
    expect(page.locator("#confidence")).to_have_text("Your choice")
    press(page, "Not this: Aristippus")
    expect(page.locator("#answer")).to_contain_text("birthplace is Athens")
    expect(page.get_by_text("Your own answer does not agree with your marks")).to_be_visible()


def test_a_link_with_a_vanished_example(page, local):
    page.goto(f"{local.url}#like={EX}Plato&like={EX}Gone&like={EX}Aristippus")
    expect(page.locator(".fit")).to_contain_text("Left out, since the source no longer has it: Gone")
    press(page, "Add a condition")
    expect(page.get_by_role("alert")).to_have_count(0)
    press(page, "Remove", page.locator(".fit"))
    expect(page.locator(".marked li")).to_have_count(2)


def test_a_link_notices_that_numbered_rows_have_moved(page, tmp_path):
    lines = ["dept,floor", "Sales,1", "IT,2", "Sales,1", "HR,3", "IT,2"]
    (table := tmp_path / "t.csv").write_text("\n".join(lines))
    with service("--source", table, "--workers", 1) as running:
        page.goto(f"{running.url}#like=urn:dllearn:table/t/row1&like=urn:dllearn:table/t/row3")
        expect(page).to_have_url(re.compile("&row=.*&row="))
        expect(page.locator(".fit")).not_to_contain_text("has changed")
        table.write_text("\n".join(lines[:3] + lines[4:]))
        page.reload()
        expect(page.locator(".fit")).to_contain_text(re.compile("The table has changed.*you marked: row ?3\\."))
        press(page, "They are right")
        expect(page.locator(".fit")).not_to_contain_text("has changed")


def test_the_question_and_the_cards_show_facts(page, local):
    page.goto(f"{local.url}#like={EX}Plato&like={EX}Xenophon")
    expect(page.locator(".question .reasons")).to_contain_text("Teacher is Socrates")
    expect(page.locator(".question .fails").first).to_be_visible()
    page.locator("tbody").get_by_role("button", name="Plato", exact=True).press("Enter")
    expect((card := page.get_by_role("dialog")).locator(".fact", has_text="Teacher of")).to_contain_text("Aristotle")
    card.get_by_role("button", name="Aristotle", exact=True).click()
    press(page, "Why not?", card)
    expect(card.locator(".fails")).to_contain_text("The birthplace of Aristotle is Stagira, not Athens")
    press(page, "Make it a condition: ethics", card)
    expect(page.locator("#answer")).to_contain_text("whose birthplace is Athens and whose field is ethics")


def test_wine_has_a_query_that_finds_the_matches_and_axioms_as_sentences(page, data, tmp_path):
    wine = "http://www.w3.org/TR/2003/PR-owl-guide-20031209/wine%23"
    with service("--source", path := data / "ontologies/wine.owl.gz", "--workers", 1) as running:
        page.goto(f"{running.url}#keep=<{wine}DryRedWine>")
        expect(page.locator("#count")).to_have_text("25 matches")
        graph = rdflib.Graph().parse(data=gzip.decompress(path.read_bytes()), format="xml")
        assert len(graph.query(download(page, "Query", tmp_path).read_text())) == 25
        press(page, "Why? Chateau Margaux")
        expect(page.locator(".axioms")).to_contain_text("Every Medoc is something whose color is Red")
        expect(page.locator(".fact", has_text="Has color")).to_contain_text("Red")
        assert not re.search(r"\b(first|rest|nil)\b", page.locator(".why").text_content())


def test_the_other_views_by_keyboard_on_a_phone(page, local):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{local.url}#view=class")
    page.get_by_label("Search for a class").press_sequentially("mathem")
    page.locator(".match").first.wait_for()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    found = dllearn.suggest("Mathematician", source=GREEKS)
    expect(page.get_by_role("heading", name=f"{len(found.misfits)} misfit")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("link", name="Compare").press("Enter")
    for label, name in (("The first thing", "Plato"), ("The second thing", "Euclid")):
        page.get_by_label(label).fill(name)
        page.keyboard.press("Enter")
        expect(page.locator(".chip", has_text=name)).to_be_visible()
    expect(page.locator("section", has_text="Only Plato")).to_contain_text("Teacher is Socrates")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_errors_are_shown(page, local):
    page.goto(f"{local.url}#like={EX}Nobody")
    expect(page.get_by_role("alert")).to_have_text("No triples about ex:Nobody in greeks.ttl.")
    page.get_by_label("Remove Nobody").click()
    page.get_by_label("Search by name").fill("zzz")
    expect(page.get_by_text("Nothing is called “zzz”")).to_be_visible()
    page.route("**/api/question", lambda route: route.abort(), times=1)
    page.goto(f"{local.url}#like={EX}Plato")
    page.get_by_role("button", name="Try again").click()
    expect(page.locator("#answer")).to_contain_text("philosopher")


def test_a_token_is_asked_for_and_data_stays_text(page, turtle):
    label = "<img src=x onerror=alert(1)>"
    data = turtle(f'<javascript:alert(1)> a :C ; rdfs:label "{label}" . :b a :C . :c a :D . :C rdfs:label "<b>c</b>" .')
    with service("--source", data, "--token", "s3cret", "--workers", 1) as running:
        page.goto(running.url)
        for token, then in (("wrong", "That was not the right one"), ("s3cret", "Point at examples")):
            page.get_by_label("Token").fill(token)
            page.keyboard.press("Enter")
            expect(page.get_by_text(then)).to_be_visible()
        mark(page, label)
        expect(page.locator("#answer")).to_contain_text("<b>c</b>")
        expect(page.locator("tbody .thing").last).to_have_text(label)
        press(page, "Is a <b>c</b>")
        for name, links in ((label, []), ("b", ["http://example.org/b"])):
            page.locator("tbody").get_by_role("button", name=name, exact=True).click()
            press(page, "Why?", page.get_by_role("dialog"))
            assert page.locator("main img, main b, dialog img, dialog b, a[href^=javascript]").count() == 0
            assert [each.get_attribute("href") for each in page.locator("dialog a").all()] == links
            page.keyboard.press("Escape")


def test_the_page_shows_the_names_that_the_downloads_have(page, local):
    names = [EX + each for each in LOCAL_NAMES] + ["urn:x:aB", "http://example.org/a#", "http://example.org/a/b#c/dE"]
    page.goto(local.url)
    shown = page.evaluate("async (names) => names.map((await import('./words.js')).nameOf)", names)
    assert shown == [readable(each, {}) for each in names]
