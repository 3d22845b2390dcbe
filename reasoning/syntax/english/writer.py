"""Plain English, out: "a band whose genre is Punk rock"."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from reasoning.model import expressions as e
from reasoning.model.structure import ordered
from reasoning.model.terms import category_name
from reasoning.syntax.english import lexicon as w
from reasoning.syntax.english.capitals import in_sentence
from reasoning.syntax.english.conditions import Condition, Property, condition_of, pushed
from reasoning.syntax.english.data_clauses import amount_of, data_clause, has
from reasoning.syntax.english.inflection import (
    article,
    is_adjective,
    is_noun,
    is_participle,
    may_be_plural,
    plural,
    singular,
)
from reasoning.syntax.english.relations import Noun, Verb, being, plain, relation_of
from reasoning.syntax.english.values import listing
from reasoning.syntax.manchester.writer import Namer


class Determiner(NamedTuple):
    word: str
    is_plural: bool = False


A, ANY, NO, SEVERAL = Determiner("a"), Determiner("any"), Determiner("no"), Determiner("", True)
_THINGS = {A: "something", ANY: "anything", NO: "nothing"}


def english(expression: e.ClassExpression, label: Namer) -> str:
    """`label` gives the label of an IRI, or its local name."""
    return English(label).noun(expression)


def _determined(noun: str, determiner: Determiner) -> str:
    if not noun:
        return _THINGS.get(determiner) or f"{determiner.word} thing{'s' * determiner.is_plural}".strip()
    if may_be_plural(noun):
        noun = f"instance of {noun}"
    if determiner.is_plural:
        return f"{determiner.word} {plural(noun) or f'instances of {noun}'}".strip()
    return article(noun) if determiner == A else f"{determiner.word} {noun}"


def _be(is_plural: bool) -> str:
    return "that are" if is_plural else "that is"


class English:
    """A clause that is not the last of its sentence, or not the only one of its noun, would run into what follows. So
    where it stands inside another clause, it is put in brackets.
    """

    def __init__(self, label: Namer, is_foreign: bool = False, ranges: Mapping[Property, str] | None = None) -> None:
        """Labels that are foreign keep their capitals, as a German noun must, and are all taken for nouns. `ranges`
        has the class of a property's values, and of an inverse property's.
        """
        self.label, self._is_foreign, self._ranges = label, is_foreign, ranges or {}

    def words(self, iri: str) -> str:
        name = self.label(iri)
        return name if self._is_foreign or not name.strip() else in_sentence(name)

    def noun(self, part: e.ClassExpression) -> str:
        part = pushed(part)
        return "anything" if part == e.THING else self._phrase(part, A, is_outermost=True)

    def inner(self, part: e.ClassExpression) -> str:
        """A noun phrase that more words may follow."""
        return self._phrase(pushed(part), A, is_last=False)

    def clause(self, part: e.ClassExpression) -> str:
        return self._clauses(pushed(part), False, True)[0]

    def relation(self, prop: Property) -> Noun | Verb:
        """Of an inverse property too, unless that is a verb's, which `fact` turns round."""
        label = self.words(e.property_iri(prop)) or "?"
        found = Noun(label, None) if self._is_foreign else relation_of(label, isinstance(prop, e.DataProperty))
        if not isinstance(prop, e.ObjectInverseOf):
            return found
        if isinstance(found, Verb):
            return found.role or found
        is_one_of = found.many and (found.is_plural or found.one.split()[-1] in w.BELONGING | {"child", "sibling"})
        one = article(found.one) if is_one_of else f"the {found.one}"
        return Verb(being(one, f"each {one}"), "of", role=found)

    def is_backward(self, prop: Property) -> bool:
        """Whether the value is the subject of the `relation`'s verb."""
        return isinstance(prop, e.ObjectInverseOf) and self.relation(prop) == self.relation(prop.property)

    def _kind(self, part: e.ClassExpression) -> str | None:
        """The noun for a class. None for a category, and for a class whose label is an adjective."""
        if not isinstance(part, e.Class) or part in (e.THING, e.NOTHING) or category_name(part.iri):
            return None
        words = self.words(part.iri) or "?"
        if self._is_foreign:
            return words
        last = words.lower().split()[-1]
        is_quality = (is_adjective(last) or (is_participle(last) and " " not in words)) and not is_noun(last)
        return None if is_quality and last not in w.NOUN_LIKE else singular(words)

    def _names(self, individuals: frozenset[str]) -> list[str]:
        return sorted(map(self.label, sorted(individuals)), key=str.casefold)

    def _phrase(
        self, part: e.ClassExpression, det: Determiner, head: str = "", is_last: bool = True, is_outermost: bool = False
    ) -> str:
        """`head` is the noun where the expression has none."""
        if part == e.NOTHING:
            return "nothing" if det in (A, SEVERAL) else f"{_determined('', det)} that cannot exist"
        if isinstance(part, e.ObjectOneOf):
            names = self._names(part.individuals)
            if det in (A, ANY, SEVERAL):
                return listing(names)
            return f"{'none' if det == NO else det.word} of {listing(names, 'and')}"
        is_choice = isinstance(part, e.ObjectUnionOf) and det in (A, ANY, SEVERAL)
        if isinstance(part, e.ObjectUnionOf) and is_choice and self._has_nouns(part):
            *first, last = sorted(ordered(part.operands), key=lambda each: not isinstance(each, e.Class))
            is_simple = all(isinstance(each, e.Class) for each in first)
            options = [self._phrase(each, det, is_outermost=True) for each in (*first, last)]
            if is_simple and isinstance(last, e.Class):
                return listing(options)
            either = ", or ".join(options)
            return either if is_outermost else f"(either {either})"
        kind, rest = self._parted(part)
        noun = self._determined(kind or head, det)
        if rest == e.THING:
            return noun
        text, number = self._clauses(rest, det.is_plural, is_last or not is_outermost)
        if number == 1 and text.startswith(f"{_be(det.is_plural)} in the category"):
            return noun + text.removeprefix(_be(det.is_plural))
        return f"{noun} {text}" if is_outermost or (is_last and number == 1) else f"{noun} ({text})"

    def _determined(self, noun: str, det: Determiner) -> str:
        if not (self._is_foreign and noun):
            return _determined(noun, det)
        return article(noun) if det == A else f"{det.word} {'instances of ' * det.is_plural}{noun}".strip()

    def _has_noun(self, part: e.ClassExpression) -> bool:
        return bool(self._parted(part)[0])

    def _has_nouns(self, union: e.ObjectUnionOf) -> bool:
        """Whether it is said as a choice of nouns, and not of clauses."""
        has_quality = any(isinstance(each, e.Class) and not self._kind(each) for each in union.operands)
        return any(map(self._has_noun, union.operands)) and not has_quality

    def _parted(self, part: e.ClassExpression) -> tuple[str, e.ClassExpression]:
        """Its noun, if it has one, and the rest."""
        first = next((each for each in ordered(e.conjuncts(part)) if self._kind(each)), None)
        if first is None:
            return "", part
        return self._kind(first) or "", e.conjunction(*(e.conjuncts(part) - {first}))

    def _clauses(self, part: e.ClassExpression, is_plural: bool, is_last: bool, is_all: bool = True) -> tuple[str, int]:
        """Joined by "and" or by "or"; and how many they are. Unless it `is_all`, its noun has other clauses too."""
        if isinstance(part, e.ObjectUnionOf):
            listed = ordered(part.operands)
            if all(isinstance(each, e.Class) for each in listed):
                return f"{_be(is_plural)} {listing(self._predicate(each, is_plural) for each in listed)}", 1
            told = [self._clauses(each, is_plural, is_last and each == listed[-1], False) for each in listed]
            return " or ".join(f"({text})" if number > 1 else text for text, number in told), len(told)
        conjuncts = ordered(e.conjuncts(part))
        outside = [
            each.operand
            for each in conjuncts
            if isinstance(each, e.ObjectComplementOf) and isinstance(each.operand, e.Class)
        ]
        outside, said = outside if outside[1:] else [], []
        merged = self._merged([each for each in conjuncts if e.negation(each) not in outside])
        if outside:
            said.append(
                f"{_be(is_plural)} neither {' nor '.join(self._predicate(each, is_plural) for each in outside)}"
            )
        is_all &= len(merged) + len(said) == 1
        for at, (each, is_assured) in enumerate(merged):
            is_end = is_last and at == len(merged) - 1
            if isinstance(each, e.ObjectUnionOf):
                text, number = self._clauses(each, is_plural, True, False)
                said.append(f"({text})" if number > 1 else text)
            elif isinstance(each, list):
                said.append(self._all_values(each, is_plural, is_all))
            elif isinstance(each, Condition):
                said.append(self._restriction(each, is_plural, is_end, is_assured, is_all))
            else:
                said.append(self._simple(each, is_plural))
        return "".join(f"{text}{',' * text.endswith('if at all')} and " for text in said[:-1]) + said[-1], len(said)

    def _merged(
        self, conjuncts: list[e.ClassExpression]
    ) -> list[tuple[e.ClassExpression | Condition | list[Condition], bool]]:
        """With one property's values together; what has clauses of its own later; and choices last. Each comes with
        whether another says that the property has a value.
        """
        conditions = {each: condition_of(each) for each in conjuncts}
        assured = {each.property for each in conditions.values() if each and each.quantifier in ("some", "at least")}
        groups: dict[object, list[Condition]] = defaultdict(list)
        found: list[e.ClassExpression | list[Condition]] = []
        for part, condition in conditions.items():
            if condition is None:
                found.append(part)
                continue
            is_named = isinstance(condition.filler, e.ObjectOneOf) and not self.is_backward(condition.property)
            is_single = isinstance(condition.filler, e.ObjectOneOf) and len(condition.filler.individuals) == 1
            can_join = is_named and (condition.quantifier == "no" or (condition.quantifier == "some" and is_single))
            if not (group := groups[condition[:2] if can_join else part]):
                found.append(group)
            group.append(condition)
        merged: list[tuple[e.ClassExpression | Condition | list[Condition], bool]] = []
        for each in found:
            if isinstance(each, list) and (len(each) == 1 or each[0].quantifier == "no"):
                whole = each[0]._replace(filler=e.ObjectOneOf(_individuals(each))) if each[1:] else each[0]
                merged.append((whole, whole.property in assured))
            else:
                merged.append((each, False))
        return sorted(merged, key=lambda pair: (isinstance(pair[0], e.ObjectUnionOf), _is_nested(pair[0])))

    def _simple(self, part: e.ClassExpression, is_plural: bool) -> str:
        """A class, a set or `Self`, perhaps negated."""
        inner = part.operand if isinstance(part, e.ObjectComplementOf) else part
        is_negated = inner is not part
        if isinstance(inner, e.ObjectHasSelf):
            relation = self.relation(e.ObjectProperty(e.role_iri(inner.property)))
            if isinstance(relation, Verb):
                return f"that {relation.said(is_plural, is_negated)} {'themselves' if is_plural else 'itself'}"
            what = f"{'each their' if is_plural else 'its'} own {relation.one}"
        else:
            what = self._predicate(inner, is_plural)
        return f"{_be(is_plural)} {'not ' * is_negated}{what}"

    def _predicate(self, part: e.ClassExpression, is_plural: bool) -> str:
        """A class or a set, after "is"."""
        if isinstance(part, e.Class) and part not in (e.THING, e.NOTHING) and not self._kind(part):
            return f"in the category {self.label(part.iri)}" if category_name(part.iri) else self.words(part.iri)
        return "anything" if part == e.THING else self._phrase(part, SEVERAL if is_plural else A)

    def _all_values(self, conditions: list[Condition], is_plural: bool, is_all: bool) -> str:
        relation, names = self.relation(conditions[0].property), self._names(_individuals(conditions))
        every = "both " * (len(names) == 2) + listing(names, "and")
        if isinstance(relation, Verb):
            return f"{(is_all and relation.gerund) or 'that ' + relation.said(is_plural)} {every}"
        return f"whose {relation.many or f'values for {relation.one}'} include {every}"

    def _restriction(self, condition: Condition, is_plural: bool, is_last: bool, is_assured: bool, is_all: bool) -> str:
        prop, filler = condition.property, condition.filler
        if isinstance(prop, e.DataProperty):
            return data_clause(condition, self.words(prop.iri) or "?", is_plural, not self._is_foreign)
        assert isinstance(filler, e.ClassExpression)
        relation = self.relation(prop)
        if isinstance(relation, Noun):
            return self._with_noun(condition, relation, is_plural, is_last, is_assured)
        is_backward, quantifier = self.is_backward(prop), condition.quantifier
        declared = self._kind(e.Class(self._ranges[prop])) if prop in self._ranges else None
        head = (not is_backward and relation.kind) or declared or ""
        det = {"some": A, "no": NO if is_backward else ANY, "only": SEVERAL}.get(quantifier)
        det, unless = (
            det or Determiner(*amount_of(condition)),
            ", if at all" * (quantifier == "only" and not is_assured),
        )
        is_named = isinstance(filler, e.ObjectOneOf) and not condition.number
        if is_backward and is_named and quantifier == "no":
            names = self._names(_individuals([condition]))
            return f"that {listing(names, 'and')} {relation.said(len(names) > 1, True)}"
        other = self._phrase(filler, det, head, is_last and not is_backward and not unless)
        if is_backward:
            verb = relation.said(det.is_plural and not is_named)
            return f"that {'only ' * (quantifier == 'only')}{other} {verb}{unless}"
        if filler == e.THING and det == A and head in w.MASS and relation.kind:
            other = head
        if is_all and relation.gerund and quantifier in ("some", "at least"):
            return f"{relation.gerund} {other}"
        return f"that {relation.said(is_plural, quantifier == 'no', 'only' * (quantifier == 'only'))} {other}{unless}"

    def _with_noun(self, condition: Condition, noun: Noun, is_plural: bool, is_last: bool, is_assured: bool) -> str:
        filler, quantifier = condition.filler, condition.quantifier
        assert isinstance(filler, e.ClassExpression)
        many = noun.many or f"values for {noun.one}"
        if isinstance(filler, e.ObjectOneOf) and not condition.number:
            names = self._phrase(filler, A)
            if quantifier == "only":
                return f"{has(is_plural)} {noun.counted('no', False)} other than {names}"
            if noun.is_plural:
                return f"whose {many} {'do not ' * (quantifier == 'no')}include {names}"
            if quantifier == "no":
                does, its = ("do", "their") if is_plural else ("does", "its")
                return f"that {does} not have {names} as {its} {noun.one}"
            return f"whose {noun.one} is {names}"
        kind, rest = self._parted(filler)
        kinds = [
            self._parted(each)[0] for each in (filler.operands if isinstance(filler, e.ObjectUnionOf) else [filler])
        ]
        if quantifier != "only" and kind == noun.one:
            filler = rest  # Not "a team that is a team".
        elif noun.many and all(each.lower().endswith(f" {noun.one.lower()}") for each in kinds):  # "A cheese topping"
            det = {"some": A, "no": NO, "only": SEVERAL}.get(quantifier) or Determiner(*amount_of(condition))
            if det in (A, SEVERAL) or not kinds[1:]:
                other = self._phrase(filler, det, is_last=is_last)
                only = "only " if is_assured else f"no {many} other than "
                return f"{has(is_plural)} {only * (quantifier == 'only')}{other}"
        if quantifier == "only":
            subject = f"whose {many}{'' if is_assured else ', if any,'}"
            text, number = self._clauses(filler, True, is_last) if not kind else ("", 0)
            if number == 1 and text.startswith("that "):
                said = text.removeprefix("that ")
                return f"{subject} are all {said[4:]}" if said.startswith("are ") else f"{subject} all {said}"
            return f"{subject} are all {self._phrase(filler, SEVERAL, is_last=is_last)}"
        if quantifier == "some" and filler != e.THING and not noun.is_plural and not _says_no(filler):
            if self._has_noun(filler) or (isinstance(filler, e.ObjectUnionOf) and self._has_nouns(filler)):
                return f"whose {noun.one} is {self._phrase(filler, A, is_last=is_last)}"
            text, number = self._clauses(filler, False, is_last)
            if number == 1 and text.startswith("that ") and not self._begins_backward(filler):
                return f"whose {noun.one} {text.removeprefix('that ')}"
            if number == 1 and text.startswith("whose ") and noun != plain(noun.one.strip('"')):
                return f"whose {noun.one}'s {text.removeprefix('whose ')}"
        amount, several = amount_of(condition) if condition.number else ("no" if quantifier == "no" else "a", False)
        counted = article(noun.one) if amount == "a" and noun.many else noun.counted(amount, several)
        if filler == e.THING:
            return f"{has(is_plural)} {counted}"
        if self._has_noun(filler) or filler == e.NOTHING:
            other = self._phrase(filler, SEVERAL if several else A, is_last=is_last)
            return f"{has(is_plural)} {counted} {_be(several)} {other}"
        text, number = self._clauses(filler, several, True)
        return f"{has(is_plural)} {counted} {text if is_last and number == 1 else f'({text})'}"

    def _begins_backward(self, part: e.ClassExpression) -> bool:
        condition = condition_of(part)
        return bool(condition and self.is_backward(condition.property))


def _individuals(conditions: list[Condition]) -> frozenset[str]:
    return frozenset[str]().union(*(c.filler.individuals for c in conditions if isinstance(c.filler, e.ObjectOneOf)))


def _says_no(part: e.ClassExpression) -> bool:
    """ "Whose child is not male" would be taken to speak of all children."""
    condition = condition_of(part)
    return condition.quantifier in ("no", "only", "at most") if condition else isinstance(part, e.ObjectComplementOf)


def _is_nested(part: object) -> bool:
    is_open = isinstance(part, Condition) and isinstance(part.filler, e.ClassExpression)
    return is_open and not isinstance(getattr(part, "filler", None), e.Class | e.ObjectOneOf)
