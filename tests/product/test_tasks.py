"""Task files, terms, and the one clear message for each mistake."""

import copy

import pytest
import rdflib

import dllearn
from tests.support.servers import free_ports, hosted
from tests.support.shared import GREEKS, ROOT

G = "http://example.org/greeks/"
HEAD = f"source: {GREEKS}\n"
EXAMPLES = "examples:\n  positive: [Plato, Xenophon]\n  negative: [Aristotle]\n"


@pytest.fixture
def task(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "task.yaml").write_text(text, encoding=encoding)
        return tmp_path / "task.yaml"

    return write


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            HEAD + EXAMPLES + "learner:\n  time_limt: 2\n",
            r"task.yaml:6: unknown key 'learner.time_limt'. Did you mean 'time_limit'\?",
        ),
        (HEAD + EXAMPLES + "depth: 2\n", r"task.yaml:5: unknown key 'depth'. Did you mean 'fragment.depth'\?"),
        ("source:\n  ulr: x\n" + EXAMPLES, r"task.yaml:2: unknown key 'source.ulr'. Did you mean 'url'\?"),
        ("source: {type: sparkle}\n" + EXAMPLES, r"task.yaml:1: unknown source type 'sparkle'. Did you mean 'sparql'"),
        (HEAD + EXAMPLES + "learner: {noise: 5}\n", r"task.yaml:5: learner.noise cannot be '5': .*0.05 for 5%"),
        (
            HEAD + EXAMPLES + "learner:\n  constructors:\n  - and\n  - xor\n",
            r"task.yaml:8: learner.constructors cannot be 'xor'",
        ),
        (HEAD + EXAMPLES + "learner: 3\n", r"task.yaml:5: learner cannot be '3': it should be a mapping"),
        (HEAD + EXAMPLES + "fragment:\n  rules: [{predicate: a}]\n", r"task.yaml:6: .*a rule is \{predicate, as\}"),
        (HEAD + EXAMPLES + EXAMPLES, r"task.yaml:5: the key 'examples' is given twice"),
        (HEAD + "examples: [a\nlearner: b\n", r"task.yaml:3: broken YAML"),
        (
            HEAD + "examples:\n  positive:\n  - ex:Plato\n  - dbx:Plato\n",
            r"task.yaml:5: unknown prefix 'dbx' in dbx:Plato",
        ),
        (
            HEAD + "examples:\n  positive:\n  - ex:Plato\n  - ex:Platon\n",
            r"task.yaml:5: no triples about ex:Platon in .*greeks.ttl. Did you mean ex:Plato\?",
        ),
        (
            HEAD + "examples:\n  positive: [Aristotel]\n",
            r"task.yaml:3: nothing is called 'Aristotel' .* Did you mean ex:Aristotle\?",
        ),
        (
            HEAD + "examples:\n  positive: [Plato]\n  negative: [ex:Plato]\n",
            r"task.yaml:4: ex:Plato is both a positive and a negative example",
        ),
        (HEAD + "examples:\n  positive: none.txt\n", r"task.yaml:3: .*none.txt: cannot be read"),
        (HEAD, r"task.yaml: there are no positive examples"),
        (EXAMPLES, r"task.yaml: there is no source"),
        ("source: none.ttl\n" + EXAMPLES, r"task.yaml:1: .*none.ttl: cannot be read"),
        (HEAD + EXAMPLES + "learner:\n  start_class: ex:Place\n", r"task.yaml:6: no positive example is an instance"),
        (HEAD + EXAMPLES + "learner:\n  start_class: ex:Thinker and\n", r"task.yaml:6: in the expression .* column 15"),
        ("", "this is no task"),
        ("a: &a [*a]", "nested more than 20 deep"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_is_named_with_its_place(task, text, message):
    with pytest.raises(dllearn.InputError, match=message) as raised:
        dllearn.learn(task(text))
    assert "\n" not in str(raised.value)


def test_an_unreachable_endpoint():
    url = f"http://127.0.0.1:{free_ports(1)[0]}/sparql"
    with pytest.raises(dllearn.SourceError, match=f"cannot reach {url}: connection refused"):
        dllearn.learn(source=url, positive=["dbr:Plato"])


def test_the_other_encoding_of_an_iri_is_found(server, turtle):
    dbr = "http://dbpedia.org/resource/"
    file = turtle(f"<{dbr}K%C3%B6ln> a :City . <{dbr}Zürich> a :City . :a a :River .")
    given = {
        "positive": ["dbr:Ko\u0308ln", "https://dbpedia.org/resource/Z%c3%bcrich"],
        "negative": ["<http://example.org/a>"],
    }
    for source in (hosted(server, file), file):
        assert dllearn.learn(source=source, **given).examples["positive"] == [dbr + "K%C3%B6ln", dbr + "Zürich"]
        assert dllearn.diff(*given["positive"], source=source).first == dbr + "K%C3%B6ln"


def test_every_way_to_write_a_term(task, tmp_path):
    lines = (
        f"# pupils\r\n<{G}Plato>  # the best known\r\n\r\n  {G}Xenophon\r\ng:Aristippus\r\nex:Antisthenes\r\nEuclid "
        "of Megara\r\nplato\r\n"
    )
    (tmp_path / "pupils.txt").write_text(lines, encoding="utf-16", newline="")
    result = dllearn.learn(
        task(f"{HEAD}prefixes: {{g: '{G}'}}\nexamples: {{positive: pupils.txt, negative: Aristotle}}", "utf-8-sig")
    )
    assert result.examples["positive"] == [
        G + name for name in ("Plato", "Xenophon", "Aristippus", "Antisthenes", "Euclid_of_Megara")
    ]


def test_yaml_leaves_names_alone(task, turtle):
    graph = turtle(":no a :A . :1e3 a :A . <http://purl.obolibrary.org/obo/GO_0008150> a :A . :b a :B .")
    assert (
        dllearn.learn(
            task(f"source: {graph.name}\nexamples: {{positive: [no, 1e3, GO:0008150], negative: [b]}}")
        ).best.manchester
        == ":A"
    )


def test_an_ambiguous_name(turtle):
    with pytest.raises(dllearn.InputError, match=r"'Paris' could be :a \(Paris\), :b"):
        dllearn.learn(source=turtle(':a rdfs:label "Paris" . :b rdfs:label "Paris"@fr .'), positive=["Paris"])


def test_examples_that_are_the_same(turtle):
    with pytest.raises(dllearn.InputError, match="the same by owl:sameAs"):
        dllearn.learn(source=turtle(":a owl:sameAs :b ; a :A ."), positive=[":a"], negative=[":b"])


def test_arguments_win_and_the_task_is_not_changed():
    task = {
        "source": str(GREEKS),
        "examples": {"positive": ["Thales"], "negative": ["Aristotle"]},
        "learner": {"results": 2},
    }
    before = copy.deepcopy(task)
    result = dllearn.learn(task, positive=["Plato"], learner={"noise": 0})
    assert (result.examples["positive"], len(result.solutions), task) == ([G + "Plato"], 2, before)


def test_from_and_to_rdflib():
    graph = rdflib.Graph().parse(GREEKS)
    assert (
        dllearn.learn(ROOT / "configs/demo.yaml", source=graph).solutions
        == dllearn.learn(ROOT / "configs/demo.yaml").solutions
    )
    fragment = dllearn.extract(source=graph, positive=["Plato"], fragment={"depth": 1}).to_graph()
    plato = rdflib.URIRef(G + "Plato")
    assert set(fragment.predicate_objects(plato)) == {
        *graph.predicate_objects(plato),
        (rdflib.RDF.type, rdflib.OWL.NamedIndividual),
    }


def test_a_third_party_s_source(tmp_path, monkeypatch):
    (tmp_path / "parity.py").write_text(
        "import dllearn\n"
        "class Parity:\n"
        "    def __init__(self, base): self.base = base\n"
        "    def acquire(self, resources, filters):\n"
        "        kinds = {r: ('Even', 'Odd')[int(r[-1]) % 2] for r in resources if r[-1].isdigit()}\n"
        f"        return dllearn.Acquired({{r: {{('{rdflib.RDF.type}', self.base + k)}} for r, k in kinds.items()}})\n"
    )
    (info := tmp_path / "parity-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: parity\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[dllearn.sources]\nparity = parity:Parity\n")
    monkeypatch.syspath_prepend(tmp_path)
    result = dllearn.learn(
        source={"type": "parity", "base": "urn:n:"}, positive=["urn:n:2", "urn:n:4"], negative=["urn:n:3"]
    )
    assert result.best.manchester == "<urn:n:Even>"
    with pytest.raises(dllearn.InputError, match=r"the parity source cannot be opened.*bass"):
        dllearn.open_source({"type": "parity", "bass": "x"})
