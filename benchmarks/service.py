"""The service on the DBpedia store: python -m benchmarks.service [PART...]"""

import itertools
from collections import Counter
from statistics import median, quantiles

from benchmarks.measuring import main, stopwatch, table
from tests.support.browser import chromium, mark, settle
from tests.support.service import service, under_load
from tests.support.shared import ROOT, dbpedia_store, problems


def summary(name, seconds):
    return [
        name,
        len(seconds),
        *(round(1000 * each) for each in (median(seconds), quantiles(seconds, n=10)[8], max(seconds))),
    ]


def marking():
    """From a fresh service, so each worker also has to load the tables that a problem needs."""
    marks, searches, checks = [], [], []
    with dbpedia_store() as folder, service("--source", folder) as running:
        for problem in problems("dbpedia"):
            examples = {"positive": [], "negative": []}
            for side in ("positive",) * 3 + ("negative", "positive", "negative", "negative"):
                examples[side].append(iri := problem[side][len(examples[side])])
                name = iri.rpartition("/")[2].replace("_", " ")
                for typed in (name[:3], name[:8], name):
                    searches.append(stopwatch(lambda q=typed: running.client.get("api/lookup", params={"q": q}))[1])
                marks.append(
                    running.post("question", {"examples": examples}).raise_for_status().elapsed.total_seconds()
                )
                checks.append(running.client.get("api/health").elapsed.total_seconds())
        megabytes = round(running.megabytes())
    rows = [summary("one more example", marks), summary("search by name", searches), summary("/api/health", checks)]
    table(f"Milliseconds, with {megabytes} MB in all", ["request", "number", "median", "nine in ten", "most"], rows)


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
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(running.url)
        for name in ("Amazorblades", "Bassknives", "Cock Sparrer"):
            mark(page, name)
        mark(page, "Ramones", like=False)
        settle(page)
        page.wait_for_timeout(500)
        page.screenshot(path=ROOT / "docs/navigator.png")


if __name__ == "__main__":
    main([marking, load, screenshot])
