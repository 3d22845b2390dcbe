"""Real graphs on real servers."""

import gzip
import subprocess
from statistics import fmean, median

import pytest

import dllearn
from dllearn.task.loading import load_task
from extractors.fragment.extractor import Extraction
from extractors.fragment.plan import Plan
from tests.support.crowd import ACTORS, PHYSICIST, PHYSICISTS
from tests.support.every_source import every_source
from tests.support.fragments import comparable, real_cuts
from tests.support.questions import FILES, KEYS, five_and_five, questions, score
from tests.support.servers import hosted
from tests.support.shared import BIBLE, DBPEDIA, ROOT, SHARED, examples, problems
from tests.support.targets import target_query


def test_the_dbpedia_problems(dbpedia):
    source, scores = dllearn.open_source(dbpedia), []
    for problem in problems("dbpedia"):
        first, second = (
            dllearn.learn(source=dbpedia, **examples(problem), learner={"time_limit": 60}) for _ in range(2)
        )
        assert (first.fragment["requests"] <= 40, second.fragment["requests"]) == (True, 0), problem["name"]
        assert all(solution.verified for solution in first.solutions), problem["name"]
        assert first.solutions == second.solutions
        found, meant = (
            {row["x"] for row in source.select(query)}
            for query in (first.best.sparql, target_query(problem["target"], source))
        )
        assert len(meant) == problem["instances"]
        scores.append(2 * len(found & meant) / (len(found) + len(meant)))
    assert sum(scores) / len(scores) >= 0.97


@pytest.mark.parametrize("task", sorted((ROOT / "configs/dbpedia").glob("*.yaml")), ids=lambda path: path.stem)
def test_the_tasks_for_dbpedia_on_a_local_copy(dbpedia, task):
    assert load_task(task).task.source[0].url == "https://dbpedia.org/sparql"
    best = dllearn.learn(task, source=dbpedia, fragment={"preset": "dbpedia"}).best
    assert best.accuracy == 1 and best.verified


def dbpedia_around(chosen, path):
    """The dump's own lines about its schema, and about what is within three links of the examples."""
    lines = {}
    with gzip.open(DBPEDIA[0]) as dump:
        for line in dump:
            lines.setdefault(line[: line.index(b" ")], []).append(line)
    near = {f"<{iri}>".encode() for problem in chosen for iri in problem["positive"] + problem["negative"]}
    for _ in range(3):
        near |= {line.split(b" ")[2] for subject in near for line in lines.get(subject, ())}
    path.write_bytes(
        b"".join(b"".join(about) for subject, about in lines.items() if subject in near or b"/ontology/" in subject)
    )
    return [path, *DBPEDIA[1:]]


@pytest.mark.parametrize(("name", "count"), [("semantic-bible", 6), ("dbpedia", 2)])
def test_every_source_gives_the_same_fragment(data, capped_virtuoso, tmp_path, name, count):
    """benchmarks/sources.py does this for all the problems, on the whole of the data."""
    chosen = problems(name)[3 : 3 + count]
    files = dbpedia_around(chosen, tmp_path / "near.nt") if name == "dbpedia" else [BIBLE]
    with every_source(files, capped_virtuoso, tmp_path) as sources:
        for problem in chosen:
            fragments = {
                kind: Extraction(source, Plan()).run(problem["positive"] + problem["negative"])
                for kind, source in sources.items()
            }
            expected = comparable(fragments["file"].graph)
            assert len(expected) > 100
            for kind, fragment in fragments.items():
                assert (comparable(fragment.graph), real_cuts(fragment.cut)) == (expected, []), kind


def violations(owlapi, path):
    done = subprocess.run([owlapi, "profile", path], capture_output=True, text=True)
    return done.stdout + done.stderr if done.returncode or done.stdout.split() != ["violations", "0"] else None


@pytest.mark.parametrize("ending", ["owl", "ttl", "ofn"])
def test_a_dbpedia_fragment_is_owl_2_dl(dbpedia, owlapi, tmp_path, ending):
    dllearn.extract(
        source=dbpedia,
        **examples(problems("dbpedia")[len(ending) + ord(ending[1]) % 7]),
        output=tmp_path / f"f.{ending}",
    )
    assert violations(owlapi, tmp_path / f"f.{ending}") is None


@pytest.mark.parametrize("keys", [{}, {"depth": 2}], ids=["whole", "fragment"])
def test_a_bible_fragment_is_owl_2_dl(owlapi, tmp_path, keys):
    dllearn.extract(source=BIBLE, **examples(problems("semantic-bible")[0]), fragment=keys, output=tmp_path / "f.owl")
    assert violations(owlapi, tmp_path / "f.owl") is None


def test_wikidata(data, virtuoso, owlapi, tmp_path):
    source = hosted(virtuoso, data / "wikidata/wikidata-sample.nt.gz")
    ask = dllearn.open_source(source).select
    pattern = (
        "SELECT ?x {{ ?x <{0}prop/direct/P106> <{0}entity/{1}> FILTER NOT EXISTS {{ ?x <{0}prop/direct/P106> "
        "<{0}entity/{2}> }} }}"
    )
    physicists, singers = (
        sorted(row["x"] for row in ask(pattern.format("http://www.wikidata.org/", *pair)))[:12]
        for pair in (("Q169470", "Q177220"), ("Q177220", "Q169470"))
    )
    task = {"source": source, "positive": physicists, "negative": singers, "fragment": {"preset": "wikidata"}}
    result = dllearn.learn(**task)
    assert result.best.manchester.endswith(("wdt:P106 value wd:Q169470", "(wdt:P106 value wd:Q169470)"))
    assert "physicist" in result.best.english and all(solution.verified for solution in result.solutions)
    dllearn.extract(**task, output=tmp_path / "f.ttl")
    assert violations(owlapi, tmp_path / "f.ttl") is None


def test_what_owl_2_dl_forbids_is_left_out(owlapi, turtle, tmp_path):
    text = """:r a owl:TransitiveProperty, owl:FunctionalProperty . :s owl:propertyChainAxiom (:t :s :t) .
        :A rdfs:subClassOf [ owl:onProperty :r ; owl:maxCardinality 1 ] .
        :x a :A ; :r :A, owl:Thing, <http://example.org/100%> ; :d "5"^^:unit, "2001"^^xsd:gYear ;
        :t _:a . _:a :t _:b . _:b :t _:a ."""
    fragment = dllearn.extract(source=turtle(text), positive=[":x"], output=tmp_path / "f.ttl")
    assert violations(owlapi, tmp_path / "f.ttl") is None
    assert len([warning for warning in fragment.warnings if "left out of OWL 2 DL" in warning]) == 5
    assert '"2001-01-01T00:00:00"^^xsd:dateTime' in (tmp_path / "f.ttl").read_text()
    assert "1 :unit as xsd:string, 1 xsd:gYear as xsd:dateTime" in fragment.warnings[-1]
    dllearn.extract(source=turtle(text), positive=[":x"], output=tmp_path / "f.ttl", keep_datatypes=True)
    assert all(line in (tmp_path / "f.ttl").read_text() for line in ('"2001"^^xsd:gYear', ":unit a rdfs:Datatype"))


def test_some_real_questions(dbpedia):
    """benchmarks/questions.py asks them all. These are the first of each shape that did not choose the weights."""
    endpoint, held_out = dllearn.open_source(dbpedia), [each for each in questions() if each["is_held_out"]]
    first = {each["shape"]: each for each in reversed(held_out) if each["graph"] == "dbpedia"}
    results = [(dllearn.learn(source=dbpedia, **five_and_five(each)), each) for each in first.values()]
    assert fmean(score(result.best.sparql, each, endpoint) for result, each in results) >= 0.95
    assert all(result.best.verified for result, _ in results)
    assert median(result.fragment["requests"] for result, _ in results) <= 40


def test_counts_with_many_conditions_leave_the_server_alive(dbpedia, dbpedia_server):
    result = dllearn.learn(SHARED / "cases/endpoints/kills-virtuoso.yaml", source=dbpedia)
    assert result.best.verified and not [each for each in result.warnings if "failed" in each]
    assert dbpedia_server.peak_megabytes() < 3000


def test_physicists_on_jena(data, jena):
    source = hosted(jena, *FILES["wikidata"])
    for negative in ([], ACTORS):
        result = dllearn.learn(source=source, positive=PHYSICISTS, negative=negative)
        assert (result.best.manchester, result.best.verified, result.warnings) == (PHYSICIST, True, [])


def test_capitals_are_not_cities_without_a_leader(dbpedia):
    result = dllearn.learn(
        source=dbpedia, positive=["dbr:Paris", "dbr:London", "dbr:Berlin", "dbr:Madrid"], negative=["dbr:Munich"]
    )
    assert result.best.accuracy == 1 and not result.best.rests_on_missing_data
    assert not [each for each in result.warnings if "ill-formed" in each]


def test_rejections_narrow_the_nordic_countries(data):
    task = {"source": FILES["wikidata"], **KEYS["wikidata"]}
    with dllearn.Dialogue(**task, positive=["wd:Q34", "wd:Q20", "wd:Q35"]) as dialogue:
        before = dialogue.result.best.instance_count
        for name in ("wd:Q183", "wd:Q191"):
            dialogue.answer(False, name)
        assert dialogue.result.best.accuracy == 1 and dialogue.result.best.instance_count <= before <= 20
