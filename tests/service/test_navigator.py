import re
import shutil

import pytest
import rdflib
from playwright.sync_api import expect

import dllearn
from reasoning.model.labels import readable
from tests.conftest import need
from tests.product.test_names import LOCAL_NAMES
from tests.support.browser import chromium, mark, settle
from tests.support.service import service
from tests.support.shared import GREEKS

EX = "http://example.org/greeks/"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    need(shutil.which("chromium"), "Chromium (chromium)")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def local():
    with service("--source", GREEKS) as running:
        yield running


@pytest.fixture
def page(browser):
    """No script may fail, and nothing may be asked of another host."""
    with browser.new_context() as context:
        page, faults = context.new_page(), []
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(sent.url))
        yield page
    assert faults == []


def download(page, title, folder):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=title, exact=True).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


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
        asked, before = page.locator(".question .thing").get_attribute("title"), page.locator(".chips li").count()
        page.get_by_role("button", name="Yes" if asked in meant else "No", exact=True).click()
        expect(page.locator(".chips li")).to_have_count(before + 1)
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
    expect(page.locator(".chips li")).to_have_count(1)
    expect(page.locator("#answer")).to_have_text(first)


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
    expect(page.get_by_role("alert")).to_contain_text("No triples about ex:Nobody")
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
        expect(page.locator(".rows span.thing")).to_have_text(label)
        assert page.locator("main img, main b, a[href^=javascript]").count() == 0
        assert page.locator(".rows a").get_attribute("href") == "http://example.org/b"


def test_the_page_shows_the_names_that_the_downloads_have(page, local):
    names = [EX + each for each in LOCAL_NAMES] + ["urn:x:aB", "http://example.org/a#", "http://example.org/a/b#c/dE"]
    page.goto(local.url)
    shown = page.evaluate("async (names) => names.map((await import('./words.js')).nameOf)", names)
    assert shown == [readable(each, {}) for each in names]
