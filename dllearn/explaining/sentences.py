"""A reason in plain English."""

from dllearn.explaining.reasons import Reason, Restriction
from dllearn.results.english import Phrasing, counted
from reasoning.model import expressions as e
from reasoning.model.labels import printable
from reasoning.model.value_sets import is_value_set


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
            kinds = [phrasing.words.kind(str(each)) for each in reason.values]
            but = f", only to be {_some(kinds, len(kinds))}" if kinds else ""
            return printable(f"{subject} is not known to be {phrasing.english(part)}{but}")
        own = reason.triples[0][2] if reason.triples else None
        if own != part.iri and own in reason.values:
            return printable(f"{subject} is {phrasing.words.kind(str(own))}, and so {phrasing.english(part)}")
    return printable(f"{subject} is {'' if reason.holds else 'not '}{phrasing.english(part)}")


def _of_restriction(reason: Reason, part: Restriction, subject: str, phrasing: Phrasing) -> str:
    prop, words = part.property, phrasing.words
    role = words.words(e.property_iri(prop)).removeprefix("has ")
    role = f"inverse {role}" if isinstance(prop, e.ObjectInverseOf) else role
    if not reason.degree:
        return f"{subject} has no value for {role} at all"
    values = _some(list(map(phrasing.name, reason.values)), len(reason.values)) if reason.values else ""
    if isinstance(part, e.ObjectHasValue | e.DataHasValue | e.ObjectHasSelf):
        own = part.literal if isinstance(part, e.DataHasValue) else reason.subject
        wanted = part.individual if isinstance(part, e.ObjectHasValue) else own
        others = _some(list(map(phrasing.name, reason.values)), reason.degree)
        return f"the {role} of {subject} is {values if reason.holds else f'{others}, not {phrasing.name(wanted)}'}"
    anything = part.filler in (e.THING, e.ANY_LITERAL)
    filler = words.values(part.filler) if isinstance(part, e.DataQuantifier) else words.inner(part.filler)
    if isinstance(part, e.ObjectCardinality | e.DataCardinality):
        which = "" if anything else f" that {'is' if reason.fitting == 1 else 'are each'} {filler}"
        listed = (
            f": {_some(list(map(phrasing.name, reason.values)), reason.fitting)}" if reason.fitting and values else ""
        )
        return f"{subject} has {counted(reason.fitting, 'value')} for {role}{which}{listed}"
    if isinstance(part, e.ObjectAllValuesFrom | e.DataAllValuesFrom):
        if reason.holds:
            return f"every {role} of {subject} is {filler}: {values}"
        return f"the {role} of {subject} is {values}, which is not {filler}"
    if reason.holds:
        obvious = (
            anything
            or is_value_set(part)
            or (isinstance(part, e.ObjectQuantifier) and not isinstance(part.filler, e.Class))
        )
        return f"the {role} of {subject} is {values}" + ("" if obvious else f", which is {filler}")
    others = _some(list(map(phrasing.name, reason.values)), reason.degree)
    if is_value_set(part):
        return f"the {role} of {subject} is {others}, not {filler}"
    return f"no {role} of {subject} is {filler}; it has {others}"
