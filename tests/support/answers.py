"""Answers on real data, drawn at random, for reading their sentences and for giving them back as input."""

import random
from collections import defaultdict

import dllearn
from extractors.files.ontologies import read_ontology
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_blank
from reasoning.syntax.functional.writer import functional
from tests.support.questions import FILES, KEYS, five_and_five, questions, redrawn, three
from tests.support.shared import BIBLE, DATA, SHARED

OWN_DATA = SHARED / "cases/own-data"
QUICK = {"time_limit": 0.5}


def to_questions(graph, source, rng, number):
    """The task's keys, with each listed answer."""
    keys = {"source": source or dllearn.open_source(*FILES[graph]), **KEYS[graph]}
    for question in rng.choices([each for each in questions() if each["graph"] == graph], k=number):
        examples = rng.choice([three, five_and_five])(redrawn(question, rng.random()))
        yield from ((keys, each) for each in dllearn.learn(**keys, **examples, learner=QUICK).solutions)


def to_groups(path, rng, number):
    """Of some that share a value or a class; alone, against a few others, or against random members of the group."""
    keys, groups = {"source": dllearn.open_source(path)}, defaultdict(list)
    graph = keys["source"].graph
    things = {s for s, own in graph.items() if not is_blank(s) and any(not v.is_built_in(p) for p, _ in own)}
    things -= {s for s, own in graph.items() if any(p == v.TYPE and o in v.SCHEMA_TYPES for p, o in own)}
    for name in sorted(things):
        for pair in graph[name]:
            groups[pair].append(name)
    large = [groups[pair] for pair in sorted(groups, key=str) if len(groups[pair]) >= 4]
    for _ in range(number):
        positive = rng.sample(group := rng.choice(large), rng.choice([3, 4]))
        others = rng.choice([[], sorted(things - set(group)), sorted(set(group) - set(positive))])
        negative = rng.sample(others, min(4, len(others)))
        found = dllearn.learn(**keys, positive=positive, negative=negative, learner=QUICK)
        yield from ((keys, each) for each in found.solutions)


def to_definitions(path, rng, number):
    """Where there is hardly an individual to learn from: `retrieve` for the ontology's own expressions."""
    axioms = read_ontology(path).logical
    stated = [each.sup for each in axioms if isinstance(each, a.SubClassOf)]
    stated += [operand for each in axioms if isinstance(each, a.EquivalentClasses) for operand in each.operands]
    keys, texts = {"source": dllearn.open_source(path)}, {functional(x) for x in stated if not isinstance(x, e.Class)}
    return ((keys, dllearn.retrieve(text, **keys)) for text in rng.sample(sorted(texts), number))


def drawn(seed, dbpedia=None, problems=12):
    """By source: the answers to so many problems. `dbpedia` is a store that has it."""
    rng = random.Random(seed)
    return {
        "DBpedia": list(to_questions("dbpedia", dbpedia, rng, problems)),
        "Wikidata": list(to_questions("wikidata", None, rng, problems)),
        "wine": list(to_groups(DATA / "ontologies/wine.owl.gz", rng, problems)),
        "pizza": list(to_definitions(DATA / "ontologies/pizza.owl.gz", rng, 4 * problems)),
        "the Bible": list(to_groups(BIBLE, rng, problems)),
        "staff": [
            each for name in ("ttl", "csv") for each in to_groups(OWN_DATA / f"staff.{name}", rng, problems // 2)
        ],
    }


def misread_forms(keys, answer):
    """Those of its printed forms that are refused as input, or read as another expression."""

    def reading(text):
        try:
            found = dllearn.retrieve(text, **keys, limit=0)
        except dllearn.InputError as error:
            return str(error)
        return found.english, found.count  # Its IRIs may be others that are the same by owl:sameAs.

    forms = [getattr(answer, each, answer.manchester) for each in ("labelled", "dl", "functional")]
    meant = reading(answer.manchester)
    return {text: read for text in forms if (read := reading(text)) != meant or isinstance(meant, str)}
