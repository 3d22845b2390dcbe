"""Prefixes: expanding CURIEs and shortening IRIs."""

import re
from collections.abc import Mapping

from reasoning.model.vocabulary import OWL, RDF, RDFS, XSD

#: What the OWL syntaxes need not declare.
STANDARD = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "xml": "http://www.w3.org/XML/1998/namespace"}
WELL_KNOWN = {
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "xsd": XSD,
    "dbr": "http://dbpedia.org/resource/",
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbc": "http://dbpedia.org/resource/Category:",
    "yago": "http://dbpedia.org/class/yago/",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "obo": "http://purl.obolibrary.org/obo/",
    "dct": "http://purl.org/dc/terms/",
    "dcterms": "http://purl.org/dc/terms/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "prov": "http://www.w3.org/ns/prov#",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
}

_PREFIX = re.compile(r"([A-Za-z]([A-Za-z0-9_-]*))?")
# What Manchester, Turtle and SPARQL all read as one name without escapes.
_LOCAL = re.compile(r"\w([\w.-]*[\w-])?")


class Prefixes:
    """Several prefix maps as one. The first map that has a prefix wins; the well-known prefixes come last."""

    def __init__(self, *maps: Mapping[str, str]) -> None:
        self.namespaces: dict[str, str] = {}
        for prefixes in (*maps, WELL_KNOWN):
            for prefix, namespace in prefixes.items():
                self.namespaces.setdefault(prefix, namespace)
        #: Without those that are well known anyway.
        self.own = {prefix: space for prefix, space in self.namespaces.items() if WELL_KNOWN.get(prefix) != space}
        self._split: dict[str, tuple[str, str] | None] = {}
        usable = [(prefix, space) for prefix, space in self.namespaces.items() if _PREFIX.fullmatch(prefix)]
        self._longest_first = sorted(usable, key=lambda entry: (-len(entry[1]), not entry[0]))

    def expand(self, curie: str) -> str | None:
        prefix, colon, local = curie.partition(":")
        return self.namespaces[prefix] + local if colon and prefix in self.namespaces else None

    def split(self, iri: str) -> tuple[str, str] | None:
        """The prefix and local name that stand for the IRI, if there are any."""
        if iri not in self._split:
            fitting = (
                each for each in self._longest_first if iri.startswith(each[1]) and _LOCAL.fullmatch(iri, len(each[1]))
            )
            self._split[iri] = next(((prefix, iri[len(namespace) :]) for prefix, namespace in fitting), None)
        return self._split[iri]

    def shorten(self, iri: str) -> str:
        """A CURIE, or the IRI in angle brackets."""
        if iri.startswith("_:"):
            return iri
        found = self.split(iri)
        return ":".join(found) if found else f"<{iri}>"
