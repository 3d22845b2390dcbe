"""Wikidata with a generated crowd in it, behind a proxy that fails as other servers do; and ordinary jobs on that."""

import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path
from urllib.parse import urlsplit

import requests

import dllearn
from dllearn.task.loading import load_task
from dllearn.workspace.workspace import open_workspace
from tests.support import servers
from tests.support.shared import SHARED
from tests.support.web import Reply, forward, serve

STYLES = ("wikidata", "qlever", "fuseki", "rdf4j", "neptune", "gateway")
PHYSICISTS = [f"wd:Q{number}" for number in (1123489, 11826, 122701, 1290)]
ACTORS = [f"wd:Q{number}" for number in (100937, 101797, 102124, 102341)]
PHYSICIST = "wdt:P106 value wd:Q169470"


class Strict:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"

    def tally(self):
        """Of requests, timeouts and the server's milliseconds, since the last one."""
        return requests.get(f"{self.url}/tally", timeout=10).json()

    def is_up(self, _log):
        try:
            return self.tally() is not None
        except requests.ConnectionError:
            return False


@contextmanager
def crowded(people, max_seconds=2):
    with tempfile.TemporaryDirectory() as name, servers.virtuoso(max_seconds=max_seconds) as server:
        path = Path(name) / "crowd.nt.gz"
        subprocess.run([sys.executable, SHARED / "tools/crowded-wikidata", path, str(people)], check=True)
        server.load(path)
        yield server


@contextmanager
def strictly(url):
    """Before the Virtuoso at that address."""
    (port,) = servers.free_ports(1)
    command = [sys.executable, SHARED / "tools/strict-endpoint", str(port), str(urlsplit(url).port)]
    with tempfile.TemporaryDirectory() as name, servers.running(command, Path(name), Strict(port).is_up):
        yield Strict(port)


def with_each_query_late(job, url):
    """Runs the job once for each of its queries, which then times out, in one style after another. Gives what the job
    does, or its error; and how often that query was sent. The server is asked each query only once.
    """
    replies, sent, late = {}, Counter(), None

    def answer(request):
        sent[request.body] += 1
        if request.body == late:
            return Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out")
        return replies.get(request.body) or replies.setdefault(request.body, forward(url, request))

    with serve(answer) as site, strictly(site.url) as strict:
        job(source=f"{strict.url}/{STYLES[0]}", cache=False)
        for late, style in zip(list(sent), cycle(STYLES)):
            sent.clear()
            try:
                outcome = job(source=f"{strict.url}/{style}", cache=False)
            except dllearn.SourceError as error:
                outcome = error
            yield outcome, sent[late]


def _learn(negative):
    def job(**keys):
        result = dllearn.learn(positive=PHYSICISTS, negative=negative, **keys)
        return result.best.manchester, result.warnings

    return job


def _dialogue(**keys):
    """Two actors are volunteered, and then its question gets a true reply."""
    with dllearn.Dialogue(positive=PHYSICISTS, **keys) as talk:
        for name in ACTORS[:2]:
            talk.answer(False, name)
        told = dllearn.explain(PHYSICIST, talk.question, **keys)
        talk.answer(told.member)
        return talk.result.best.manchester, talk.result.warnings + told.warnings


def _retrieve(expression, **keys):
    found = dllearn.retrieve(expression, limit=10, **keys)
    return len(found.instances), found.warnings


def _suggest(**keys):
    found = dllearn.suggest("wd:Q5", **keys)
    return found.verdict, found.warnings


def _explain(**keys):
    found = dllearn.explain("person and occupation value physicist and not P106 value wd:Q33999", "wd:Q1290", **keys)
    return found.member, found.warnings


def _diff(**keys):
    found = dllearn.diff(PHYSICISTS[3], ACTORS[0], **keys)
    return PHYSICIST in [each["manchester"] for each in found.only_first], found.warnings


def _look_up(**keys):
    with open_workspace(load_task(keys)) as workspace:
        return workspace.graph().find("Paris", False, 8, workspace.terms.names)[0]["iri"], workspace.warnings


#: By name: a function of a task's keys that gives an answer and warnings; and the right answer.
JOBS = {
    "4 physicists": (_learn([]), PHYSICIST),
    "against 4 actors": (_learn(ACTORS), PHYSICIST),
    "in a dialogue": (_dialogue, PHYSICIST),
    "retrieve": (partial(_retrieve, "wd:Q5"), 10),
    "retrieve among hubs": (partial(_retrieve, "wd:Q6256 and inverse P27 min 20 wd:Q5"), 10),
    "suggest": (_suggest, "defined"),
    "explain": (_explain, True),
    "diff": (_diff, True),
    "look-up": (_look_up, "http://www.wikidata.org/entity/Q90"),
}
