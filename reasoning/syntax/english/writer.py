"""Plain English, out: "a band whose genre is Punk rock"."""

import re
from collections.abc import Iterable

from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.structure import ordered, ordered_facets, ordered_literals
from reasoning.model.terms import Literal, category_name, local_name
from reasoning.model.value_sets import as_sets
from reasoning.syntax.manchester.writer import KEYWORDS, Namer

_AMOUNTS = {"min": "at least", "max": "at most", "exactly": "exactly"}
_NUMBER_BOUNDS = {">=": "at least {}", "<=": "at most {}", ">": "more than {}", "<": "less than {}"}
_DATE_BOUNDS = {">=": "{} or later", "<=": "{} or earlier", ">": "after {}", "<": "before {}"}
_PREPOSITIONS = ("of", "in", "by", "to", "at", "on", "with", "from", "for")
#: A list of more values than the first number is cut to the second.
_LONGEST, _SHOWN = 10, 5


def english(expression: e.ClassExpression, label: Namer) -> str:
    """`label` gives the label of an IRI, or its local name."""
    return English(label).noun(expression)


def _words(name: str) -> str:
    """birthPlace and Birth_place become "birth place"; acronyms and the capitals of a real label stay."""
    if " " in name:
        return name
    words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", name).replace("_", " ").split()
    return " ".join(word if word.isupper() else word.lower() for word in words) or name


def _article(noun: str) -> str:
    vowel = re.match(r"(?!uni|use|eu|one)[aeiou]", noun, re.IGNORECASE)
    return f"{'an' if vowel else 'a'} {noun}"


def literal_words(literal: Literal) -> str:
    plain = literal.datatype in NUMERIC or literal.datatype in CALENDAR_PATTERNS or literal.datatype == v.BOOLEAN
    return literal.lexical.removesuffix(".0") if plain else f'"{literal.lexical}"'


def _any_of(values: Iterable[str]) -> str:
    """As in "France, Italy or Spain". Semicolons set apart names such as "Paris, Texas"."""
    listed = list(values)
    if len(listed) > _LONGEST:
        listed[_SHOWN:] = [f"one of {len(listed) - _SHOWN:,} others"]
    *first, last = listed or ["nothing"]
    separator = "; " if any(", " in each for each in listed) else ", "
    return f"{separator.join(first)} or {last}" if first else last


def _is_noun(part: e.ClassExpression) -> bool:
    return isinstance(part, e.Class) and not category_name(part.iri)


class English:
    def __init__(self, label: Namer, keeps_capitals: bool = False) -> None:
        """With `keeps_capitals`, a label of one word stays as it is, as a German noun must."""
        self.label, self.keeps_capitals = label, keeps_capitals

    def words(self, iri: str) -> str:
        name = self.label(iri)
        return name if self.keeps_capitals and name.istitle() else _words(name)

    def noun(self, part: e.ClassExpression) -> str:
        match part:
            case e.Class(iri):
                return "anything" if part == e.THING else "nothing" if part == e.NOTHING else self.kind(iri)
            case e.ObjectUnionOf(operands) if any(
                _is_noun(each) for operand in operands for each in e.conjuncts(operand)
            ):
                return " or ".join(map(self.inner, ordered(operands)))
            case e.ObjectOneOf(individuals):
                return _any_of(sorted(map(self.label, sorted(individuals)), key=str.casefold))
        first, *rest = sorted(ordered(e.conjuncts(part)), key=lambda each: not _is_noun(each))
        if _is_noun(first) and rest:
            return f"{self.noun(first)} {' and '.join(self.clause(each, len(rest) == 1) for each in rest)}"
        clauses = " and ".join(self.clause(each, not rest) for each in (first, *rest))
        return f"something {clauses.removeprefix('that is ') if isinstance(first, e.Class) else clauses}"

    def kind(self, iri: str) -> str:
        return f"something {self.category(iri)}" if category_name(iri) else _article(self.words(iri))

    def category(self, iri: str) -> str:
        return f"in the category {self.label(iri)}"

    def inner(self, part: e.ClassExpression) -> str:
        """A noun phrase inside another, bracketed where an "and" or "or" could attach to either."""
        return f"({self.noun(part)})" if isinstance(part, e.Junction) else self.noun(part)

    def clause(self, part: e.ClassExpression, alone: bool = False) -> str:
        """`alone` says that no other clause stands beside it, so that it needs no brackets."""
        match part:
            case e.ObjectUnionOf(operands):
                if e.listed_values(value_set := as_sets(part)):
                    return self.clause(value_set)
                either = " or ".join(map(self.clause, ordered(operands)))
                return either if alone else f"({either})"
            case e.ObjectIntersectionOf(operands):
                return f"({' and '.join(map(self.clause, ordered(operands)))})"
            case e.ObjectComplementOf(e.ObjectSomeValuesFrom(role, filler)):
                return self.counted(role, "no", None if filler == e.THING else self.inner(filler))
            case e.ObjectComplementOf(e.ObjectHasValue(role, individual)):
                return self.counted(role, "no", self.label(individual))
            case e.ObjectComplementOf(e.DataSomeValuesFrom(prop, e.DataOneOf() as literals)):
                return self.counted(prop, "no", self.values(literals))
            case e.Class(iri) if category_name(iri):
                return f"that is {self.category(iri)}"
            case e.ObjectComplementOf(e.Class(iri)) if category_name(iri):
                return f"that is not {self.category(iri)}"
            case e.ObjectComplementOf(operand):
                return f"that is not {self.inner(operand)}"
            case e.Class() | e.ObjectOneOf():
                return f"that is {self.noun(part)}"
            case e.ObjectHasValue(role, individual):
                return self.related(role, self.label(individual))
            case e.ObjectHasSelf(role):
                return self.related(role, "itself")
            case e.DataHasValue():
                return self.related(part.property, literal_words(part.literal))
        if part.filler == e.NOTHING and isinstance(part, e.ObjectAllValuesFrom):
            return self.counted(part.property, "no", None)
        if isinstance(part, e.ObjectSomeValuesFrom) and not isinstance(part.filler, e.Junction | e.Class):
            outer, inner = self.related(part.property, ""), self.clause(part.filler)
            if outer.startswith("whose ") and inner.startswith("whose "):
                return f"{outer.removesuffix(' is ')}'s {inner.removeprefix('whose ')}"
        anything = part.filler in (e.THING, e.ANY_LITERAL)
        value = self.values(part.filler) if isinstance(part, e.DataQuantifier) else self.inner(part.filler)
        if isinstance(part, e.ObjectCardinality | e.DataCardinality):
            amount = f"{_AMOUNTS[KEYWORDS[type(part)]]} {part.cardinality}"
            return self.counted(part.property, amount, None if anything else value)
        if KEYWORDS[type(part)] == "only":
            return self.counted(part.property, "no", f"other than {value}")
        return self.counted(part.property, "some", None) if anything else self.related(part.property, value)

    def relation(self, prop: e.ObjectPropertyExpression | e.DataProperty) -> tuple[str, bool]:
        """The property in words, and whether they end in a preposition, as in "born in"."""
        words = self.words(e.property_iri(prop))
        words = re.sub(r"^(has|is) (?=.)", "", words)
        return words, words.endswith(tuple(f" {each}" for each in _PREPOSITIONS))

    def related(self, prop: e.ObjectPropertyExpression | e.DataProperty, value: str) -> str:
        words, verbal = self.relation(prop)
        if isinstance(prop, e.ObjectInverseOf):
            return f"that {value} is {words}" if verbal else f"that is the {words} of {value}"
        return f"that is {words} {value}" if verbal else f"whose {words} is {value}"

    def counted(self, prop: e.ObjectPropertyExpression | e.DataProperty, amount: str, value: str | None) -> str:
        words, verbal = self.relation(prop)
        several = amount[-1].isdigit() and not amount.endswith(" 1")
        which = f" that {'are each' if several else 'is'} {value}" if value else ""
        things = f"{amount} things" if several else f"{amount} thing" if amount[-1] == "1" else f"{amount}thing"
        if isinstance(prop, e.ObjectInverseOf):
            return self.related(prop, things + which) if not verbal else f"with {things + which} {words} it"
        if verbal:
            return f"that is {words} {things}{which}"
        if several:
            words += " values"
        return f"that has {_article(words) if amount == 'some' else f'{amount} {words}'}{which}"

    def values(self, data_range: e.DataRange) -> str:
        match data_range:
            case e.Datatype(iri):
                return "a number" if iri in NUMERIC else _article(_words(local_name(iri).removeprefix("g")))
            case e.DataOneOf(literals):
                return _any_of(dict.fromkeys(map(literal_words, ordered_literals(literals))))
            case e.DatatypeRestriction(datatype):
                bounds = _DATE_BOUNDS if datatype.iri in CALENDAR_PATTERNS else _NUMBER_BOUNDS
                facets = [(v.FACET_SYMBOLS[f.facet], literal_words(f.value)) for f in ordered_facets(data_range)]
                if [symbol for symbol, _ in facets] == [">=", "<="]:
                    return f"from {facets[0][1]} to {facets[1][1]}"
                return " and ".join(bounds.get(s, f"of {_words(s)} {{}}").format(text) for s, text in facets)
            case e.DataComplementOf(operand):
                return f"not {self.values(operand)}"
            case e.DataIntersectionOf(operands) | e.DataUnionOf(operands):
                word = " and " if isinstance(data_range, e.DataIntersectionOf) else " or "
                return f"({word.join(map(self.values, ordered(operands)))})"
