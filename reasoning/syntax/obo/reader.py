"""OBO, in, by the translation of the OBO 1.4 specification. An odd line costs only itself, and is reported."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from reasoning.errors import InputError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model.document import OntologyDocument
from reasoning.syntax.functional.reader import parse_functional
from reasoning.syntax.obo.annotations import SCOPES, annotation_of, assertion, qualifier_notes, stanza_notes
from reasoning.syntax.obo.lines import IN_OWL, OBO, Identifiers, Line, line_of, lines_of, quoted_and_rest, unescaped

_STANZA = re.compile(r"\n[ \t]*\[(\w+)\][ \t]*(?=\n|\Z)")
_TERM_TAGS = ("is_a", "relationship", "intersection_of", "union_of", "disjoint_from", "equivalent_to")
_TERM_LINE = re.compile(rf"\n[ \t]*(id|{'|'.join(_TERM_TAGS)}):([^\n]*)")
_ODD_LINE = re.compile(r"\n[ \t]*+[^\n:!\[][^\n:]*+(?=\n|\Z)")
_FLAGS = {
    "is_transitive": a.TransitiveObjectProperty,
    "is_symmetric": a.SymmetricObjectProperty,
    "is_asymmetric": a.AsymmetricObjectProperty,
    "is_reflexive": a.ReflexiveObjectProperty,
    "is_functional": a.FunctionalObjectProperty,
    "is_inverse_functional": a.InverseFunctionalObjectProperty,
}
_COUNTS: dict[str, Any] = {
    "cardinality": e.ObjectExactCardinality,
    "minCardinality": e.ObjectMinCardinality,
    "maxCardinality": e.ObjectMaxCardinality,
}


class _OddError(Exception):
    """A line that cannot be translated."""


def parse_obo(text: str, name: str, scope: str = "_:") -> OntologyDocument:
    text = "\n" + text
    header, *rest = _STANZA.split(text)
    stanzas = list(zip(rest[::2], rest[1::2], strict=True))
    if not stanzas and "format-version:" not in header:
        raise InputError(f"{name}: this is no OBO file: it has no header and no [Term]")
    reader = _Reader(lines_of(header), name, scope)
    relations = [lines_of(body) for kind, body in stanzas if kind == "Typedef"]
    reader.expect_relations(relations)
    for kind, body in stanzas:
        (reader.term if kind == "Term" else partial(reader.other, kind))(body)
    if odd := [each.strip() for each in _ODD_LINE.findall(text)] + reader.odd:
        first = text.count("\n", 0, text.find(odd[0]))
        reader.document.warnings.append(
            f"{name}: lines left out as not OBO: {len(odd)}; the first is line {first}, {odd[0][:80]!r}"
        )
    if not text.endswith("\n"):
        reader.document.warnings.append(f"{name}: the last line has no end, so the file may be cut off")
    return reader.document


class _Reader:
    def __init__(self, header: list[Line], name: str, scope: str) -> None:
        self.document, values = OntologyDocument(), {line.tag: line.value for line in header}
        ontology, self.namespace = values.get("ontology", ""), values.get("default-namespace", "")
        self.ids = Identifiers(ontology or "TEMP")
        self.odd: list[str] = []
        self._classes: dict[str, e.Class] = {}
        self._roles: dict[str, e.ObjectProperty] = {}
        self._metadata: set[str] = set()
        if ontology:
            self.document.iri = ontology if ":" in ontology else f"{OBO}{ontology}.owl"
            if "data-version" in values and ":" not in ontology:
                self.document.version = f"{OBO}{ontology}/{values['data-version'].replace(' ', '_')}/{ontology}.owl"
        for words in (line.value.split() for line in header if line.tag == "idspace"):
            self.ids.spaces |= {words[0]: words[1]} if words[1:] else {}
        self.document.prefixes = {"obo": OBO, **self.ids.spaces}
        for line in header:
            self._header(line, name, scope)

    def _header(self, line: Line, name: str, scope: str) -> None:
        document, words = self.document, line.value.split(None, 1)
        if line.tag == "import":
            document.imports.append(
                line.value if re.search(r"[:/]|\.(obo|owl)$", line.value) else f"{OBO}{line.value}.owl"
            )
        elif line.tag == "owl-axioms":
            document.absorb(parse_functional(unescaped(line.value), f"{name}, owl-axioms", scope))
        elif line.tag in ("subsetdef", "synonymtypedef") and len(words) == 2:
            own, is_subset = e.AnnotationProperty(self.ids.iri(words[0])), line.tag == "subsetdef"
            text, rest = quoted_and_rest(words[1])
            document.add(a.Declaration(own))
            above = e.AnnotationProperty(IN_OWL + ("SubsetProperty" if is_subset else "SynonymTypeProperty"))
            document.add(a.SubAnnotationPropertyOf(own, above))
            document.add(assertion(own.iri, annotation_of(Line("comment" if is_subset else "name", text), self.ids)))
            if rest in SCOPES:
                document.add(a.AnnotationAssertion(e.AnnotationProperty(IN_OWL + "hasScope"), own.iri, SCOPES[rest]))
        elif line.tag not in ("ontology", "data-version", "idspace"):
            document.annotations.add(annotation_of(line, self.ids))

    def expect_relations(self, stanzas: list[list[Line]]) -> None:
        """A relation with a bare name goes by the identifier that it refers to, by preference one of BFO or RO."""
        for lines in stanzas:
            name = next((line.value for line in lines if line.tag == "id"), "")
            xrefs = [line.value.split()[0] for line in lines if line.tag == "xref" and ":" in line.value]
            if ":" not in name and xrefs:
                self.ids.shorthands[name] = min(xrefs, key=lambda each: not each.startswith(("BFO:", "RO:")))
            if Line("is_metadata_tag", "true") in lines:
                self._metadata.add(name)

    def named(self, name: str) -> e.Class:
        if (found := self._classes.get(name)) is None:
            found = self._classes[name] = e.Class(self.ids.iri(name))
        return found

    def role(self, name: str) -> e.ObjectProperty:
        if (found := self._roles.get(name)) is None:
            found = self._roles[name] = e.ObjectProperty(self.ids.iri(name))
        return found

    def _filler(self, line: Line, is_conjunct: bool = False) -> e.ClassExpression:
        words = line.value.split()
        if len(words) != (2 if line.tag == "relationship" or (is_conjunct and len(words) > 1) else 1):
            raise _OddError
        if len(words) == 1:
            return self.named(words[0])
        role, filler = self.role(words[0]), self.named(words[1])
        if not line.qualifiers:
            return e.ObjectSomeValuesFrom(role, filler)
        given = dict(line.qualifiers)
        if not all(re.fullmatch("[0-9]{1,9}", given[key]) for key in given.keys() & _COUNTS):
            raise _OddError
        if given.get("cardinality", given.get("maxCardinality")) == "0":
            return e.ObjectAllValuesFrom(role, e.ObjectComplementOf(filler))
        found: list[e.ClassExpression] = [
            kind(int(given[key]), role, filler) for key, kind in _COUNTS.items() if key in given
        ]
        if not found and given.get("all_only") == "true":
            found = [
                e.ObjectAllValuesFrom(role, filler),
                *[e.ObjectSomeValuesFrom(role, filler)] * (given.get("all_some") == "true"),
            ]
        return e.conjunction(*found) if found else e.ObjectSomeValuesFrom(role, filler)

    def term(self, body: str) -> None:
        found = _TERM_LINE.findall(body)
        name = next((line_of(*each).value for each in found if each[0] == "id"), "")
        if not name:
            self.odd.append(body.strip().partition("\n")[0])
            return
        own, document = self.named(name), self.document
        document.others[a.Declaration(own)] = None
        document.notes[own.iri].append(partial(stanza_notes, own.iri, body, _TERM_TAGS, self.namespace, self.ids))
        joined: dict[str, list[tuple[e.ClassExpression, frozenset[a.Annotation]]]] = defaultdict(list)
        for tag, rest in found:
            if tag == "id":
                continue
            line, sub, notes = line_of(tag, rest), own, frozenset[a.Annotation]()
            if tag == "relationship" and self._metadata and line.value.partition(" ")[0] in self._metadata:
                document.add(assertion(own.iri, annotation_of(line, self.ids)))
                continue
            try:
                other = self._filler(line, tag == "intersection_of")
            except _OddError:
                self.odd.append(f"{tag}:{rest}")
                continue
            subject: e.ClassExpression = sub
            if line.qualifiers:
                notes, given = qualifier_notes(line, self.ids), dict(line.qualifiers)
                if given.keys() >= {"gci_relation", "gci_filler"}:
                    condition = e.ObjectSomeValuesFrom(
                        self.role(given["gci_relation"]), self.named(given["gci_filler"])
                    )
                    subject = e.conjunction(own, condition)
            if tag in ("is_a", "relationship"):
                document.logical[a.SubClassOf(subject, other, annotations=notes)] = None
            elif tag in ("intersection_of", "union_of"):
                joined[tag].append((other, notes))
            else:
                kind = a.DisjointClasses if tag == "disjoint_from" else a.EquivalentClasses
                document.add(kind(frozenset({subject, other}), annotations=notes))
        for tag, entries in joined.items():
            whole = (e.ObjectUnionOf if tag == "union_of" else e.ObjectIntersectionOf)(
                frozenset(each for each, _ in entries)
            )
            if len(entries) == 1:  # The other half is elsewhere, or was forgotten. Alone it would say too much.
                document.warnings.append(f"{name} has only one {tag}, which is read as a subclass axiom")
                pair = (entries[0][0], own) if tag == "union_of" else (own, entries[0][0])
                document.add(a.SubClassOf(*pair, annotations=entries[0][1]))
            else:
                qualifiers = frozenset[a.Annotation]().union(*(each for _, each in entries))
                document.add(a.EquivalentClasses(frozenset({own, whole}), annotations=qualifiers))

    def other(self, kind: str, body: str) -> None:
        lines = lines_of(body)
        name = next((line.value for line in lines if line.tag == "id"), "")
        if not name or kind not in ("Typedef", "Instance"):
            self.odd.append(body.strip().partition("\n")[0])
            return
        iri, is_note = self.ids.iri(name), name in self._metadata
        entity: Any = (
            e.NamedIndividual if kind == "Instance" else e.AnnotationProperty if is_note else e.ObjectProperty
        )(iri)
        self.document.add(a.Declaration(entity))
        for line in [*lines, *[Line("shorthand", name)] * (name in self.ids.shorthands)]:
            built, *arguments = self._statement(entity, line) or (None,)
            self.document.add(
                built(*arguments, annotations=qualifier_notes(line, self.ids))
                if built
                else assertion(iri, annotation_of(line, self.ids))
            )

    def _statement(self, own: e.Entity, line: Line) -> tuple[Any, ...] | None:
        """The type of its axiom and the arguments; None for an annotation."""
        match own, line.tag, line.value.split():
            case e.NamedIndividual(), "instance_of", [name]:
                return a.ClassAssertion, self.named(name), own.iri
            case e.NamedIndividual(), "relationship", [relation, name] if relation not in self._metadata:
                return a.ObjectPropertyAssertion, self.role(relation), own.iri, self.ids.iri(name)
            case e.AnnotationProperty(), "is_a", [name]:
                return a.SubAnnotationPropertyOf, own, e.AnnotationProperty(self.ids.iri(name))
            case e.ObjectProperty(), tag, ["true"] if tag in _FLAGS:
                return _FLAGS[tag], own
            case e.ObjectProperty(), "is_a" | "inverse_of", [name]:
                return a.SubObjectPropertyOf if line.tag == "is_a" else a.InverseObjectProperties, own, self.role(name)
            case e.ObjectProperty(), "domain" | "range", [name]:
                return a.ObjectPropertyDomain if line.tag == "domain" else a.ObjectPropertyRange, own, self.named(name)
            case e.ObjectProperty(), "equivalent_to" | "disjoint_from", [name]:
                kind = a.EquivalentObjectProperties if line.tag == "equivalent_to" else a.DisjointObjectProperties
                return kind, frozenset({own, self.role(name)})
            case e.ObjectProperty() as role, "transitive_over", [name]:
                return a.SubObjectPropertyOf, a.ObjectPropertyChain((role, self.role(name))), own
            case e.ObjectProperty(), "holds_over_chain" | "equivalent_to_chain", [_, _, *_] as names:
                return a.SubObjectPropertyOf, a.ObjectPropertyChain(tuple(map(self.role, names))), own
        return None
