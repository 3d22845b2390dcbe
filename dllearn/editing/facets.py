"""What some matches have: their classes, values and properties, each with how many of them have it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Context
from typing import NamedTuple

from dllearn.editing.variants import Condition, present
from dllearn.graph.paths import having
from dllearn.graph.protocol import Graph, Property
from dllearn.learning.language import Language, boundable, number_type, upper_properties
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, YEAR_ENDS, value_of, write_year
from reasoning.model.names import NameSet
from reasoning.model.terms import Literal, is_blank
from reasoning.world.world import World

#: What points at a match is looked at for one match in so many, and only where it is no more than so much.
_BACKWARD, _FEW = 4, 20
_LONGEST = 80


class Facets(NamedTuple):
    #: By condition: the share of the things that meet it.
    shares: dict[Condition, float]
    properties: dict[Property, float]


def some_matches(expression: e.ClassExpression, graph: Graph) -> list[str]:
    return graph.members([expression], [graph.looked_at])[0] if graph.is_local or graph.can_list(expression) else []


def offered_language(world: World, graph: Graph) -> Language:
    """Without labels, and without the properties of an upper ontology."""
    return Language(ignored=NameSet(frozenset({*upper_properties(world), *graph.settings.names})))


def facets_of(names: Sequence[str], graph: Graph) -> Facets:
    if not (names := list(dict.fromkeys(names))):
        return Facets({}, {})
    world = graph.fragment(names, replace(graph.settings.plan, depth=1, close_after_recursion=False)).world
    language = offered_language(world, graph)
    nodes, facts, found = world.facts.numbers(names), world.facts, defaultdict[Condition, set[object]](set)
    rows, labels, _ = world.types.entries(nodes)
    stated = defaultdict[int, list[str]](list)
    for row, label in zip(rows.tolist(), labels.tolist(), strict=True):
        stated[row].append(world.types.labels[label])
    for row, own in stated.items():
        for name in world.schema.classes.near_ancestors(*own):
            found[e.Class(name)].add(row)
    owners = defaultdict[Property, set[object]](set)
    for role, rows, targets in world.outgoing.by_label(nodes):
        owners[role].update(rows.tolist())
        for row, end in zip(rows.tolist(), targets.tolist(), strict=True):
            found[having(role, facts.names[end])].add(row)
    for prop, rows, targets in world.data.by_label(nodes):
        owners[prop].update(rows.tolist())
        literals = [world.literal(prop.iri, end) for end in targets.tolist()]
        for row, literal in zip(rows.tolist(), literals, strict=True):
            if len(literal.lexical) <= _LONGEST:
                found[having(prop, literal)].add(row)
        for bound in _halving(prop, literals):
            found[bound].update(world.covered(bound, names))
    shares = {each: len(own) / len(names) for each, own in found.items()}
    properties = {each: len(own) / len(names) for each, own in owners.items()}
    if graph.settings.looks_back:
        backward = _backward(names[: max(_FEW, len(names) // _BACKWARD)], graph)
        shares, properties = shares | backward.shares, properties | backward.properties
    properties = {each: share for each, share in properties.items() if language.can_name(e.property_iri(each))}
    shares |= {present(each): share for each, share in properties.items()}
    return Facets(_worth_offering(shares, world, language), properties)


def _worth_offering(shares: dict[Condition, float], world: World, language: Language) -> dict[Condition, float]:
    """Without a class or a property that only repeats a narrower one."""
    kept = {each: share for each, share in shares.items() if language.allows(each) and each != e.THING}
    for each, share in list(kept.items()):
        wider: Iterator[Condition] = iter(())
        if isinstance(each, e.Class):
            hierarchy = world.schema.classes
            wider = (e.Class(n) for n in hierarchy.near_ancestors(each.iri) if not hierarchy.subsumes(each.iri, n))
        elif isinstance(each, e.ObjectHasValue) and isinstance(each.property, e.ObjectProperty):
            hierarchy, own = world.schema.properties, each.property.iri
            above = (n for n in hierarchy.near_ancestors(own) if not hierarchy.subsumes(own, n))
            wider = (e.ObjectHasValue(e.ObjectProperty(n), each.individual) for n in above)
        for other in list(wider):
            if kept.get(other) == share:
                del kept[other]
    return kept


def _backward(names: Sequence[str], graph: Graph) -> Facets:
    told, owners, shares = graph.links_to(names, _FEW), defaultdict[Property, set[object]](set), Counter[Condition]()
    for subject, tuples in told.tuples.items():
        for predicate, value in (each for each in tuples if not v.is_built_in(each[0])):
            owners[role := e.inverse(e.ObjectProperty(predicate))].add(value)
            shares[having(role, subject)] += not is_blank(subject)
    for cut in told.cut:
        if cut.predicate and not v.is_built_in(cut.predicate):
            owners[e.inverse(e.ObjectProperty(cut.predicate))].add(cut.resource)
    return Facets(
        {each: number / len(names) for each, number in shares.items() if number},
        {each: len(own) / len(names) for each, own in owners.items()},
    )


def _halving(prop: e.DataProperty, literals: list[Literal]) -> Iterator[Condition]:
    """A round lower limit near the median of its numbers, or of its commonest kind of date, to be edited."""
    values = list(filter(None, map(value_of, literals)))
    numbers, dates = sorted(boundable(values)), Counter(each.kind for each in values if each.kind in CALENDAR_PATTERNS)
    if 2 * len(numbers) > len(values):
        middle, datatype = numbers[len(numbers) // 2], number_type(literals).iri
        digits = 4 if datatype == v.INTEGER and 1000 <= middle < 2200 else 2  # Perhaps a year.
        text = format(Context(prec=digits).create_decimal(repr(middle)), "f")
        bound = Literal(str(math.floor(float(text))) if datatype == v.INTEGER else text, datatype)
    elif dates:
        kind = min(dates, key=lambda each: (-dates[each], each))
        years = sorted(int(each.key[0]) for each in values if each.kind == kind and isinstance(each.key, tuple))
        bound = Literal(write_year(years[len(years) // 2]) + YEAR_ENDS[kind][0], kind)
    else:
        return
    if value_of(bound):
        facets = frozenset({e.FacetRestriction(v.MIN_INCLUSIVE, bound)})
        yield e.DataSomeValuesFrom(prop, e.DatatypeRestriction(e.Datatype(bound.datatype), facets))
