"""What an expression is priced for, before any example is looked at. weights.py has the price of each trait."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from dllearn.graph.paths import Paths, route_of
from dllearn.learning.ranking.weights import JUDGED, ODDS, PRICES
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, ordered, parts
from reasoning.model.terms import Literal
from reasoning.model.value_sets import as_sets, as_unions, further_alternatives
from reasoning.syntax.sparql.writer import is_anchored

Traits = Mapping[str, float]
#: By constructor.
_OWN: dict[type, tuple[str, ...]] = {
    e.ObjectHasValue: ("value",),
    e.ObjectSomeValuesFrom: ("some",),
    e.ObjectInverseOf: ("inverse",),
    e.ObjectMinCardinality: ("count",),
    e.DataHasValue: ("literal",),
    e.DataSomeValuesFrom: ("literal",),
    e.FacetRestriction: ("bound",),
    e.ObjectComplementOf: ("absence",),
    e.ObjectAllValuesFrom: ("absence", "some"),
    e.DataAllValuesFrom: ("absence", "literal"),
    e.ObjectMaxCardinality: ("absence", "count"),
}


def bits_of(traits: Traits) -> float:
    return sum((PRICES[name] if name in PRICES else JUDGED[name]) * number for name, number in traits.items())


@dataclass(frozen=True)
class Pricing:
    positives: int
    #: The classes and properties that the positives share, and of which they share a narrower one too.
    general: frozenset[str] = frozenset()
    #: The properties of an upper ontology.
    upper: frozenset[str] = frozenset()
    paths: Paths = field(default_factory=Paths)
    #: The classes that `Graph.aliases` names.
    aliases: frozenset[str] = frozenset()

    @cached_property
    def coincidences(self) -> float:
        """In bits: how many backward paths the positives share, as far as that is only because they are famous."""
        incoming = [own for role, own in self.paths.degrees.items() if isinstance(role, e.ObjectInverseOf)]
        fewest = min(map(sum, zip(*incoming, strict=True)), default=1)
        fame = math.log(max(1, fewest / ODDS.known), ODDS.famous / ODDS.known)
        return min(1, fame) * math.log2(
            max(1, sum(looks_back(each) and _names_a_value(each) for each in self.paths.shared))
        )

    def traits(self, expression: e.ClassExpression) -> dict[str, float]:
        """A value set has those of the union that says the same. The result must not be changed."""
        if (found := self._known.get(expression)) is None:
            found = self._known[expression] = self._traits(expression)
        return found

    @cached_property
    def _known(self) -> dict[e.ClassExpression, dict[str, float]]:
        return {}

    def _traits(self, expression: e.ClassExpression) -> dict[str, float]:
        expression, listed = self._abridged(as_unions(expression))
        found, doublings = Counter[str](), 0.0
        for part in parts(expression):
            for name in _OWN.get(type(part), ()):
                found[name] += 1
            match part:
                case e.Class():
                    found.update({"class": part != e.THING, "alias": part.iri in self.aliases})
                case e.ObjectMinCardinality(number) | e.ObjectMaxCardinality(number):
                    doublings += math.log2(max(1, number / 3))
                case e.ObjectProperty(name) | e.DataProperty(name):
                    found["upper"] += name in self.upper
                case e.ObjectUnionOf(operands):
                    ends = len(set(map(_end, operands)))
                    found.update({"or": ends - 1, "other way": len(operands) - ends})
                case e.ObjectOneOf():
                    found.update({"value": 1 + further_alternatives(part), "or": further_alternatives(part)})
                case e.DataOneOf():
                    found.update(dict.fromkeys(("literal", "or"), further_alternatives(part)))
                case e.ObjectIntersectionOf(operands):  # One class may come before the conditions.
                    found["and"] += len(operands) - 1 - any(isinstance(each, e.Class) for each in operands)
                case e.ObjectSomeValuesFrom(_, filler):
                    found["unnamed"] += filler == e.THING
                    found["back"] += turns_back(part)
                case e.DataSomeValuesFrom():
                    found["unnamed"] += isinstance(part.filler, e.Datatype)
        own = e.conjuncts(expression)
        found["general"] = sum(_first_name(each) in self.general for each in own)
        named = [each for each in own if _names_a_value(each)]
        if self.positives == 1:  # Everything has some value of its own.
            found["lone"] = sum(not isinstance(each, e.Class) for each in own)
        else:
            found["bare"] = not named
        found["unanchored"] = expression != e.THING and not is_anchored(expression)
        if expression == e.THING:
            found.update(("class", "general"))
        chance = {
            "number": doublings,
            "listed": listed * ODDS.most_evidence / max(1, self.positives),
            "choice": sum(map(self._choice, named)),
            "famous": self.coincidences * sum(map(looks_back, named)),
        }
        return {name: n for name, n in {**found, **chance}.items() if n}

    def _abridged(self, expression: e.ClassExpression) -> tuple[e.ClassExpression, int]:
        """With only two values of each long set that the positives bear out; and how many are left out."""
        kept, listed = [], 0
        for each in e.conjuncts(expression):
            values = e.listed_values(as_sets(each))
            if isinstance(each, e.ObjectUnionOf) and ODDS.few_alternatives < len(values) <= most_listed(self.positives):
                kept.append(e.disjunction(*ordered(each.operands)[:2]))
                listed += len(each.operands) - 2
            else:
                kept.append(each)
        return e.conjunction(*kept) if listed else expression, listed

    def _choice(self, conjunct: e.ClassExpression) -> float:
        """In bits: among how many values, that the positives have by the same properties, its own was picked."""
        if len(route := route_of(conjunct)) > 1:
            return math.log2(self.paths.ends.get(route, 1))
        degrees = self.paths.degrees.get(conjunct.property, ()) if isinstance(conjunct, e.ObjectHasValue) else ()
        return math.log2(1 + sum(each - 1 for each in degrees if each))


def most_listed(positives: int) -> int:
    """How many values of one property so many positives can bear out. The evidence stops growing with them, so the
    price of those values has to fall instead.
    """
    return positives // ODDS.holders if positives > ODDS.most_evidence else 0


@lru_cache(maxsize=1 << 13)
def looks_back(expression: e.ClassExpression) -> bool:
    return any(isinstance(part, e.ObjectInverseOf) for part in parts(expression))


def turns_back(part: object) -> bool:
    """Whether it follows a link and then the same property in the other direction."""
    return isinstance(part, e.ObjectSomeValuesFrom) and any(
        getattr(each, "property", None) == e.inverse(part.property) for each in e.conjuncts(part.filler)
    )


def _first_name(conjunct: e.ClassExpression) -> str | None:
    if isinstance(conjunct, e.Class):
        return conjunct.iri
    return e.property_iri(prop) if (prop := getattr(conjunct, "property", None)) else None


def _end(feature: e.ClassExpression) -> object:
    """The same for alternatives that are other ways to one value."""
    return (
        frozenset({*individuals_in(feature), *(part for part in parts(feature) if isinstance(part, Literal))})
        or feature
    )


@lru_cache(maxsize=1 << 13)
def _names_a_value(conjunct: e.ClassExpression) -> bool:
    return bool(individuals_in(conjunct)) or any(isinstance(part, Literal) for part in parts(conjunct))


def without_mere_presence(answer: e.ClassExpression) -> tuple[e.ClassExpression, e.ClassExpression, int] | None:
    """For an answer that names a value, and beside it asks for properties of its instances without naming theirs: the
    answer without those conditions; the answer with only the properties of those; and how many they are.
    """
    own = e.conjuncts(answer)
    kinds = e.ObjectSomeValuesFrom | e.ObjectMinCardinality | e.DataSomeValuesFrom
    mere = {each for each in own if isinstance(each, kinds) and not _names_a_value(each) and not looks_back(each)}
    if not mere or not any(map(_names_a_value, own)):
        return None
    freed = (each if isinstance(each, e.DataSomeValuesFrom) else e.refilled(each, e.THING) for each in mere)
    return e.conjunction(*own - mere), e.conjunction(*own - mere, *freed), len(mere)


@lru_cache(maxsize=1 << 13)
def with_values_freed(conjunct: e.ClassExpression) -> e.ClassExpression:
    """What a near miss is an instance of: it has the same links, to other things."""
    match conjunct:
        case e.ObjectHasValue(role) | e.ObjectMinCardinality(_, role):
            return e.ObjectSomeValuesFrom(role, e.THING)
        case e.ObjectSomeValuesFrom(role, filler):
            return e.ObjectSomeValuesFrom(role, with_values_freed(filler))
        case e.DataHasValue(prop) | e.DataSomeValuesFrom(prop):
            return e.DataSomeValuesFrom(prop, e.ANY_LITERAL)
        case e.ObjectIntersectionOf(operands):
            return e.conjunction(*map(with_values_freed, operands))
        case e.ObjectUnionOf(operands):
            return e.disjunction(*map(with_values_freed, operands))
    return e.THING
