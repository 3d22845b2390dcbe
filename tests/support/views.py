"""Every view of the Navigator on the demo graph, and the report of `enrich`."""

import re

from tests.support.browser import press, settle

EX = "http://example.org/greeks/"
SCHEMES, WIDTHS = ("light", "dark"), {"wide": 1360, "narrow": 375}


def each_view(page, url, report):
    """Brings each onto the page in turn, and gives its name."""

    def go(fragment):
        page.goto("about:blank")
        page.goto(f"{url}#{fragment}")
        page.locator("main > *").first.wait_for()
        for _ in range(2):
            page.wait_for_timeout(100)
            settle(page)

    go("")
    yield "welcome"
    page.get_by_text("Start from a class").click()
    page.get_by_text("Paste a list of names").click()
    page.get_by_label("Names", exact=True).fill("Plato\nAristipus\nZzz")
    press(page, "Add as “Like this”")
    page.get_by_label("Search by name").fill("ari")
    page.get_by_role("search").locator(".match").first.wait_for()
    settle(page)
    yield "beginning"
    edits = "keep=ex:birthYear+some+xsd:integer[<%3D-300]&keep=not+ex:Historian&drop=ex:Scientist"
    columns = "column=ex:birthYear&column=ex:field&sort=-ex:birthYear"
    go(f"like={EX}Plato&like={EX}Aristotle&like={EX}Xenophon&not={EX}Thales&{edits}&{columns}")
    press(page, "Add a column")
    yield "table"
    page.get_by_text("SPARQL", exact=True).click()
    press(page, re.compile("^Birth year is"))
    yield "threshold"
    go(f"like={EX}Plato&like={EX}Aristippus")
    press(page, re.compile("^Teacher is"))
    yield "condition"
    press(page, "Add a condition")
    yield "adding"
    go("keep=ex:Thinker&keep=ex:teacher+some+(ex:birthPlace+value+ex:Athens)")
    press(page, "Why? Plato")
    yield "card"
    go(f"like={EX}Nobody")
    yield "error"
    go(f"view=class&class={EX}Mathematician")
    press(page, "Accept: ")
    page.get_by_role("button", name="Reject: ").last.click()
    yield "class"
    go(f"view=compare&first={EX}Plato&second={EX}Thales")
    yield "compare"
    page.goto(report.as_uri())
    page.locator("summary").first.click()
    page.get_by_role("button", name="Accept: ").first.click()
    yield "report"


def looks(page):
    """Each colour scheme at each width."""
    for scheme in SCHEMES:
        for name, width in WIDTHS.items():
            page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
            page.set_viewport_size({"width": width, "height": 900})
            yield scheme, name
