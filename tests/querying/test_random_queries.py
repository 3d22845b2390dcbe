"""Random queries of every form, on random graphs, against Oxigraph on the materialised graph."""

import os
import random
from collections import Counter

import pyoxigraph as ox
from hypothesis import given, settings

import dllearn
from extractors.files.nodes import quads_of
from extractors.sources.memory import MemorySource
from extractors.store.engine import rows_of
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from tests.support.generated import EX, seeds
from tests.support.materialised import materialised

THINGS, CLASSES, PROPERTIES = [f"i{n}" for n in range(6)], list("ABCD"), list("pqrs")
VALUES = [Literal("1", v.INTEGER), Literal("05", v.INTEGER), Literal("2.5", v.DECIMAL), Literal("a\tb")]
VALUES += [Literal("abc", v.LANG_STRING, "en"), Literal("true", v.BOOLEAN)]
PROLOGUE = f"PREFIX : <{EX}> PREFIX rdfs: <{v.RDFS}> "
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 60))


def random_graph(rng):
    def one(names):
        return EX + rng.choice(names)

    def thing():
        return "_:x" if rng.random() < 0.1 else one(THINGS)

    makers = [
        (16, lambda: (thing(), one(PROPERTIES), thing())),
        (7, lambda: (thing(), v.TYPE, one(CLASSES))),
        (7, lambda: (one(THINGS + CLASSES), EX + "v", rng.choice(VALUES))),
        (rng.randrange(3), lambda: (one(CLASSES), one(PROPERTIES), thing())),
        (rng.randrange(5), lambda: (one(CLASSES), v.SUBCLASS_OF, one(CLASSES))),
        (rng.randrange(3), lambda: (one(PROPERTIES), v.SUBPROPERTY_OF, one(PROPERTIES))),
        (rng.randrange(3), lambda: (one([*PROPERTIES, "v"]), v.RDFS + rng.choice(["domain", "range"]), one(CLASSES))),
        (rng.randrange(2), lambda: (one(PROPERTIES), v.OWL + "inverseOf", one(PROPERTIES))),
    ]
    rare = [
        lambda: (one(CLASSES), v.OWL + "equivalentClass", one(CLASSES)),
        lambda: (one(PROPERTIES), v.OWL + "equivalentProperty", one(PROPERTIES)),
        lambda: (one(PROPERTIES), v.TYPE, v.OWL + rng.choice(["TransitiveProperty", "SymmetricProperty"])),
        lambda: (one(PROPERTIES), v.SUBPROPERTY_OF, rng.choice([v.TYPE, v.SUBCLASS_OF])),
        lambda: (rng.choice([v.TYPE, v.SUBCLASS_OF]), v.SUBPROPERTY_OF, EX + "above"),
    ]
    triples = {make() for times, make in makers for _ in range(times)} | {make() for make in rare if rng.random() < 0.2}
    if rng.random() < 0.2:
        triples |= {(one(PROPERTIES), v.OWL + "propertyChainAxiom", "_:c"), ("_:c", v.REST, "_:d")}
        triples |= {("_:c", v.FIRST, one(PROPERTIES)), ("_:d", v.FIRST, one(PROPERTIES)), ("_:d", v.REST, v.NIL)}
    return triples


def random_inference(rng):
    def some(names):
        return [EX + each for each in names if rng.random() < 0.15]

    transfer = {each: [EX + rng.choice(PROPERTIES)] for each in some(PROPERTIES)}
    flags = {"transitive": some(PROPERTIES), "transfer": transfer, "inherit": some("vvvp")}
    return rng.choice(["none", "hierarchy", "hierarchy", "owl"]), flags


class Queries:
    def __init__(self, rng):
        self.rng, self.pick, self.bound = rng, rng.choice, 0

    def variable(self):
        return self.pick(["?a", "?b", "?c", "?a", "?b"])

    def end(self):
        return self.pick([self.variable()] * 8 + [":" + self.pick([*THINGS, "A", "absent"]), "[]"])

    def path(self, depth):
        if not depth or self.rng.random() < 0.6:
            return self.pick([*(":" + each for each in PROPERTIES * 3), "a", "rdfs:subClassOf", ":above"])
        shapes = ["^({0})", "({0}/{1})", "({0})*", "({0})+", "({0})?", "({0}|{1})", "(!(:p|^:q|a))"]
        return self.pick(shapes).format(self.path(depth - 1), self.path(depth - 1))

    def triple(self):
        tails = [f"{self.path(2)} {self.end()}"] * 6 + [f"a {self.pick([':A', ':B', ':C', '?k'])}"] * 3
        tails += [f":v {self.pick(['?v', '?v', '?v', '5', '2.50', 'true', '?b'])}"] * 2
        tails += [f"?p {self.end()}", "rdfs:subPropertyOf ?p", f":p [ a :A ; :q {self.end()}, ?c ]"]
        return f"{self.end()} {self.pick(tails)} ."

    def condition(self, depth):
        plain = ["?v > 1", "?v != 5", 'CONTAINS(?v, "b")', "?a != ?b", "?a = :i1", "!BOUND(?c)", "BOUND(?b)", "?v = ?b"]
        plain += ["isIRI(?b)", "!isBlank(?a)", 'REGEX(STR(?a), "1")']
        if depth and self.rng.random() < 0.4:
            return f"{self.pick(['', 'NOT '])}EXISTS {self.group(depth - 1)}"
        if depth and self.rng.random() < 0.3:
            return f"({self.condition(depth - 1)} {self.pick(['&&', '||'])} {self.condition(depth - 1)})"
        return self.pick(plain)

    def bind(self, depth):
        self.bound += 1
        value = self.pick(["?a", "?v + 1", "COALESCE(?c, :i1)", ":i2", "STRLEN(STR(?b))", self.condition(depth)])
        return f"BIND({value} AS ?n{self.bound})" + self.pick(["", "", f" ?n{self.bound} :p ?c ."])

    def group(self, depth):
        def inner():
            return self.group(depth - 1)

        flat = [self.triple] * 6 + [lambda: f"FILTER({self.condition(depth)})", lambda: self.bind(depth)]
        flat += [lambda: self.pick(["VALUES ?a { :i0 :i1 :i1 :absent }", "VALUES (?b ?c) { (:i2 UNDEF) (UNDEF :i3) }"])]
        nested = [lambda: f"OPTIONAL {inner()}"] * 3 + [lambda: f"{inner()} UNION {inner()}"] * 2
        nested += [lambda: f"MINUS {inner()}", inner, lambda: f"{{ {self.select(inner())} }}"]
        parts = [self.pick(flat + nested * bool(depth))() for _ in range(self.rng.randrange(3))]
        return f"{{ {self.triple() if self.rng.random() < 0.85 else ''} {' '.join(parts)} }}"

    def select(self, group):
        shapes = ["SELECT * {}"] * 5 + ["SELECT DISTINCT ?a {}", "SELECT ?b ?a {}", "SELECT (COUNT(*) AS ?m) {}"]
        shapes += ["SELECT ?a (COUNT(DISTINCT ?b) AS ?m) {} GROUP BY ?a HAVING(COUNT(*) > 1)"]
        shapes += ["SELECT ?a (SUM(IF(BOUND(?b), 2, 1)) AS ?m) {} GROUP BY ?a", "SELECT ?a (isIRI(?b) AS ?m) {}"]
        shapes += [
            "SELECT DISTINCT ?a ?b {} ORDER BY DESC(?a) ?b LIMIT 4 OFFSET 1",
            "SELECT * {} VALUES ?a {{ :i0 :i2 }}",
        ]
        return self.pick(shapes).format(group)

    def query(self):
        return PROLOGUE + (self.select(self.group(2)) if self.rng.random() < 0.9 else f"ASK {self.group(2)}")


def solutions(names, rows):
    return Counter(frozenset(pair for pair in zip(names, row, strict=False) if pair[1]) for row in rows)


def outcome(answer):
    header, *lines = (line.split("\t") for line in answer.text("tsv").removesuffix("\n").split("\n"))
    return solutions(header, lines) if answer.boolean is None else answer.boolean


@given(seeds)
@settings(max_examples=ROUNDS)
def test_both_engines_agree_with_oxigraph_on_the_materialised_graph(seed):
    rng, peer, engines = random.Random(seed), ox.Store(), Counter()
    triples, (level, flags) = random_graph(rng), random_inference(rng)
    peer.extend(quads_of(materialised(triples, level, **flags)))
    task = {"source": MemorySource(triples, "generated"), "inference": level, **flags}
    for number in range(12):
        text = Queries(rng).query() if number else "SELECT * { ?s ?p ?o }"
        try:
            found = peer.query(text)
            expected = bool(found) if isinstance(found, ox.QueryBoolean) else solutions(*rows_of(found, 200_000))
        except (SyntaxError, MemoryError):  # A variable is bound twice, or the rows are very many.
            continue
        answer = dllearn.query(text, **task)
        assert outcome(answer) == expected, text
        engines[answer.engine] += 1
        if number % 4 == 0:
            answer = dllearn.query(text.replace("{", "{ FILTER(isBlank(BNODE()))", 1), **task)
            assert (outcome(answer), answer.engine) == (expected, "store"), text
    assert engines["tables"] >= 6
