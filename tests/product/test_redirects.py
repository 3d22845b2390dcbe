"""Redirects and merged items stand for their targets."""

import pytest

import dllearn

DBR, WD = "http://dbpedia.org/resource/", "http://www.wikidata.org/entity/"
PAGES = f"""@prefix dbr: <{DBR}> . @prefix dbo: <http://dbpedia.org/ontology/> . @prefix wd: <{WD}> .
dbr:Marie_Curie a dbo:Scientist ; rdfs:label "Marie Curie"@en .
<{DBR}Category:Marie_Curie> rdfs:label "Marie Curie"@en .
dbr:Curie rdfs:label "Curie"@en ; dbo:wikiPageRedirects dbr:Madame_Curie .
dbr:Madame_Curie dbo:wikiPageRedirects dbr:Marie_Curie .
dbr:Lise_Meitner a dbo:Scientist ; dbo:influencedBy dbr:Marie_Curie . dbr:Colette a dbo:Writer .
dbr:Here dbo:wikiPageRedirects dbr:There . dbr:There dbo:wikiPageRedirects dbr:Here .
wd:Q1 a dbo:Writer . wd:Q2 owl:sameAs wd:Q1 . dbr:Colette owl:sameAs wd:Q1 .
"""


@pytest.mark.parametrize("preset", ["none", "dbpedia"])
def test_a_redirect_as_an_example(host, preset):
    task = {**host(PAGES), "fragment": {"preset": preset}}
    result = dllearn.learn(**task, positive=["Curie", "dbr:Lise_Meitner"], negative=["dbr:Colette"])
    assert (result.examples["positive"][0], result.best.manchester) == (DBR + "Marie_Curie", "dbo:Scientist")
    assert result.warnings == ["dbr:Curie redirects to dbr:Marie_Curie, which is used in its place"]
    with pytest.raises(dllearn.InputError, match="both a positive and a negative"):
        dllearn.learn(**task, positive=["dbr:Curie"], negative=["dbr:Marie_Curie"])


def test_in_other_commands(host):
    task = host(PAGES)
    assert dllearn.retrieve("dbo:influencedBy value dbr:Curie", task).instances == [DBR + "Lise_Meitner"]
    assert dllearn.explain("dbo:Scientist", "Marie Curie", task).member  # The person, not the category.
    merged = dllearn.explain("dbo:Writer", "wd:Q2", task)
    assert merged.member and "wd:Q2 redirects to wd:Q1" in merged.warnings[0]


def test_a_circle_of_redirects_and_an_ordinary_same_as_lead_nowhere(turtle):
    result = dllearn.learn(source=turtle(PAGES), positive=["dbr:Here", "dbr:Colette"], inference="hierarchy")
    assert result.examples["positive"] == [DBR + "Here", DBR + "Colette"]
