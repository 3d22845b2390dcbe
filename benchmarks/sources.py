"""Extraction and the sources: python -m benchmarks.sources [PART...]"""

import sys
import tempfile
import time
from itertools import islice
from pathlib import Path
from statistics import median

import requests

import dllearn
from benchmarks.measuring import main, stopwatch, table, timed
from extractors.fragment.extractor import Extraction
from extractors.fragment.plan import Plan
from extractors.http.results import read_reply
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Acquired
from tests.support import servers
from tests.support.every_source import every_source
from tests.support.fragments import comparable
from tests.support.shared import BIBLE, DBPEDIA, problems
from tests.support.web import forward, n_triples, serve

LATENCY = 0.05


class OneByOne:
    """The peer: one plain query for each resource, over a kept connection."""

    def __init__(self, url, graph):
        self.url, self.graph, self.session = url, graph, requests.Session()

    def acquire(self, resources, filters=EVERYTHING):
        found = Acquired()
        for resource in resources:
            form = {"query": f"SELECT ?p ?o {{ <{resource}> ?p ?o }}", "default-graph-uri": self.graph}
            reply = self.session.post(self.url, form, headers={"Accept": "application/sparql-results+json"})
            rows = read_reply(self.url, reply.status_code, reply.headers, reply.content)
            found.tuples[resource] = {
                (row["p"], row["o"]) for row in rows if filters.allows(resource, row["p"], row["o"])
            }
        return found


def fragment(source, problem):
    return Extraction(source, Plan()).run(problem["positive"] + problem["negative"])


def delayed(url):
    def answer(request):
        time.sleep(LATENCY)
        return forward(url, request)

    return serve(answer)


def latency():
    listed, rows = problems("dbpedia"), []
    with servers.virtuoso() as large, servers.virtuoso() as small, tempfile.TemporaryDirectory() as folder:
        large.load(*DBPEDIA)
        whole = dllearn.open_source(DBPEDIA)
        needed = {subject for problem in listed for subject in fragment(whole, problem).graph}
        graph = whole.everything(EVERYTHING)
        unrelated = [subject for subject in graph if subject not in needed]
        (Path(folder) / "tenth.nt").write_bytes(n_triples({each: graph[each] for each in [*needed, *unrelated[::10]]}))
        del whole, graph
        small.load(Path(folder) / "tenth.nt")
        with delayed(large.url) as full, delayed(small.url) as tenth:
            for problem in listed:
                ours = [
                    dllearn.open_source({"url": site.url, "graph": servers.GRAPH}, cache=False)
                    for site in (full, tenth)
                ]
                seconds, less = (
                    median(stopwatch(lambda s=source, p=problem: fragment(s, p))[1] for _ in range(3))
                    for source in ours
                )
                before = len(full.requests)
                _, peer = stopwatch(lambda p=problem: fragment(OneByOne(full.url, servers.GRAPH), p))
                rows.append(
                    [
                        problem["name"],
                        ours[0].endpoint.network.requests // 3,
                        seconds,
                        len(full.requests) - before,
                        peer,
                        peer / seconds,
                        seconds / less,
                    ]
                )
    totals = [sum(column) for column in list(zip(*rows, strict=True))[1:5]]
    rows.append(["all", *totals, totals[3] / totals[1], median(row[6] for row in rows)])
    columns = [
        "problem",
        "requests",
        "seconds",
        "one by one: requests",
        "seconds",
        "times faster",
        "time with ten times the unrelated triples",
    ]
    table(f"Depth 2 from Virtuoso, with {LATENCY * 1000:.0f} ms added to each request", columns, rows)


def equality():
    rows = []
    for name, files in (("semantic-bible", [BIBLE]), ("dbpedia", DBPEDIA)):
        with (
            servers.virtuoso(max_rows=37) as capped,
            tempfile.TemporaryDirectory() as folder,
            every_source(files, capped, Path(folder)) as sources,
        ):
            expected = [comparable(fragment(sources["file"], problem).graph) for problem in problems(name)]
            for kind, source in islice(sources.items(), 1, None):
                equal = sum(
                    comparable(fragment(source, problem).graph) == wanted
                    for problem, wanted in zip(problems(name), expected, strict=True)
                )
                rows.append([name, kind, f"{equal} of {len(expected)}"])
    table("Fragments equal to the file's", ["problems", "source", "equal"], rows)


def store():
    with tempfile.TemporaryDirectory() as folder:
        native = "import gzip, sys, pyoxigraph as o; s = o.Store(sys.argv[1]); "
        native += "s.bulk_load(gzip.open(sys.argv[2]), o.RdfFormat.N_TRIPLES, lenient=True); s.flush(); s.optimize()"
        commands = {
            "dllearn store load": [sys.executable, "-m", "dllearn", "store", "load", f"{folder}/ours", DBPEDIA[0]],
            "pyoxigraph's bulk_load": [sys.executable, "-c", native, f"{folder}/theirs", DBPEDIA[0]],
        }
        table(
            "Loading 2.5 million triples",
            ["by", "seconds", "peak MB"],
            [[name, *timed(each)[1:]] for name, each in commands.items()],
        )


if __name__ == "__main__":
    main([latency, equality, store])
