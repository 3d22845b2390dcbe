"""A change that is not meant to alter answers leaves them as they are on record, and takes no more requests."""

import json

from tests.support.recorded import PATH, jobs_on_dbpedia, jobs_on_files, outcome

RECORD = json.loads(PATH.read_text(encoding="utf-8"))


def departures(jobs):
    return [
        (name, found, recorded)
        for name, job in jobs.items()
        for found, recorded in zip(map(outcome, job()), RECORD[name], strict=True)
        if found["best"] != recorded["best"] or found["requests"] > recorded["requests"]
    ]


def test_on_files(data):
    assert departures(jobs_on_files()) == []


def test_on_dbpedia(dbpedia):
    assert departures(jobs_on_dbpedia(dbpedia)) == []
