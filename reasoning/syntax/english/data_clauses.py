"""Clauses about literals: "whose salary is at least 50,000", "that is remote"."""

import re

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.structure import parts
from reasoning.model.terms import Literal
from reasoning.syntax.english import lexicon as w
from reasoning.syntax.english.conditions import Condition
from reasoning.syntax.english.relations import Noun, Verb, being, flag_of, plain, relation_of
from reasoning.syntax.english.values import opposite_words, range_words


def amount_of(condition: Condition) -> tuple[str, bool]:
    """As in "at least 2", and whether a plural follows."""
    number = "one" if condition.number == 1 else f"{condition.number:,}"
    if condition.quantifier == "other than":
        return f"more or fewer than {number}", condition.number != 1
    return f"{condition.quantifier} {number}", condition.number != 1


def has(is_plural: bool) -> str:
    return "that have" if is_plural else "that has"


def data_clause(condition: Condition, label: str, is_plural: bool, is_english: bool = True) -> str:
    filler, quantifier = condition.filler, condition.quantifier
    assert isinstance(filler, e.DataRange)
    datatypes = {each.datatype for each in parts(filler) if isinstance(each, Literal)}
    datatypes |= {each.iri for each in parts(filler) if isinstance(each, e.Datatype)}
    is_named = isinstance(filler, e.DataOneOf)
    if (
        datatypes == {v.BOOLEAN}
        and isinstance(filler, e.DataOneOf)
        and len(filler.literals) == 1
        and not condition.number
    ):
        return _flag(condition, range_words(filler) in ("true", "1"), label, is_plural, is_english)
    relation, value = relation_of(label, True) if is_english else Noun(label, None), range_words(filler, label)
    is_date = bool(datatypes) and datatypes <= CALENDAR_PATTERNS.keys()
    is_figure = is_date or not datatypes.isdisjoint(NUMERIC)
    is_bounded = isinstance(filler, e.DataOneOf | e.DatatypeRestriction)
    if quantifier in ("some", "no") and is_bounded and is_english:
        if is_date and (event := _event(label, relation)):
            preposition = "on" if datatypes <= {v.DATE, v.DATE_TIME} else "in"
            when = re.sub(r"^from (.*) to ", r"between \1 and ", value)
            when = when if when.startswith(("before", "after", "between", "no ")) else f"{preposition} {when}"
            return f"that {event.said(is_plural, quantifier == 'no')} {when}"
        if isinstance(relation, Verb) and (relation.forms[1] in w.MEASURING if is_figure else is_named):
            return f"that {relation.said(is_plural, quantifier == 'no')} {value}"
    noun = plain(label) if isinstance(relation, Verb) else relation
    if noun.is_plural and is_figure:
        noun = Noun(noun.many or noun.one, None, is_plural=True)
    return _about_noun(condition, noun, value, label, is_plural)


def _about_noun(condition: Condition, noun: Noun, value: str, label: str, is_plural: bool) -> str:
    filler, quantifier = condition.filler, condition.quantifier
    assert isinstance(filler, e.DataRange)
    is_any, is_list = isinstance(filler, e.Datatype), noun.is_plural and noun.many is not None
    whose = f"whose value for {noun.one}" if noun.is_plural and not is_list else f"whose {noun.one}"
    if condition.number:
        amount, several = amount_of(condition)
        which = f" that {'are each' if several else 'is'} {value}" * (filler != e.ANY_LITERAL)
        return f"{has(is_plural)} {noun.counted(amount, several)}{which}"
    if quantifier == "no" and (opposite := opposite_words(filler, label)):
        quantifier, value = "only", opposite
    if quantifier == "only":
        return f"whose {noun.many}, if given, are each {value}" if is_list else f"{whose}, if given, is {value}"
    negation = "not " * (quantifier == "no")
    if filler == e.ANY_LITERAL or (is_any and quantifier == "some" and value in ("a number", "a text", "a date")):
        return f"whose {noun.many} are {negation}given" if is_list else f"{whose} is {negation}given"
    if is_list:
        value = value if isinstance(filler, e.DataOneOf) else f"one that is {value}"
        return f"whose {noun.many} {'do not ' * bool(negation)}include {value}"
    return f"{whose}, if given, is not {value}" if negation else f"{whose} is {value}"


def _event(label: str, relation: Noun | Verb) -> Verb | None:
    """Of a label such as "hired", "born on" or "expires at"."""
    if isinstance(relation, Verb):
        return Verb(relation.forms) if relation.preposition in ("on", "in", "at") and not relation.kind else None
    return Verb(being(label, is_past=True)) if label in w.EVENTS else None


def _flag(condition: Condition, truth: bool, label: str, is_plural: bool, is_english: bool) -> str:
    verb, value = flag_of(label) if is_english else None, "true" if truth else "false"
    if verb and condition.quantifier == "some":
        return f"that {verb.said(is_plural, not truth)}"
    if verb and (condition.quantifier == "no") == truth and (negated := re.match("(is|does) not ", verb.forms[2])):
        rest = re.sub("^(is|are|does|do) not ", "be " * (negated[1] == "is"), verb.forms[2 + is_plural])
        return f"that {'are' if is_plural else 'is'} not known to {rest}"
    if condition.quantifier == "some":
        return f'whose "{label}" is {value}'
    return f'whose "{label}", if given, is {"true" if truth == (condition.quantifier == "only") else "false"}'
