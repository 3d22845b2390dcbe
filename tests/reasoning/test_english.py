import re

import pytest
from hypothesis import given, settings

import dllearn
from reasoning.model import expressions as e
from reasoning.model.labels import readable
from reasoning.syntax.english.conditions import condition_of, pushed
from reasoning.syntax.english.writer import english
from reasoning.syntax.manchester.plain_reader import PlainParser
from tests.support.generated import EX, INDIVIDUALS, expressions, random_triples, world_of

SENTENCES = """
Employee and worksIn value Finance | an employee that works in Finance
not (reportsTo some Manager) | that does not report to any manager
reportsTo only Manager | that reports only to managers, if at all
reportsTo only Manager and reportsTo some Thing | that reports only to managers and that reports to something
inverse reportsTo min 3 Engineer | that at least 3 engineers report to
inverse reportsTo only Nothing | that nothing reports to
not (inverse knows value Ada) | that Ada does not know
inverse knows some (Man and age value 5) | that a man (whose age is 5) knows
knows value Ada and knows value Bo | that knows both Ada and Bo
skills some Thing | that has a skill
skills value SQL and skills value Java | whose skills include both Java and SQL
inverse skills value Ada | that is a skill of Ada
hasChild min 2 (worksIn value Sales) | that has at least 2 children that work in Sales
hasChild max 1 Thing | that has at most one child
not (hasChild max 2 Woman) | that has at least 3 children that are women
hasChild only (not Woman) | that has no child that is a woman
not (hasChild only Woman) | that has a child that is not a woman
not (hasChild some (not Woman)) | that has no child that is not a woman
hasChild only Woman | whose children, if any, are all women
not (not Woman) | a woman
not (Man or Woman) | that is neither a man nor a woman
hasTopping some CheeseTopping | that has a cheese topping
birthPlace some (region value Ionia) | whose birth place's region is Ionia
manager some (remote value true) | whose manager is remote
Film and starring value Ada | a film starring Ada
not (starring value Ada) | that does not star Ada
Winery and producesWine some Thing | a winery that produces wine
teachesCourse min 2 Thing | that teaches at least 2 courses
locatedIn value Italy | that is located in Italy
bornIn value Rome | that was born in Rome
not (diedIn value Rome) | that did not die in Rome
influenced value Ada | that influenced Ada
memberOf value NATO | that is a member of NATO
inverse memberOf min 2 Thing | that has at least 2 members
'member of political party' some Thing | that is a member of a political party
'place of birth' min 2 Thing | that has at least 2 places of birth
hasDegreeFrom value MIT | that has a degree from MIT
isCrazyAbout value Jazz | that is crazy about Jazz
P123 min 2 Thing | that has at least 2 values for "P123"
frobs value Ada | whose "frobs" is Ada
remote value true | that is remote
not (remote value true) | that is not known to be remote
hasGarden value false | that does not have a garden
canFly value false | that cannot fly
smokes value true | that smokes
survived value false | that did not survive
in_stock value true | that is in stock
elevator value true | whose "elevator" is true
population only integer[>= 2000000] | whose population, if given, is at least 2,000,000
not (salary some integer[>= 50000]) | whose salary, if given, is less than 50,000
birthYear value 1930 and zipCode value 20095 | whose birth year is 1930 and whose zip code is 20095
bedrooms some integer[>= 3] | whose value for bedrooms is at least 3
hired some date[< 2020-01-01] | that was hired before 2020-01-01
FrenchWine or Chardonnay | a Chardonnay or a French wine
NewYorkWine | a New York wine
WikicatAmericanPhysicists | an American physicist
inverse supplies value Ada | that Ada supplies
sponsors value Ada | whose "sponsors" is Ada
inverse starring value Up | that stars in Up
Film and starring value Bo and owns value Bo | a film that owns Bo and that stars Bo
not (salary only integer[>= 50000, < 60000]) | whose salary is less than 50,000 or at least 60,000
start some date[> 2020-09-21, <= 2021-01-18] | whose start is after 2020-09-21 and no later than 2021-01-18
hadRole value Bo | whose role is Bo
not (hasBeenTo value Rome) | that has not been to Rome
staff min 2 | that has at least 2 values for staff
hasPart value Bo | whose parts include Bo
olderThan value Bo and tookPartIn value Expo | that is older than Bo and that took part in Expo
not (hasGarden value true) | that is not known to have a garden
'Which%20tools%3F' value R | whose "Which tools?" is R
hasOnlyMention value false | whose "has only mention" is false
(age value 5 or knows value Bo) and knows some Man | that knows a man and (whose age is 5 or that knows Bo)
Hot or Mild | that is hot or mild
University and not HonoraryMember and not MBA | a university that is neither an honorary member nor an MBA
eats some (not Hot) and sees some Hot | that sees something (that is hot) and that eats something that is not hot
"""


@pytest.mark.parametrize("line", SENTENCES.strip().splitlines())
def test_sentences(line):
    text, words = line.split(" | ")
    said = english(PlainParser(text, lambda name: EX + name, ()).whole(), lambda name: readable(name, {}))
    assert said == (words if re.match("an? ", words) else f"something {words}")


def test_a_range_stands_for_thing_and_an_explanation_uses_the_same_words(turtle):
    graph = turtle(""":reportsTo rdfs:domain :Employee ; rdfs:range :Manager .
        :Ann :reportsTo :Bo ; :remote true ; :skills :SQL, :Java .""")
    assert dllearn.retrieve("reportsTo some Thing", source=graph).english == "something that reports to a manager"
    assert dllearn.retrieve("inverse reportsTo min 2", source=graph).english.endswith("at least 2 employees report to")
    text = "reportsTo value Ann and remote value true and skills value SQL and inverse reportsTo some Thing"
    assert {each["text"] for each in dllearn.explain(text, "Ann", source=graph).reasons} == {
        "Ann reports to Bo, not Ann",
        "Ann is remote",
        "the skills of Ann include SQL",
        "nothing reports to Ann",
    }


def as_expression(condition):
    prop, quantifier, filler, number = condition
    family = "Data" if isinstance(prop, e.DataProperty) else "Object"
    names = {
        "some": "SomeValuesFrom",
        "only": "AllValuesFrom",
        "at least": "MinCardinality",
        "at most": "MaxCardinality",
    }
    name = (names | {"no": "SomeValuesFrom"}).get(quantifier, "ExactCardinality")
    built = getattr(e, family + name)(*[number] * name.endswith("y"), prop, filler)
    return e.negation(built) if quantifier in ("no", "other than") else built


WORLD = world_of(random_triples(1))


@given(expressions)
@settings(max_examples=300)
def test_rewording_keeps_the_meaning(original):
    names = [each for each in INDIVIDUALS if each in WORLD.facts.index]
    for expression in (original, e.ObjectComplementOf(original)):
        forms = [shape := pushed(expression), *(as_expression(each) for each in [condition_of(shape)] if each)]
        assert all(WORLD.covered(each, names) == WORLD.covered(expression, names) for each in forms)
        said = english(expression, lambda name: readable(name, {}))
        assert said.count("(") == said.count(")") and not re.search(
            r"  |not not|None|^\s|\s$", re.sub('[“"].*[”"]', "x", said, flags=re.S)
        )
