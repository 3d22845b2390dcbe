"""Wikidata with a generated crowd in it, and the strain on a server: python -m benchmarks.crowd [PART...]"""

from statistics import median

import dllearn
from benchmarks.measuring import main, table
from tests.support import servers
from tests.support.crowd import JOBS, STYLES, crowded, strictly, with_each_query_late
from tests.support.questions import FILES, KEYS, after_replies, five_and_five, questions, three
from tests.support.shared import SHARED

FEW, MANY = 200_000, 2_000_000


def scaling():
    """Each job runs once in each of the proxy's styles, on the two crowds in turn, with a limit of 2 s a query."""
    with crowded(FEW) as few, crowded(MANY) as many, strictly(few.url) as small, strictly(many.url) as large:
        rows = []
        for name, (job, right) in JOBS.items():
            tallies, answers = {small: [], large: []}, []
            for style in STYLES:
                for proxy, own in tallies.items():
                    answers.append(job(source=f"{proxy.url}/{style}", cache=False)[0])
                    own.append(proxy.tally())
            seconds = [median(each["milliseconds"] for each in own) / 1000 for own in tallies.values()]
            most = (max(each[key] for each in tallies[large]) for key in ("requests", "timeouts"))
            rows.append([name, f"{answers.count(right)} of {len(answers)}", *most, *seconds, seconds[1] / seconds[0]])
    columns = ["job", "right", "requests", "most time-outs", f"{FEW:,} people, s", f"{MANY:,}, s", "ratio"]
    table("The server's own time, as the median of the styles", columns, rows)


def faults():
    """The tests do this for the shorter jobs."""
    rows = []
    with crowded(2000, max_seconds=120) as server:
        for name, (job, right) in JOBS.items():
            outcomes = [each for each, _ in with_each_query_late(job, server.url)]
            answered = [each for each in outcomes if not isinstance(each, Exception)]
            warned = sum(any("too costly" in each for each in warnings) for _, warnings in answered)
            rows.append([name, len(outcomes), len(answered), sum(answer == right for answer, _ in answered), warned])
    table("Each query times out in turn", ["job", "runs", "answered", "right", "with a warning"], rows)


def memory():
    """One server does it all, without the cache."""
    with servers.virtuoso() as server:
        sources = {graph: servers.hosted(server, *files) for graph, files in FILES.items()}
        rows = [["Loading the data", server.peak_megabytes()]]
        dllearn.learn(SHARED / "cases/endpoints/kills-virtuoso.yaml", source=sources["dbpedia"], cache=False)
        rows.append(["A task with every constructor", server.peak_megabytes()])
        for each in questions():
            keys = {"source": sources[each["graph"]], "cache": False}
            for way in (three, five_and_five):
                dllearn.learn(**way(each), **keys, **KEYS[each["graph"]])
            after_replies(each, **keys)
        rows.append(["All questions, in three ways", server.peak_megabytes()])
    table("Virtuoso's resident memory", ["after", "peak MB"], rows)


if __name__ == "__main__":
    main([scaling, faults, memory])
