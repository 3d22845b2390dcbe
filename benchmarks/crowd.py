"""Wikidata with a generated crowd in it, at two sizes: python -m benchmarks.crowd"""

from collections import Counter
from statistics import median

from benchmarks.measuring import main, table
from tests.support.crowd import JOBS, STYLES, crowded, strictly, with_each_query_late

FEW, MANY = 200_000, 2_000_000
VERDICTS = "right, with a warning", "worse, with a warning", "an error", "no warning"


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
    """Each query of each job times out in turn, on the smaller crowd. The tests do this for the shorter jobs."""
    with crowded(FEW, max_seconds=120) as server:
        rows = []
        for name, (job, right) in JOBS.items():
            outcomes = Counter(_verdict(each, right) for each, _ in with_each_query_late(job, server.url))
            rows.append([name, outcomes.total(), *map(outcomes.__getitem__, VERDICTS)])
    table("With one query timed out", ["job", "queries", *VERDICTS], rows)


def _verdict(outcome, right):
    if isinstance(outcome, Exception):
        return "an error"
    answer, warnings = outcome
    is_told = any("too costly" in each for each in warnings)
    return "no warning" if not is_told else "right, with a warning" if answer == right else "worse, with a warning"


if __name__ == "__main__":
    main([scaling, faults])
