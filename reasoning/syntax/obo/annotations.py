"""The tags of OBO that become annotations."""

import re
from collections.abc import Container, Iterable, Iterator

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Term
from reasoning.syntax.obo.lines import IN_OWL, OBO, Identifiers, Line, lines_of, quoted_and_rest, unescaped, xrefs_of

_PROPERTIES = {
    "name": v.LABEL,
    "comment": v.RDFS + "comment",
    "remark": v.RDFS + "comment",
    "def": OBO + "IAO_0000115",
    "is_obsolete": v.OWL + "deprecated",
    "replaced_by": OBO + "IAO_0100001",
    "expand_assertion_to": OBO + "IAO_0000425",
    "expand_expression_to": OBO + "IAO_0000424",
    "is_anti_symmetric": OBO + "IAO_0000427",
    "namespace": IN_OWL + "hasOBONamespace",
    "alt_id": IN_OWL + "hasAlternativeId",
    "xref": IN_OWL + "hasDbXref",
    "xref_analog": IN_OWL + "hasDbXref",
    "subset": IN_OWL + "inSubset",
    "format-version": IN_OWL + "hasOBOFormatVersion",
}
SCOPES = {scope: f"{IN_OWL}has{scope.title()}Synonym" for scope in ("EXACT", "BROAD", "NARROW", "RELATED")}
#: Qualifiers that change what an axiom says, and so are no annotations of it.
_MEANINGFUL = ("cardinality", "minCardinality", "maxCardinality", "all_only", "all_some", "gci_relation", "gci_filler")


def _note(tag: str, value: Term, more: Iterable[a.Annotation] = (), ids: Identifiers | None = None) -> a.Annotation:
    iri = _PROPERTIES.get(tag) or (ids.iri(tag) if ids and ":" in tag else IN_OWL + re.sub(r"[^\w-]", "_", tag))
    return a.Annotation(e.AnnotationProperty(iri), value, annotations=frozenset(more))


def qualifier_notes(line: Line, ids: Identifiers) -> frozenset[a.Annotation]:
    return frozenset(_note(key, Literal(value), ids=ids) for key, value in line.qualifiers if key not in _MEANINGFUL)


def _xref(name: str, label: str, more: Iterable[a.Annotation] = ()) -> a.Annotation:
    return _note("xref", Literal(name), [*more, *([_note("name", Literal(label))] if label else [])])


def annotation_of(line: Line, ids: Identifiers) -> a.Annotation:
    tag, value, more = line.tag, line.value, list(qualifier_notes(line, ids))
    if tag == "def" or tag.endswith("synonym"):
        text, rest = quoted_and_rest(value)
        more += [_xref(*each) for each in xrefs_of(rest)]
        if tag == "def":
            return _note(tag, Literal(text), more)
        words = rest.partition("[")[0].split()
        scope = words.pop(0) if words and words[0] in SCOPES else tag.partition("_")[0].upper()
        more += [_note("hasSynonymType", ids.iri(each)) for each in words[:1]]
        return a.Annotation(
            e.AnnotationProperty(SCOPES.get(scope, SCOPES["RELATED"])), Literal(text), annotations=frozenset(more)
        )
    if tag.startswith("xref"):
        found = re.fullmatch(r'((?:[^"\\]|\\.)*?)\s+"((?:[^"\\]|\\.)*+)"', value)
        return _xref(unescaped(found[1]), unescaped(found[2]), more) if found else _xref(unescaped(value), "", more)
    if tag in ("property_value", "relationship") and len(words := value.split(None, 1)) == 2:
        text, datatype = quoted_and_rest(words[1]) if words[1].startswith('"') else (*words[1].split(), "")[:2]
        target = (
            Literal(text, ids.iri(datatype or "xsd:string")) if datatype or words[1].startswith('"') else ids.iri(text)
        )
        return a.Annotation(e.AnnotationProperty(ids.iri(words[0])), target, annotations=frozenset(more))
    if tag in ("subset", "replaced_by") and value:
        return _note(tag, ids.iri(value), more)
    is_flag = value in ("true", "false") and (tag.startswith("is_") or tag == "builtin")
    return _note(tag, Literal(value, v.BOOLEAN) if is_flag else Literal(unescaped(value)), more)


def assertion(subject: str, note: a.Annotation) -> a.AnnotationAssertion:
    return a.AnnotationAssertion(note.property, subject, note.value, annotations=note.annotations)


def stanza_notes(
    subject: str, stanza: str, logical: Container[str], namespace: str, ids: Identifiers
) -> Iterator[a.AnnotationAssertion]:
    """From the tags that are not `logical`."""
    lines = [line for line in lines_of(stanza) if line.tag not in logical]
    if namespace and not any(line.tag == "namespace" for line in lines):
        lines.append(Line("namespace", namespace))
    return (assertion(subject, annotation_of(line, ids)) for line in lines)
