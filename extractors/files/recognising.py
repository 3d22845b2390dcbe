"""Telling a document's syntax from its beginning."""

import re

import pyoxigraph as ox

from extractors.files.text import TextError
from reasoning.model.vocabulary import RDF

#: That of RDF, or "xml" (OWL/XML), "functional", "manchester", "obo" or "obographs".
Syntax = ox.RdfFormat | str
FORMATS = {
    ".ttl": ox.RdfFormat.TURTLE,
    ".nt": ox.RdfFormat.N_TRIPLES,
    ".nq": ox.RdfFormat.N_QUADS,
    ".trig": ox.RdfFormat.TRIG,
    ".jsonld": ox.RdfFormat.JSON_LD,
    ".json": ox.RdfFormat.JSON_LD,
    ".rdf": ox.RdfFormat.RDF_XML,
    ".owl": ox.RdfFormat.RDF_XML,
    ".xml": ox.RdfFormat.RDF_XML,
}
_XML = re.compile(r"\s*<(\?[\w-]+\s|!--|!DOCTYPE|[\w.-]+(:[\w.-]+)?\s|(?i:html|Ontology)>)")
_XML_ROOT = re.compile(
    r"(?:[^<]++|<!--.*?-->|<[?!](?:[^>\[]++|\[.*?\]\s*(?=>))*+>)*+<(?:[\w.-]+:)?([\w.-]+)([^>]*)", re.S
)
_WEB_PAGE = re.compile(
    r"(?:\s++|<\?xml[^>]*+>|<!--.*?-->)*+<(!doctype\s+html|(html|head|body)[\s>]|(script|meta)\s)", re.S | re.I
)
_JSON = r'\s*(\[\s*)?\{\s*["}]'
_COMMENTS = r"(?:\s++|[#!][^\n]*+)*+"
_OBO_HEADER = "format-version|data-version|ontology|default-namespace|date|saved-by|auto-generated-by|remark|subsetdef"
_OWL_SYNTAXES = {
    "functional": re.compile(_COMMENTS + r"(Prefix|Ontology)\s*\("),
    "manchester": re.compile(
        _COMMENTS + r"(Prefix|Ontology|Class|(Object|Data|Annotation)Property|Datatype|Individual):(\s|\Z)"
    ),
    "obo": re.compile(_COMMENTS + rf"(({_OBO_HEADER}): |\[(Term|Typedef|Instance)\]\s)"),
}
_N_TRIPLES_LINE = re.compile(r"\s*(<[^>]*>|_:\S+)\s*<[^>]*>\s*[<\"_].*\.\s*(#.*)?")
#: As JSON-LD it would give statements, but wrong ones.
_RDF_JSON = r'\s*\{\s*"(\w+://|_:)[^"]*"\s*:\s*\{\s*"\w+://[^"]*"\s*:\s*\[\s*\{\s*"(value|type|lang|datatype)"'
_TABLE = r"[^\n<@#]*([,;\t|])[^\n]*\n[^\n]*\1"
#: Formats that are taken for RDF now and then. The first that fits is named.
_OTHERS = {
    r"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with `git lfs pull`",
    r"%PDF": "a PDF document",
    r"\s*<.*<(\w+:)?TriX\b": "TriX. Save it as TriG or N-Quads",
    r"\s*<.*sparql-results#": "the result of a SPARQL query",
    r"\s*<.*<catalog\b": "an XML catalog. Give it with --catalog",
    r'\s*\{\s*"(head|results|boolean)"\s*:': "the result of a SPARQL query",
    _RDF_JSON: "RDF/JSON. Save it as JSON-LD or Turtle",
    r'(?=\s*[\[{]).*"graphs"\s*:': "OBO Graphs JSON, but `graphs` is not a list at its top",
    r'(?=\s*[\[{]\s*["{]).*"@(context|id|graph)"': "JSON-LD, but its @context gives none of its keys an IRI",
    _JSON: "plain JSON: it has no @context, as JSON-LD has, and no `graphs`, as OBO Graphs has",
    r"\s*<[?!A-Za-z][^>]*\s": "XML, but neither RDF/XML nor OWL/XML",
    _COMMENTS + r"(?i:(PREFIX[^>]*>\s*)*(SELECT|CONSTRUCT|ASK)\s)": "a SPARQL query",
    r"(?:\s++|;[^\n]*+)*+\((def|implies|equivalent|cl[-:])": "KRSS or Common Logic. Save it as OWL",
    _COMMENTS + r"[A-Z]\w+\(": "functional syntax without the Ontology(…) around it",
    _COMMENTS + r"(---\s|[a-z][\w-]*:\s)": "YAML, or OBO without its header",
    _TABLE: "a table. Give it the ending .csv or .tsv",
}


def is_web_page(head: str) -> bool:
    return _WEB_PAGE.match(head) is not None


def is_table_text(head: str, is_expected: bool) -> bool:
    """Where a table `is_expected`, anything is one that is not plainly RDF, OWL or a web page."""
    is_turtle = re.match(
        _COMMENTS + r"((?i:@?(prefix|base))\s[^\n,;]*<|(<[^>\s]*>|_:\w+) +(<[^>\s]*>|a) +[<\"_])", head
    )
    is_owl = any(pattern.match(head) for pattern in _OWL_SYNTAXES.values())
    if is_turtle or is_owl or _XML.match(head) or is_web_page(head) or re.match(_JSON, head):
        return False
    return is_expected or likely_format(head) == _OTHERS[_TABLE]


def syntax_of(head: str, expected: Syntax | None) -> Syntax:
    """`expected` is what the name or the media type suggests. The content has the last word."""
    if is_web_page(head):
        return ox.RdfFormat.JSON_LD
    if _XML.match(head):
        root, attributes = found.groups() if (found := _XML_ROOT.match(head)) else ("", "")
        if root == "Ontology" and not re.search(r":(about|ID|nodeID)\s*=", attributes):
            return "xml"
        if root and root != "RDF" and RDF not in head:
            raise TextError(f"its root element is <{root}>. It looks like {likely_format(head) or 'XML'}.")
        return ox.RdfFormat.RDF_XML
    if named := next((name for name, pattern in _OWL_SYNTAXES.items() if pattern.match(head)), None):
        return named
    if re.match(_RDF_JSON, head):
        raise TextError(f"it looks like {_OTHERS[_RDF_JSON]}.")
    if re.match(_JSON, head):
        is_obo = re.search(r'"graphs"\s*:\s*\[', head) and not re.search(r'"@(id|graph|type)"\s*:\s*[\["](?!@)', head)
        return "obographs" if is_obo else ox.RdfFormat.JSON_LD
    return ox.RdfFormat.TRIG if expected is None or expected == ox.RdfFormat.RDF_XML else expected


def has_content(head: str) -> bool:
    """More than comments, prefixes and empty brackets."""
    return not re.fullmatch(r'(?:[\s.\[\]{}:]++|#[^\n]*+|"@graph"|(?i:@?(?:prefix|base))\s[^<\n]*+<[^>]*+>)*+', head)


def likely_format(head: str) -> str | None:
    """Of a document that gave no statement."""
    return next((name for pattern, name in _OTHERS.items() if re.match(pattern, head[:20_000], re.S)), None)


def is_n_triples(head: str) -> bool:
    """Whether most lines are statements with full IRIs, and none is a directive. A dump may be named .ttl."""
    lines = [line for line in head.split("\n")[:1000] if line.strip()[:1] not in ("", "#")]
    whole = sum(bool(_N_TRIPLES_LINE.fullmatch(line[:5000])) for line in lines)
    return 2 * whole >= len(lines) > 0 and not re.search(r"(?im)^\s*@?(prefix|base)\s", head)
