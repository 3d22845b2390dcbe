"""OWL/XML, in."""

from typing import Any
from urllib.parse import urljoin
from xml.parsers import expat

from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import OntologyDocument
from reasoning.syntax.building import MAX_NESTING, Group, MalformedError, build, plain_literal
from reasoning.syntax.prefixes import STANDARD


def parse_owl_xml(text: str, name: str, scope: str = "_:", base: str = "") -> OntologyDocument:
    reader, parser = _Reader(scope, base), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text.append
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, MalformedError) as error:
        raise InputError(f"{name}:{parser.CurrentLineNumber}: broken OWL/XML: {error}") from None
    return reader.document


class _Reader:
    def __init__(self, scope: str, base: str) -> None:
        self.document, self.scope, self.base = OntologyDocument(), scope, base
        self.text: list[str] = []
        self._stack: list[tuple[dict[str, str], list[Any]]] = []

    def start(self, _tag: str, attributes: dict[str, str]) -> None:
        if not self._stack:
            self.base = attributes.get("xml:base") or attributes.get("ontologyIRI") or self.base
        self._stack.append((attributes, []))
        self.text.clear()
        if len(self._stack) > MAX_NESTING + 3:
            raise MalformedError(f"an expression is nested more than {MAX_NESTING} deep")

    def end(self, tag: str) -> None:
        (attributes, arguments), name, document = self._stack.pop(), tag.rpartition(":")[2], self.document
        try:
            if not self._stack:
                document.iri, document.version = attributes.get("ontologyIRI"), attributes.get("versionIRI")
            elif len(self._stack) > 1:
                self._stack[-1][1].append(self._built(name, attributes, arguments))
            elif name == "Prefix":
                document.prefixes[attributes["name"]] = attributes["IRI"]
            elif name == "Import":
                document.imports.append(self._resolved("".join(self.text)))
            elif isinstance(built := self._built(name, attributes, arguments), a.Annotation):
                document.annotations.add(built)
            elif isinstance(built, a.Axiom):
                document.add(built)
            else:
                raise MalformedError(f"expected an axiom, found {name}")
        except KeyError as error:
            raise MalformedError(f"{name} lacks its attribute {error}") from None

    def _resolved(self, written: str) -> str:
        """As OWLAPI does it, a fragment and a bare name are just appended."""
        written = written.strip()
        if ":" in written.partition("#")[0].partition("/")[0]:
            return written
        if written.startswith("#"):
            return self.base.partition("#")[0] + written
        try:
            return self.base + written if self.base.endswith(("/", "#")) else urljoin(self.base, written)
        except ValueError:
            raise MalformedError(f"{written!r} is no IRI") from None

    def _expanded(self, written: str) -> str:
        prefix, _, local = written.strip().rpartition(":") if ":" not in written else written.strip().partition(":")
        if (namespace := self.document.prefixes.get(prefix, STANDARD.get(prefix))) is None:
            raise MalformedError(f"the prefix {prefix}: is not declared")
        return namespace + local

    def _built(self, name: str, attributes: dict[str, str], arguments: list[Any]) -> Any:
        match name:
            case "IRI" | "AbbreviatedIRI":
                return (self._resolved if name == "IRI" else self._expanded)("".join(self.text))
            case "Literal":
                datatype = self._resolved(attributes.get("datatypeIRI", v.STRING))
                language = attributes.get("xml:lang", "")
                return plain_literal(
                    "".join(self.text), v.STRING if datatype == v.RDF + "PlainLiteral" else datatype, language
                )
            case "AnonymousIndividual":
                return self.scope + attributes["nodeID"].removeprefix("_:")
            case "FacetRestriction":
                arguments = [self._resolved(attributes["facet"]), *arguments]
            case "HasKey":
                kinds = e.ObjectPropertyExpression, e.DataProperty
                keys = [[each for each in arguments if isinstance(each, kind)] for kind in kinds]
                arguments = [each for each in arguments if each not in keys[0] + keys[1]]
                arguments += [Group("", each) for each in keys]
        if "abbreviatedIRI" in attributes:
            arguments = [self._expanded(attributes["abbreviatedIRI"]), *arguments]
        elif "IRI" in attributes:
            arguments = [self._resolved(attributes["IRI"]), *arguments]
        elif (number := attributes.get("cardinality", "").strip()).isascii() and number.isdigit() and len(number) < 10:
            arguments = [int(number), *arguments]
        return build(name, arguments)
