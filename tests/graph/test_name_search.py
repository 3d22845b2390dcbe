"""Finding things by name, in a file and in a store."""

import random

import pytest
from hypothesis import given, settings

import dllearn
from extractors.sources.local_graph import graph_of
from extractors.sources.memory import MemorySource
from extractors.store.name_search import Fit
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal
from tests.support.generated import EX, seeds

NAMED = """
:Q183 rdfs:label "Germany"@en, "Deutschland"@de ; a :Film . :Q1830 rdfs:label "Germany Valley"@en .
:Q9 rdfs:label "Q183" . :Q7 rdfs:label "AC/DC" . :ChateauDYquem a :Wine . :Q8 rdfs:label "Łódź"@en .
:Film rdfs:label "movie"@en . :C rdfs:label "C" . :Q5 rdfs:label "C++" . :Q4 rdfs:label "Москва" .
:Harvard_University a :School . :Harvard_Square a :Place . :ann :at :Harvard_University, :Q1830, :Q9, :C .
:bob :at :Harvard_University, :Q1830, :Q9, :C . :cy :at :Q1830 . <http://www.wikidata.org/entity/P9> rdfs:label "film" .
"""


@pytest.fixture(params=["file", "store"])
def source(request, turtle, tmp_path):
    if request.param == "store":
        dllearn.store_load(tmp_path / "store", turtle(NAMED))
    return dllearn.open_source(tmp_path / "store" if request.param == "store" else turtle(NAMED))


def test_what_is_forgiven_and_what_comes_first(source):
    def found(text, kind="individual", language="en"):
        return [each.iri.removeprefix(EX) for each in graph_of([source]).names(print).search(text, kind, language, 5)]

    assert found("Q183") == found("q183") == ["Q183", "Q9", "Q1830"]
    assert found("germany") == found("germny") == found("gremany") == ["Q183", "Q1830"]
    assert found("germ") == ["Q1830", "Q183"] and found("valley germ") == ["Q1830"]
    assert found("acdc") == found("ac dc") == ["Q7"] and found("lodz") == ["Q8"] and found("масква") == ["Q4"]
    assert found("d'yquem") == found("château dyquem") == found("d'ychem") == ["ChateauDYquem"]
    assert found("c++")[:2] == ["Q5", "C"] and found("harvard") == ["Harvard_University", "Harvard_Square"]
    assert (found("film"), found("film", "class"), found("movie", "class")) == ([], ["Film"], ["Film"])
    assert (found("deutschland"), found("deutschland", language="de")) == ([], ["Q183"])
    assert found("Q184") == found("at") == [] and found("at", "any") == ["at"] and found("")[:2] == ["Q1830", "ann"]


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("Germny", r"Did you mean :Q183 \(Germany\)\?"),
        ("Harvard", r"Did you mean :Harvard_University or :Harvard_Square\?"),
        (":Lodz", r"Did you mean :Q8 \(Łódź\)\?"),
    ],
)
def test_did_you_mean(source, typed, advice):
    with pytest.raises(dllearn.InputError, match=advice):
        dllearn.learn(source=source, positive=[typed, "ann"])


@given(seeds)
@settings(max_examples=30)
def test_beginnings_are_found_as_by_a_scan(seed):
    rng = random.Random(seed)

    def text():
        return " ".join("".join(rng.choices("ab", k=rng.choice([1, 2, 3, 18]))) for _ in range(rng.randint(1, 3)))

    labels = {f"{EX}x{n}": text() for n in range(40)}
    source = MemorySource([(iri, v.LABEL, Literal(label)) for iri, label in labels.items()], "generated")
    for typed in (text() for _ in range(10)):
        found = graph_of([source]).names(print).search(typed, "individual", "en", 100)
        assert {each.iri for each in found if each.fit < Fit.TYPO} == {
            iri
            for iri, label in labels.items()
            if label.replace(" ", "") == typed.replace(" ", "")
            or all(any(word.startswith(each) for word in label.split()) for each in typed.split())
        }
