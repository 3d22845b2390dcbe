"""The last commit beside the last release, each installed in its own environment: python -m benchmarks.release"""

import json
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measuring import main, table, timed
from benchmarks.peers import RELEASE, dllearn_from
from tests.support import servers
from tests.support.shared import DBPEDIA, ROOT, examples, problems


def compared(programs, arguments, runs):
    """Whether the answers are the same, and each side's requests and median seconds. The sides take turns."""
    results, seconds = {}, {program: [] for program in programs}
    for number in range(runs + 1):
        for program in programs[:: 1 if number % 2 else -1]:
            output, elapsed, _ = timed([program, *arguments, "--json", "--no-cache"])
            results[program] = json.loads(output)
            seconds[program] += [elapsed] if number else []  # The first run warms the server.
    then, now = ([each["manchester"] for each in results[program]["solutions"]] for program in programs)
    same = "all" if then == now else "the best" if then[0] == now[0] else "no"
    return [same, *(results[each]["fragment"]["requests"] for each in programs), *map(median, seconds.values())]


def learning():
    programs = [dllearn_from("release", f"git+{ROOT.as_uri()}@{RELEASE}"), dllearn_from("now", f"git+{ROOT.as_uri()}")]
    rows = [["`make demo`", *compared(programs, ["learn", ROOT / "configs/demo.yaml"], 30)]]
    with servers.virtuoso() as server, tempfile.TemporaryDirectory() as folder:
        source, task = servers.hosted(server, *DBPEDIA), Path(folder) / "task.yaml"
        for problem in problems("dbpedia"):
            task.write_text(json.dumps({"source": source, "examples": examples(problem)}))
            rows.append([problem["name"], *compared(programs, ["learn", task], 9)])
    rows.append(["DBpedia, in all", "", *map(sum, list(zip(*rows[1:], strict=True))[2:])])
    columns = ["problem", "same answers", "release: requests", "now", "release: seconds", "now", "ratio"]
    table(f"The whole command beside {RELEASE}", columns, [[*row, row[-1] / row[-2]] for row in rows])


if __name__ == "__main__":
    main([learning])
