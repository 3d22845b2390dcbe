"""A reason in plain English."""

from dllearn.explaining.reasons import Reason, Restriction
from dllearn.results.english import Phrasing, counted
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import printable
from reasoning.model.value_sets import is_value_set
from reasoning.syntax.english.relations import Noun, Verb, flag_of, plain
from reasoning.syntax.english.values import range_words


def _some(words: list[str], total: int) -> str:
    shown = words[:5]
    rest = [f"{total - len(shown):,} more"] if total > len(shown) else []
    *first, last = shown + rest
    return f"{', '.join(first)} and {last}" if first else last


def sentence(reason: Reason, phrasing: Phrasing) -> str:
    part, subject = reason.part, phrasing.name(reason.subject)
    if isinstance(part, Restriction):
        return printable(_of_restriction(reason, part, subject, phrasing))
    if isinstance(part, e.Class) and part not in (e.THING, e.NOTHING):
        if not reason.holds:
            kinds = [phrasing.words.noun(e.Class(str(each))) for each in reason.values]
            but = f", only to be {_some(kinds, len(kinds))}" if kinds else ""
            return printable(f"{subject} is not known to be {phrasing.english(part)}{but}")
        own = reason.triples[0][2] if reason.triples else None
        if own != part.iri and own in reason.values:
            return printable(f"{subject} is {phrasing.words.noun(e.Class(str(own)))}, and so {phrasing.english(part)}")
    return printable(f"{subject} is {'' if reason.holds else 'not '}{phrasing.english(part)}")


def _of_restriction(reason: Reason, part: Restriction, subject: str, phrasing: Phrasing) -> str:
    prop, words, iri = part.property, phrasing.words, e.property_iri(part.property)
    relation, names = words.relation(prop), [phrasing.name(each, iri) for each in reason.values]
    is_data, is_backward = isinstance(prop, e.DataProperty), words.is_backward(prop)
    if isinstance(relation, Verb) and is_data and not all(each.startswith('"') for each in names or [""]):
        relation = plain(words.words(iri))

    def fact(total: int) -> str:
        """That the subject has these values."""
        values = _some(names, total)
        if isinstance(relation, Verb):
            return (
                f"{values} {relation.said(total > 1)} {subject}"
                if is_backward
                else f"{subject} {relation.said()} {values}"
            )
        if relation.is_plural or (total > 1 and relation.many):
            return f"the {relation.many} of {subject} {'are' if total == reason.degree > 1 else 'include'} {values}"
        return f"the {relation.one} of {subject} is {values}"

    if is_data and reason.degree == 1 and {getattr(each, "datatype", "") for each in reason.values} == {v.BOOLEAN}:
        if flag := flag_of(words.words(iri)):
            return f"{subject} {flag.said(is_negated=names != ['true'])}"
        return f'for {subject}, "{words.words(iri)}" is {names[0]}'
    if not reason.degree:
        if isinstance(relation, Noun):
            return f"{subject} has no value for {relation.one} at all"
        return (
            f"nothing {relation.said()} {subject}"
            if is_backward
            else f"{subject} {relation.said(is_negated=True)} anything"
        )
    if isinstance(part, e.ObjectHasValue | e.DataHasValue | e.ObjectHasSelf):
        own = part.literal if isinstance(part, e.DataHasValue) else reason.subject
        wanted = phrasing.name(part.individual if isinstance(part, e.ObjectHasValue) else own, iri)
        return fact(len(names)) if reason.holds else f"{fact(reason.degree)}, {'but ' * is_backward}not {wanted}"
    anything = part.filler in (e.THING, e.ANY_LITERAL)
    filler = (
        range_words(part.filler, words.words(iri)) if isinstance(part, e.DataQuantifier) else words.inner(part.filler)
    )
    if isinstance(part, e.ObjectCardinality | e.DataCardinality):
        which = "" if anything else f" {'is' if reason.fitting <= 1 else 'are each'} {filler}"
        number = f"{reason.fitting:,}" if reason.fitting else "none"
        if isinstance(relation, Noun):
            listed = f": {_some(names, reason.fitting)}" * bool(reason.fitting and names) if names else ""
            amount = relation.counted(number if reason.fitting else "no", reason.fitting > 1)
            return f"{subject} has {amount}{' that' * bool(which)}{which}{listed}"
        total = counted(reason.degree, "thing")
        said = (
            f"{total} {relation.said(reason.degree > 1)} {subject}"
            if is_backward
            else f"{subject} {relation.said()} {total}"
        )
        return (
            said + f", of which {number}{which}" * bool(which) + (f": {_some(names, reason.fitting)}" if names else "")
        )
    if isinstance(part, e.ObjectAllValuesFrom | e.DataAllValuesFrom):
        if reason.holds:
            return f"{fact(len(names))}, and {'each' if names[1:] else 'that'} is {filler}"
        return f"{fact(len(names))}, {'and' if is_backward else 'which'} is not {filler}"
    if reason.holds:
        is_obvious = anything or is_value_set(part) or (not is_data and not isinstance(part.filler, e.Class))
        return fact(len(names)) + f", {'and' if is_backward else 'which'} is {filler}" * (not is_obvious)
    if is_value_set(part):
        return f"{fact(reason.degree)}, {'but ' * is_backward}not {filler}"
    none = "and none of these is" if reason.degree > 1 else "and is not" if is_backward else "which is not"
    return f"{fact(reason.degree)}, {none} {filler}"
