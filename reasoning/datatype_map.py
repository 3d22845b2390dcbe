"""Bringing literals into OWL 2's datatype map.

A datatype outside the map may be declared and used as a range, but it has no literals: OWL 2 DL has no way to say
"2001-01-01"^^xsd:date. So a date becomes the xsd:dateTime at which it begins, and any other such literal a string.
"""

from collections import Counter
from collections.abc import Iterable

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, CALENDAR_WIDTH, canonical
from reasoning.model.structure import parts, rebuilt
from reasoning.model.terms import Literal


def stand_in(datatype: str) -> str:
    return v.DATE_TIME if datatype in CALENDAR_PATTERNS else v.STRING


def _mapped(literal: Literal) -> Literal:
    tidy = canonical(literal)
    if tidy is None or tidy.datatype not in CALENDAR_PATTERNS:
        return Literal(literal.lexical)
    width = CALENDAR_WIDTH[tidy.datatype]
    end = len(tidy.lexical) - (1 if tidy.lexical.endswith("Z") else 6 if ":" in tidy.lexical else 0)
    return Literal(tidy.lexical[:end] + "-01-01T00:00:00"[width:] + tidy.lexical[end:], v.DATE_TIME)


def within_map(axioms: Iterable[a.Axiom]) -> tuple[set[a.Axiom], Counter[str]]:
    """The axioms, and by datatype how many literals were rewritten. Ranges follow their literals."""
    listed = [(axiom, list(parts(axiom))) for axiom in axioms]
    literals = (part for _, inside in listed for part in inside if isinstance(part, Literal))
    foreign = Counter(each.datatype for each in literals if each.datatype not in v.OWL_DATATYPES)

    def change(part: object) -> object:
        if isinstance(part, Literal) and part.datatype in foreign:
            return _mapped(part)
        return e.Datatype(stand_in(part.iri)) if isinstance(part, e.Datatype) and part.iri in foreign else part

    return {
        rebuilt(axiom, change) if any(change(part) is not part for part in inside) else axiom
        for axiom, inside in listed
    }, foreign
