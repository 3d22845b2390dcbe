"""Jobs on real data whose best answers and requests are on record, in tests/product/recorded.json.

`python -m tests.support.recorded` writes the record anew, for a change that is meant to alter answers or to send
further queries. The jobs use only the public functions, so that any release can run them, and each ends by itself, not
by the clock.
"""

import json
import random
from functools import partial

import dllearn
from tests.support import servers
from tests.support.shared import BIBLE, DATA, DBPEDIA, GREEKS, ROOT, examples, problems

PATH = ROOT / "tests/product/recorded.json"
UNHURRIED = {"time_limit": 120}
#: Those among the first that have an exact answer at depth 2.
BIBLE_PROBLEMS = (2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 14, 18)


def outcome(result):
    return {"best": result.solutions[0].manchester, "requests": result.fragment["requests"]}


def learn(source, problem, learner=(), **keys):
    return [
        dllearn.learn(source=source, **examples(problem), learner={**UNHURRIED, **dict(learner)}, cache=False, **keys)
    ]


def suggest(source, term):
    return [dllearn.suggest(term, source=source, learner=UNHURRIED, cache=False)]


def dialogue(source, problem, **keys):
    """From three positives; then two negatives and one more positive are volunteered."""
    rng = random.Random(problem["name"])
    positives, negatives = (rng.sample(sorted(problem[side]), 4) for side in ("positive", "negative"))
    with dllearn.Dialogue(source=source, positive=positives[:3], learner=UNHURRIED, cache=False, **keys) as talk:
        results = [talk.result]
        for fits, name in ((False, negatives[0]), (False, negatives[1]), (True, positives[3])):
            talk.answer(fits, f"<{name}>")
            results.append(talk.result)
    return results


def jobs_on_files():
    """By name: a function that gives the job's results."""
    family, bible, wine = map(
        dllearn.open_source, (DATA / problems("family")[0]["data"], BIBLE, DATA / "ontologies/wine.owl.gz")
    )
    jobs = {"demo": lambda: [dllearn.demo()]}
    for problem in problems("family"):
        jobs[f"family {problem['name']}"] = partial(learn, family, problem, {"noise": 0}, inference="hierarchy")
    alcq = {"noise": 0, "constructors": ["and", "or", "not", "some", "only", "min", "max"]}
    for problem in map(problems("semantic-bible").__getitem__, BIBLE_PROBLEMS):
        jobs[f"bible {problem['name']}"] = partial(
            learn, bible, problem, alcq, inference="hierarchy", fragment={"depth": 2}
        )
    for source, terms in ((GREEKS, ("Astronomer", "Philosopher")), (wine, ("RedWine", "DryWine", "Riesling"))):
        jobs |= {f"suggest {term}": partial(suggest, source, term) for term in terms}
    for problem in problems("family")[1:8:2]:
        jobs[f"dialogue {problem['name']}"] = partial(dialogue, family, problem, inference="hierarchy")
    return jobs


def jobs_on_dbpedia(source):
    listed = problems("dbpedia")
    jobs = {f"dbpedia {problem['name']}": partial(learn, source, problem) for problem in listed}
    jobs |= {
        f"dbpedia, positives alone {each['name']}": partial(learn, source, {**each, "negative": []})
        for each in listed[1:7:5]
    }
    jobs["dbpedia, suggest Saint"] = partial(suggest, source, "dbo:Saint")
    jobs |= {f"dbpedia, dialogue {each['name']}": partial(dialogue, source, each) for each in listed[1:8:6]}
    return jobs


if __name__ == "__main__":
    with servers.virtuoso() as server:
        every = jobs_on_files() | jobs_on_dbpedia(servers.hosted(server, *DBPEDIA))
        lines = [f"{json.dumps(name)}: {json.dumps(list(map(outcome, job())))}" for name, job in every.items()]
    PATH.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
