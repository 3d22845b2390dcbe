"""The conditions that are offered to a person: to add to an answer, or in place of one that it has."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dllearn.editing.facets import facets_of, offered_language, some_matches
from dllearn.editing.typed_text import TypedText, typed_text
from dllearn.editing.variants import Condition, Site, loosened, present, sites, threshold_of
from dllearn.graph.paths import Paths, having, route_of
from dllearn.graph.protocol import Graph
from dllearn.learning.language import Language
from dllearn.learning.propose.shared_features import shared_by
from dllearn.results.columns import shown_text
from dllearn.task.options import BACKWARD_LINKS
from dllearn.workspace.workspace import Workspace
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import length, names_in, order, ordered, parts
from reasoning.model.terms import Literal, Term, is_blank, term_order
from reasoning.syntax.sparql.writer import is_anchored

#: How many positives are looked at; and how many conditions on one property are offered before any other's.
_POSITIVES, _ALIKE = 8, 3
#: How many things of a typed name are tried.
_NAMED = 3
#: What more than this share of the matches have narrows them too little to be offered early.
_NEARLY_ALL = 0.9
#: How many things that point at one are followed.
_FOLLOWED = 300


@dataclass(frozen=True)
class Offers:
    workspace: Workspace
    graph: Graph
    positives: Sequence[str]
    #: What the person has typed. Each of its words has to begin one in an offer's names.
    text: str = ""
    compares: bool = True

    def to_add(self, expression: e.ClassExpression, most: int) -> list[Condition]:
        """What the matches have, those first that all positives have too. A text also finds what lies two links away
        from all positives, and what is linked to a thing of that name.
        """
        matches = some_matches(expression, self.graph)
        shares = facets_of(matches or self.positives[:_POSITIVES], self.graph).shares
        least = 0 if self.text or len(matches) < 10 else 1.5 / len(matches)
        own = {
            each: share for each, share in shares.items() if share >= least and (self.text or share < 1 or not matches)
        }
        if limited := self._limited(shares):
            return limited[:most]
        if self._typed.limit:  # It may be part of a name, as in "Under 21".
            return replace(self, compares=False).to_add(expression, most)
        distances = self._distances([*own, *(self._shared if self.text else ())])

        def rank(each: Condition) -> tuple[object, ...]:
            share, is_shared = own.get(each, 0), each in self._shared
            if self.text:
                return not is_shared, distances[each], _is_bare(each), length(each), -share, order(each)
            return _is_bare(each), share > _NEARLY_ALL, not is_shared, -share, length(each), order(each)

        found = _varied(sorted(distances, key=rank), most, self.text) + self._by_name()[:most]
        return [each for each in dict.fromkeys(found) if each not in e.conjuncts(expression)]

    def _limited(self, had: Iterable[Condition]) -> list[Condition]:
        """Where a comparison is typed: that limit on each number, date and count that the other words name."""
        if not (limit := self._typed.limit):
            return []
        found, errors = [], []
        for each in self._distances(ordered(each for each in had if not e.listed_values(each))):
            try:
                found += [threshold.beyond(*limit)] if (threshold := threshold_of(each)) else []
            except InputError as error:  # It may be no limit for this kind of value, and yet for another.
                errors.append(error)
        if errors and not found:
            raise errors[0]
        return list(dict.fromkeys(found))

    def in_place_of(self, condition: Condition, most: int) -> list[Condition]:
        """What all positives have by the same first link, or under the typed name."""
        first, own = route_of(condition)[:1], route_of(condition)
        others = (each for each in self._shared if route_of(each) != own and not _is_bare(each))
        distances = self._distances(each for each in others if self.text or (first and route_of(each)[:1] == first))
        found = sorted(
            distances,
            key=lambda each: (
                route_of(each)[:1] != first,
                distances[each],
                self._shared[each],
                length(each),
                order(each),
            ),
        )
        return _varied(found, most, self.text)

    def other_values(self, site: Site, rest: e.ClassExpression, most: int) -> list[Term]:
        """Those that the positives, and the matches of the other conditions, have in the same place."""
        own, positives = {getattr(site.part, "iri", None), *e.listed_values(site.part)}, self.positives[:_POSITIVES]
        is_class = isinstance(site.part, e.Class)
        holders = self._values_at(site, [*positives, *self._matches_with(site, rest)])
        found = [each for each in holders if each not in own and Language().can_name(each)]
        found.sort(
            key=lambda each: (-len(holders[each].intersection(positives)), -len(holders[each]), term_order(each))
        )
        if not self.text:
            return found[:most]
        labels = self.graph.labels(each for each in found[: 5 * self.graph.looked_at] if isinstance(each, str))
        found = [each for each in found if self._typed.distance([shown_text(each, labels)])]
        if isinstance(getattr(site.part, "property", None), e.DataProperty):
            typed = min(e.listed_values(site.part))._replace(lexical=self.text)
            return [*found[:most], *[typed] * (typed not in found and Language().can_name(typed))]
        return list(dict.fromkeys([*found[:most], *(each for each in self._found(is_class, most) if each not in own)]))

    def wider(self, condition: Condition, rest: e.ClassExpression) -> list[Condition]:
        """With a superclass, with the class of its value, with what is linked to its value, or with less inside."""
        found: list[Condition] = []
        for site in (each for each in sites(condition) if each.is_positive):
            if isinstance(site.part, e.Class):
                found += [site.replaced(e.Class(each)) for each in self._above(site.part.iri)]
            elif isinstance(site.part, e.ObjectHasValue):
                role, value = site.part.property, site.part.individual
                classes = self._narrowest(self.graph.types([value])[value])[:2]
                found += [site.replaced(e.ObjectSomeValuesFrom(role, e.Class(each))) for each in classes]
                if site.part == condition:
                    found += [site.replaced(e.disjunction(site.part, each)) for each in self._through(site, rest)]
        return [each for each in dict.fromkeys([*found, *loosened(condition)]) if each not in (condition, e.THING)]

    def negated(self, condition: Condition, rest: e.ClassExpression) -> Condition:
        """Where that would hold of nearly all the source, it stays among things that have the property, or the kind."""
        negation = e.negation(condition)
        if is_anchored(e.conjunction(negation, rest)):
            return negation
        if prop := getattr(condition, "property", None):
            classes = list[Condition](each for each in self._shared if isinstance(each, e.Class))[:1]
            kinds: list[Condition] = classes if _is_bare(condition) else [present(prop)]
        else:
            kinds = [e.Class(n) for n in self._above(condition.iri)[:1]] if isinstance(condition, e.Class) else []
        return e.conjunction(negation, *kinds)

    def _through(self, site: Site, rest: e.ClassExpression) -> Iterator[Condition]:
        """For "born in Germany": born in a place whose country is Germany."""
        assert isinstance(site.part, e.ObjectHasValue)
        role, value = site.part.property, site.part.individual
        ends = [each for each in self._values_at(site, self._matches_with(site, rest)) if isinstance(each, str)]
        told = self.graph.links_from(ends[: self.graph.looked_at])
        links = Counter(p for tuples in told.tuples.values() for p, o in tuples if o == value and not v.is_built_in(p))
        for name in sorted(links, key=lambda each: (-links[each], each))[:2]:
            yield e.ObjectSomeValuesFrom(role, e.ObjectHasValue(e.ObjectProperty(name), value))

    def _above(self, name: str) -> list[str]:
        """Its superclasses, and theirs."""
        parents = sorted(self.graph.parents([name])[name])
        further = sorted(set[str]().union(*self.graph.parents(parents).values()))
        return [each for each in dict.fromkeys(parents + further) if each != name and not v.is_built_in(each)][:5]

    def _narrowest(self, classes: set[str]) -> list[str]:
        own = sorted(each for each in classes if not v.is_built_in(each) and Language().can_name(each))
        parents = self.graph.parents(own)
        above = set[str]().union(*parents.values())
        return sorted((each for each in own if each not in above), key=lambda each: not parents[each])

    def _matches_with(self, site: Site, rest: e.ClassExpression) -> list[str]:
        """Of the other conditions, that have some value at the site."""
        freed = present(prop) if (prop := getattr(site.part, "property", None)) else e.THING
        for role in reversed(site.route):
            freed = e.ObjectSomeValuesFrom(role, freed)
        return some_matches(e.conjunction(rest, freed), self.graph)

    def _values_at(self, site: Site, names: Iterable[str]) -> dict[Term, set[str]]:
        """Each with those of the names that lead to it."""
        holders: dict[Term, set[str]] = {name: {name} for name in names}
        for prop in (*site.route, getattr(site.part, "property", None)):
            level = [each for each in holders if isinstance(each, str) and not is_blank(each)]
            level = level[: self.graph.looked_at * (1 if isinstance(prop, e.ObjectInverseOf) else 5)]
            told = self.graph.values(level, prop, _FOLLOWED, warns=False) if prop else self.graph.types(level)
            before, holders = holders, {}
            for name in level:
                for value in sorted(told[name], key=term_order):
                    holders.setdefault(value, set()).update(before[name])
        return {each: own for each, own in holders.items() if isinstance(each, Literal) or not v.is_built_in(each)}

    @cached_property
    def _shared(self) -> dict[Condition, int]:
        """What all positives have within two links, each with the number of neighbours that it passes."""
        if not (names := sorted(self.positives[:_POSITIVES])):
            return {}
        knowledge = self.graph.fragment(names)
        graph, world = self.graph.given(knowledge), knowledge.world
        language = offered_language(world, graph)
        looks_back = graph.settings.looks_back
        backward = graph.backward_paths(names, len(names), BACKWARD_LINKS) if looks_back else Paths()
        shared = shared_by(world, names, len(names), language, BACKWARD_LINKS, backward)
        return dict.fromkeys([*shared.classes, *shared.others, *shared.bounds], 1) | shared.paths.shared

    @cached_property
    def _typed(self) -> TypedText:
        return typed_text(self.text, self.compares)

    def _distances(self, conditions: Iterable[Condition]) -> dict[Condition, tuple[int, ...]]:
        """Of those that the text finds. Nearest are those in which one name has all its words, and that the first."""
        listed = list(dict.fromkeys(conditions))
        if not self.text:
            return dict.fromkeys(listed, ())
        names = list(dict.fromkeys(name for each in sorted(listed, key=length) for name in sorted(names_in(each))))
        labels, found = self.graph.labels(names[: 20 * self.graph.looked_at]), dict[Condition, tuple[int, ...]]()
        for each in listed:
            literals = (part for part in parts(each) if isinstance(part, Literal))
            terms: list[Term] = [*names_in(each) - {e.THING.iri}, *literals]
            if distance := self._typed.distance(shown_text(term, labels) for term in terms):
                first = [shown_text(route_of(each)[0][0] if route_of(each) else getattr(each, "iri", ""), labels)]
                is_first = any(self._typed._replace(words=(word,)).distance(first) for word in self._typed.words)
                is_spread = not any(self._typed.distance([shown_text(term, labels)]) for term in terms)
                found[each] = distance[0], is_spread, not is_first, distance[1]
        return found

    def _found(self, wants_classes: bool, most: int) -> list[str]:
        return [each["iri"] for each in self.graph.find(self.text, wants_classes, most, self.workspace.terms.names)]

    def _by_name(self) -> list[Condition]:
        """The classes of the typed name, and each link to or from a thing of that name."""
        if not self.text:
            return []
        things, found = self._found(False, _NAMED), list[Condition](map(e.Class, self._found(True, _NAMED)))
        inward, outward = self.graph.links_to(things, 0), self.graph.links_from(things)
        for name in things:
            roles: set[e.ObjectPropertyExpression] = {
                e.ObjectProperty(cut.predicate) for cut in inward.cut if cut.resource == name and cut.predicate
            }
            tuples = outward.tuples.get(name, ()) if self.graph.settings.looks_back else ()
            roles |= {e.inverse(e.ObjectProperty(p)) for p, o in tuples if isinstance(o, str)}
            found += [having(each, name) for each in ordered(roles) if not v.is_built_in(e.role_iri(each))]
        return list(filter(Language().allows, found))


def _is_bare(condition: Condition) -> bool:
    return getattr(condition, "filler", None) in (e.THING, e.ANY_LITERAL)


def _varied(ranked: list[Condition], most: int, text: str) -> list[Condition]:
    """In their order, but with only a few of one route before all others have had their turn."""
    seen, turns = Counter[object](), dict[Condition, int]()
    for each in ranked:
        turns[each] = math.floor(seen[route := route_of(each)] / (2 * _ALIKE if text else _ALIKE))
        seen[route] += 1
    return sorted(ranked, key=turns.__getitem__)[:most]
