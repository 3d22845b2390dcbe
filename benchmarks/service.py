"""The service on the DBpedia store: python -m benchmarks.service [PART...]"""

import itertools
import re
import subprocess
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

import dllearn
from benchmarks.measuring import main, stopwatch, table
from benchmarks.peers import RELEASE, dllearn_from
from tests.support.browser import chromium, mark, press
from tests.support.service import service, under_load
from tests.support.shared import DBPEDIA, GREEKS, ROOT, dbpedia_store, problems
from tests.support.views import each_view, looks


def summary(name, seconds):
    return [
        name,
        len(seconds),
        *(round(1000 * each) for each in (median(seconds), quantiles(seconds, n=10)[8], max(seconds))),
    ]


def _steps(problem):
    """The examples after each of seven marks."""
    examples = {"positive": [], "negative": []}
    for side in ("positive",) * 3 + ("negative", "positive", "negative", "negative"):
        examples = examples | {side: problem[side][: len(examples[side]) + 1]}
        yield examples


def _answered(running, body, listing):
    """The reply to a step; and the seconds until that is there, and until the first 25 matches are too."""
    reply, first = stopwatch(lambda: running.post("question", body).raise_for_status().json())
    page = {"expression": reply["solutions"][0]["manchester"], "limit": 25}
    return reply, (first, first + stopwatch(lambda: running.post(listing, page).raise_for_status())[1])


def _edited(running, examples, reply):
    """The seconds for each of the panels, and for the first edit of each kind in them, sent as the page sends it."""
    old, panels, edits = reply["conditions"][-1]["manchester"], [], {}
    for more in ({"condition": old}, {}):
        body = {"expression": reply["solutions"][0]["manchester"], **examples, **more}
        offered, seconds = stopwatch(lambda body=body: running.post("edits", body).raise_for_status().json())
        panels.append(seconds)
        edits = {each["kind"]: each for each in reversed(offered["edits"])} | edits
    times = []
    for kind, edit in sorted(edits.items()):
        learner = {"keep": edit["condition"], "drop": [old] * (kind not in ("add", "alone", "or"))}
        learner["prefer"] = None if edit["expression"] == "owl:Thing" else edit["expression"]
        times.append(_answered(running, {"examples": examples, "learner": learner}, "table")[1])
    return panels, times


def marking():
    """Both sides are installed, load their own store, and start afresh. They get each mark in turn."""
    commits = ("now", ""), ("release", f"@{RELEASE}")
    programs = [dllearn_from(name, f"git+{ROOT.as_uri()}{at}", "fastapi", "uvicorn") for name, at in commits]
    ours, theirs, edits, panels, searches = [], [], [], [], []
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        for at, program in enumerate(programs):
            subprocess.run([program, "store", "load", f"{name}/{at}", *DBPEDIA], check=True, capture_output=True)
        now, release = (
            stack.enter_context(service("--source", f"{name}/{at}", program=[each])) for at, each in enumerate(programs)
        )
        for problem in problems("dbpedia"):
            for number, examples in enumerate(_steps(problem), 1):
                theirs.append(_answered(release, {"examples": examples}, "retrieve")[1])
                reply, seconds = _answered(now, {"examples": examples}, "table")
                ours.append(seconds)
                if number in (3, 7):
                    panels, edits = (a + b for a, b in zip((panels, edits), _edited(now, examples, reply), strict=True))
            for iri in examples["positive"] + examples["negative"]:
                label = iri.rpartition("/")[2].replace("_", " ")
                for typed in (label[:3], label[:8], label):
                    searches.append(stopwatch(lambda q=typed: now.client.get("api/lookup", params={"q": q}))[1])
    rows = []
    for at, what in enumerate(("the answer", "the answer and 25 matches")):
        base = summary("", [each[at] for each in theirs])
        for title, own in ((f"a mark on {RELEASE}", theirs), ("a mark", ours), ("an edit", edits)):
            row = summary(f"{title}: {what}", [each[at] for each in own])
            rows.append([*row, *(f"{base[column] / row[column]:.1f}" for column in (2, 3))])
    rows += [[*summary(*each), "", ""] for each in (("opening a panel", panels), ("search by name", searches))]
    table("Milliseconds", ["request", "number", "median", "nine in ten", "most", "ratio: median", "nine in ten"], rows)


def load():
    """Three rounds of 500 requests from 16 clients."""
    pairs = [
        pair for problem in problems("dbpedia") for pair in zip(problem["positive"], problem["negative"], strict=False)
    ]
    requests = [
        ("explain", {"expression": "dbo:Band or dbo:Person", "term": one})
        if number % 4
        else ("diff", {"first": one, "second": other})
        for number, (one, other) in enumerate(itertools.islice(itertools.cycle(pairs), 500))
    ]
    rows = []
    with dbpedia_store() as folder, service("--source", folder, "--queue", 8) as running:
        for number in range(3):
            (responses, checks), seconds = stopwatch(lambda: under_load(running, requests))
            for (_, body), response in zip(requests, responses, strict=True):
                assert response.status_code != 200 or body.items() - {("expression", body.get("expression"))} <= {
                    (key, response.json().get(key)) for key in body
                }
            statuses = dict(Counter(each.status_code for each in responses))
            rows.append([number + 1, statuses, seconds, round(running.megabytes()), *summary("", checks)[2:]])
    table("Load", ["round", "statuses", "seconds", "MB", "health: median ms", "nine in ten", "most"], rows)


def screenshot():
    """Makes the README's picture."""
    with dbpedia_store() as folder, service("--source", folder) as running, chromium() as browser:
        page = browser.new_page(viewport={"width": 1400, "height": 1190})
        page.goto(running.url)
        for name in ("Amazorblades", "Bassknives", "Cock Sparrer"):
            mark(page, name)
        mark(page, "Ramones", like=False)
        for name in ("Add a condition", re.compile("^Add .*: genre is Punk rock"), "Add a column"):
            press(page, name)
        for name in (r"^Active years start year \d", r"^Record label \d", "Add a column"):
            press(page, re.compile(name))
        page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
        page.mouse.move(0, 0)
        page.screenshot(path=ROOT / "docs/navigator.png")


def views():
    """Saves each view on the demo graph, light and dark, wide and narrow."""
    folder = Path(tempfile.mkdtemp(prefix="dllearn-views-"))
    dllearn.enrich(source=GREEKS, branch="Scientist", report=(report := folder / "report.html"))
    with service("--source", GREEKS) as running, chromium() as browser:
        for view in each_view(page := browser.new_page(), running.url, report):
            for look in looks(page):
                page.screenshot(path=folder / f"{'-'.join([view, *look])}.png", full_page=view != "card")
    print(f"The pictures are in {folder}")


if __name__ == "__main__":
    main([marking, load, screenshot, views])
