"""The lines and the identifiers of an OBO file."""

import re
from typing import NamedTuple
from urllib.parse import quote

from reasoning.model import vocabulary as v

OBO = "http://purl.obolibrary.org/obo/"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
_QUOTED = r'"((?:[^"\\]|\\.)*+)"'
_QUALIFIER = re.compile(rf"([^\s=,{{}}]+)\s*=\s*(?:{_QUOTED}|([^\s,}}]+))")
_QUALIFIERS = re.compile(rf"\s\{{((?:\s*[^\s=,{{}}]++\s*=\s*(?:{_QUOTED}|[^\s,}}]++)\s*,?)++)\}}\s*$")
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED}|\\.|[^!\\]|(?<!\s)!)*+")
_XREF = re.compile(rf'\s*((?:[^,"\\{{]|\\.)++)(?:{_QUOTED})?\s*(?:\{{[^}}]*\}})?')
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


class Line(NamedTuple):
    tag: str
    #: Still with its escapes.
    value: str
    qualifiers: tuple[tuple[str, str], ...] = ()


def unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text) if "\\" in text else text


def line_of(tag: str, rest: str) -> Line:
    """Without its comment."""
    if "!" in rest:
        kept = _BEFORE_COMMENT.match(rest) if '"' in rest or "\\" in rest else None
        rest = kept[0] if kept else rest.partition(" !")[0].partition("\t!")[0]
    if "{" in rest and (found := _QUALIFIERS.search(rest)):
        pairs = tuple((key, unescaped(quoted or bare)) for key, quoted, bare in _QUALIFIER.findall(found[1]))
        return Line(tag, rest[: found.start()].strip(), pairs)
    return Line(tag, rest.strip())


def lines_of(stanza: str) -> list[Line]:
    split = (line.partition(":") for line in stanza.split("\n"))
    return [line_of(tag.strip(), rest) for tag, colon, rest in split if colon and not tag.lstrip().startswith("!")]


def quoted_and_rest(value: str) -> tuple[str, str]:
    found = re.match(_QUOTED, value)
    return (unescaped(found[1]), value[found.end() :].strip()) if found else (unescaped(value), "")


def xrefs_of(text: str) -> list[tuple[str, str]]:
    """Of a list in square brackets: each identifier, and its description."""
    inner = text[text.index("[") + 1 :].removesuffix("]") if "[" in text else ""
    return [(unescaped(name.strip()), unescaped(label)) for name, label in _XREF.findall(inner) if name.strip()]


class Identifiers:
    def __init__(self, ontology: str) -> None:
        self.ontology = ontology
        self.spaces = {"oboInOwl": IN_OWL, "rdf": v.RDF, "rdfs": v.RDFS, "owl": v.OWL, "xsd": v.XSD}
        #: By the name of a relation: the identifier that it is short for.
        self.shorthands: dict[str, str] = {}

    def iri(self, name: str) -> str:
        name = unescaped(self.shorthands.get(name, name))
        if name.startswith(("http:", "https:", "ftp:", "urn:")):
            return _safe(name)
        space, colon, local = name.partition(":")
        if not colon:
            return f"{OBO}{_safe(self.ontology)}#{_safe(name)}"
        if space in self.spaces:
            return self.spaces[space] + _safe(local)
        return f"{OBO}{_safe(space)}_{'#' * ('_' in local)}{_safe(local)}"


def _safe(text: str) -> str:
    return text if text.isalnum() else re.sub(r'[\x00-\x20<>"{}|^`\\]', lambda found: quote(found[0]), text)
