"""Filters and rules for well-known knowledge graphs."""

import re
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import urlsplit

from extractors.fragment.rules import ReadAs, Rule
from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.syntax.prefixes import WELL_KNOWN

PresetName = Literal["dbpedia", "wikidata", "none"]
_DBO, _DBP, _FOAF, _WDT = (WELL_KNOWN[prefix] for prefix in ("dbo", "dbp", "foaf", "wdt"))
#: Wikidata's rdf:type and rdfs:subClassOf.
INSTANCE_OF, SUBCLASS_OF = _WDT + "P31", _WDT + "P279"


@dataclass(frozen=True)
class Preset:
    include_predicates: NameSet = field(default_factory=NameSet)
    exclude_predicates: NameSet = field(default_factory=NameSet)
    rules: tuple[Rule, ...] = ()
    #: If not None: text is kept in the task's language and in these.
    other_languages: tuple[str, ...] | None = None
    #: Whether classes are also things in their own right.
    all_are_individuals: bool = False
    #: Whether owl:sameAs is dropped below the `owl` level. There it merges nothing, and only leads away.
    drops_same_as: bool = False
    #: The namespaces in which a bare name is looked for.
    namespaces: tuple[str, ...] = ()


PRESETS: dict[PresetName, Preset] = {
    "none": Preset(),
    "dbpedia": Preset(
        exclude_predicates=NameSet.of(
            [
                *(_DBO + name for name in ("wikiPage*", "abstract", "thumbnail")),
                *(_DBP + name for name in ("wikiPage*", "image*", "caption")),
                *(_FOAF + name for name in ("depiction", "thumbnail", "isPrimaryTopicOf", "primaryTopic")),
                WELL_KNOWN["prov"] + "wasDerivedFrom",
                v.RDFS + "comment",
            ]
        ),
        drops_same_as=True,
        namespaces=(WELL_KNOWN["dbr"], _DBO),
    ),
    "wikidata": Preset(
        include_predicates=NameSet(namespaces=(_WDT,)),
        # Wikidata's own rdf:type says only that something is an item; its owl:sameAs marks redirects.
        exclude_predicates=NameSet(frozenset({v.TYPE})),
        rules=(ReadAs(INSTANCE_OF, v.TYPE), ReadAs(SUBCLASS_OF, v.SUBCLASS_OF)),
        other_languages=("mul",),
        all_are_individuals=True,
        drops_same_as=True,
        namespaces=(WELL_KNOWN["wd"],),
    ),
}


#: Puts a thing into a Wikipedia category.
SUBJECT = WELL_KNOWN["dct"] + "subject"
CATEGORY_RULES = (
    ReadAs(SUBJECT, v.TYPE),
    ReadAs(WELL_KNOWN["skos"] + "broader", v.SUBCLASS_OF),
)


def preset_for(url: str) -> PresetName:
    """By host."""
    host = "." + (urlsplit(url).hostname or "")
    return "dbpedia" if host.endswith(".dbpedia.org") else "wikidata" if host.endswith(".wikidata.org") else "none"


def as_predicate(iri: str) -> str:
    """Wikidata has an entity for each property, which carries its label, and another IRI for it in statements."""
    name = iri.removeprefix(WELL_KNOWN["wd"])
    return _WDT + name if name != iri and re.fullmatch("P[0-9]+", name) else iri


def label_holder(iri: str) -> str:
    """The resource that carries the label of a name. For a Wikidata property that is its entity."""
    return WELL_KNOWN["wd"] + iri.removeprefix(_WDT) if iri.startswith(_WDT) else iri
