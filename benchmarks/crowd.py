"""Wikidata with a generated crowd in it, at two sizes: python -m benchmarks.crowd"""

from statistics import median

from benchmarks.measuring import main, table
from tests.support.crowd import JOBS, STYLES, crowded, strictly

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


if __name__ == "__main__":
    main([scaling])
