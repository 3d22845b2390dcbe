"""The questions of QALD and LC-QuAD, as problems. Every other one may choose weights; the rest are held out."""

import random

import dllearn
from tests.support.planting import f1
from tests.support.shared import DATA, DBPEDIA, problems

FILES = {"dbpedia": DBPEDIA, "wikidata": [DATA / "wikidata/wikidata-sample.nt.gz"]}
#: A local copy of Wikidata cannot be recognised by its host.
KEYS = {"dbpedia": {}, "wikidata": {"fragment": {"preset": "wikidata"}}}
REPLIES = 5


def questions():
    return [{**each, "is_held_out": bool(at % 2)} for at, each in enumerate(problems("questions"))]


def redrawn(question, seed):
    """With other positives. The file has no further negatives."""
    return {**question, "positive": random.Random(f"{seed} {question['name']}").sample(question["answers"], 5)}


def three(question):
    return {"positive": question["positive"][:3]}


def five_and_five(question):
    return {"positive": question["positive"], "negative": question["negative"]}


def after_replies(question, **keys):
    """The result once the dialogue is settled, or has had all its replies."""
    meant = set(question["answers"])
    with dllearn.Dialogue(**three(question), **KEYS[question["graph"]], **keys) as dialogue:
        for _ in range(REPLIES):
            if dialogue.question is None or dialogue.settled:
                break
            dialogue.answer(dialogue.question in meant)
        return dialogue.result


def score(query, question, endpoint):
    return f1({row["x"] for row in endpoint.select(query)}, question["answers"])
