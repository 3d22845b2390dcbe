"""Each parser that we wrote, on damaged copies of a good text: it reads them, or refuses them with an InputError."""

import os
import random
import re
import traceback
from contextlib import suppress

import pytest

import dllearn
from dllearn.task.loading import load_task
from dllearn.task.term_files import read_term_file
from tests.support.shared import GREEKS

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
ODD = [
    *"()[]{}<>\"'\\#:,;=@^!|*?&%\n\t\0é",
    "",
    "<>",
    '""',
    "-1",
    "9" * 5000,
    "1e999",
    "_:b",
    "^^",
    "\u2028",
    "²",
    "&x;",
    "null",
]
FUNCTIONAL = """Prefix(:=<http://example.org/>)
Ontology(<http://example.org/o> <http://example.org/o/1> Annotation(rdfs:comment "a \\"b\\""@en)
Declaration(Class(:A)) Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) Declaration(DataProperty(:d))
SubClassOf(Annotation(rdfs:label "x") :A ObjectIntersectionOf(:B ObjectSomeValuesFrom(ObjectInverseOf(:r) :C)))
EquivalentClasses(:B ObjectUnionOf(ObjectOneOf(:a) ObjectMinCardinality(2 :r :A) ObjectHasSelf(:s)))
SubClassOf(:C DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer xsd:minInclusive "5"^^xsd:integer)))
SubObjectPropertyOf(ObjectPropertyChain(:r :s) :r) HasKey(:A (:r) (:d)) DisjointUnion(:D :A :B)
DisjointClasses(:A :B :C)
ClassAssertion(ObjectComplementOf(:A) _:x) NegativeDataPropertyAssertion(:d :a "1.5"^^xsd:decimal) SameIndividual(:a :b)
DLSafeRule(Body(ClassAtom(:A Variable(:v))) Head(ObjectPropertyAtom(:r Variable(:v) :a))))"""
OBO = """format-version: 1.2
ontology: t
idspace: X http://example.org/x/
subsetdef: slim "Slim"
synonymtypedef: ABBR "abbreviation" EXACT

[Term]
id: T:1
name: one \\! ! comment
def: "A \\"thing\\"." [PMID:1 "p", X:2] {source="a"}
synonym: "uno" EXACT ABBR []
is_a: T:2 {gci_relation="part_of", gci_filler="T:3"}
relationship: part_of T:3 {cardinality="2"}
intersection_of: T:2
intersection_of: part_of T:3
property_value: seeAlso "5" xsd:integer

[Typedef]
id: part_of
xref: BFO:0000050
is_transitive: true
holds_over_chain: part_of part_of

[Instance]
id: I:1
instance_of: T:1
"""
TASK = """source: [{type: file, path: a.ttl}, "http://127.0.0.1:9/sparql"]
prefixes: {ex: "http://example.org/"}
examples: {positive: &a [ex:a, no], negative: *a}
fragment:
  depth: 2
  rules: [{predicate: ex:p, as: rdf:type}]
learner: {noise: 0.1, constructors: [and, some], seed: 1}
"""
CONF = """prefixes = [ ("ex","http://example.org/") ] // comment
ks.type = "SPARQL endpoint fragment"; ks.url = "http://127.0.0.1:9/" ks.defaultGraphURIs = {"http://example.org/g"}
ks.recursionDepth = 2 ks.predList = {"ex:p"} ks.replacePredicate = [("ex:p", "ex:q")] ks.useLits = true
k.type = "OWL File" k.fileName = "a.owl" k.baseDir = "b"
lp.type = "posNegStandard" lp.positiveExamples = {"ex:a", 'ex:b'}
alg.type = "celoe" alg.noisePercentage = 5 /* x */ alg.ignoredConcepts = {"ex:C"} alg.startClass = "ex:D"
cli.type = "cli" cli.performCrossValidation = true cli.nrOfFolds = 3
"""
TABLE = 'Title;;\nsep=;\niri;"la""bel";side\n<http://e/a;b>;"x\ny";positive # c\nex:b,_c;;negative\n'
EXPRESSION = (
    "Philosopher and (teacher some (not {Plato, ex:Thales}) or inverse teacher min 2 Thing) and 'birth year' "
    'some xsd:integer[>= -400, < "0"^^xsd:integer] and ex:work value "a"@en and teacher Self'
)
QUERY = (
    "PREFIX e: <http://example.org/greeks/> SELECT DISTINCT ?x (COUNT(?y) AS ?n) { ?x a "
    "e:Thinker ; (^e:teacher|e:teacher)+/e:field ?f , e:a ; "
    'e:birthYear ?y . ?x rdfs:label ?l FILTER(CONTAINS(?l, "a") && ?y > -400) '
    "FILTER(?x != e:Plato) } GROUP BY ?x LIMIT 5"
)


def damaged(text):
    rng, tokens = random.Random(0), re.findall(r"\w+|\s+|.", text)
    for _ in range(ROUNDS):
        own = list(tokens)
        for _ in range(rng.choice((1, 1, 2, 4))):
            at, other = rng.randrange(len(own) + 1), rng.randrange(len(tokens))
            added = rng.choice(([], [rng.choice(ODD)], tokens[other : other + rng.choice((1, 1, 8))]))
            own[at : at + rng.choice((0, 1, 1, 1, 3, 8, 10_000 * (rng.random() < 0.2)))] = added
        yield "".join(own)


def survives(text, read):
    read(text)
    faults = {}
    for each in damaged(text):
        try:
            with suppress(dllearn.InputError):
                read(each)
        except Exception as error:
            faults.setdefault(traceback.extract_tb(error.__traceback__)[-1][:2], (error, each))
    assert not faults, "\n".join(f"{where} {error!r} on:\n{each[:3000]}" for where, (error, each) in faults.items())


def saved(path, read):
    def save_and_read(text):
        path.write_text(text, encoding="utf-8")
        read(path)

    return save_and_read


@pytest.mark.parametrize("ending", [".ofn", ".omn", ".owx", ".ttl", ".owl", ".obo"])
def test_ontologies(tmp_path, ending):
    (path := tmp_path / "good.ofn").write_text(FUNCTIONAL)
    if ending != ".obo":
        dllearn.load_ontology(path).write(path := tmp_path / f"written{ending}")

    def read(path):
        ontology = dllearn.load_ontology(path, imports="ignore")
        dllearn.classify(ontology), dllearn.atoms(ontology), ontology.write(tmp_path / "copy.ttl")

    survives(OBO if ending == ".obo" else path.read_text(), saved(tmp_path / f"damaged{ending}", read))


@pytest.mark.parametrize(("name", "text"), [("task.yaml", TASK), ("task.conf", CONF)], ids=["yaml", "conf"])
def test_tasks(tmp_path, name, text):
    survives(text, saved(tmp_path / name, load_task))


def test_term_files(tmp_path):
    survives(TABLE.replace("sep=;\n", ""), saved(tmp_path / "a.csv", lambda path: read_term_file(path, [], "positive")))


def test_expressions_and_queries():
    source = dllearn.open_source(GREEKS)
    survives(EXPRESSION, lambda text: dllearn.retrieve(text, source=source))
    survives(QUERY, lambda text: dllearn.query(text, source=source))
