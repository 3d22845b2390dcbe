"""The whole mapping from RDF to an ontology. Every triple becomes part of an axiom, or is reported."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.document import OntologyDocument
from reasoning.model.terms import Literal, Term, Triple, Tuple, is_blank
from reasoning.syntax.building import MAX_NESTING, plain_literal
from reasoning.syntax.rdf.kinds import Kinds
from reasoning.syntax.rdf.reader import CHARACTERISTICS, RdfReader, UnreadableError
from reasoning.syntax.rdf.swrl import read_rule
from reasoning.syntax.rdf.writer import DECLARED_AS

_DECLARES = {kind: entity for entity, kind in DECLARED_AS.items()} | {v.OWL + "OntologyProperty": e.AnnotationProperty}
_REIFYING = tuple(v.OWL + f"annotated{part}" for part in ("Source", "Property", "Target"))
_OF_ITS_OWN = frozenset({v.SWRL + "Imp"}) | {
    v.OWL + name
    for name in ("AllDifferent", "AllDisjointClasses", "AllDisjointProperties", "NegativePropertyAssertion")
}
_NEGATING = frozenset(
    v.OWL + name for name in ("sourceIndividual", "assertionProperty", "targetIndividual", "targetValue")
)
_IMPORTS, _VERSION = v.OWL + "imports", v.OWL + "versionIRI"
Annotations = frozenset[a.Annotation]


def _is_own(predicate: str) -> bool:
    """Whether it may be an annotation property."""
    reserved = predicate.startswith((v.OWL, v.SWRL)) or predicate in v.SCHEMA_PREDICATES or predicate == v.TYPE
    return not reserved or predicate in v.ANNOTATION_PROPERTIES


class RdfDocument:
    """In two steps, since what the imports declare decides how the triples are read."""

    def __init__(self, triples: Iterable[Triple], name: str) -> None:
        self.name, self.document = name, OntologyDocument()
        graph: dict[str, dict[Tuple, None]] = defaultdict(dict)
        for subject, predicate, value in triples:
            graph[subject][predicate, value] = None
        self.graph = dict(graph)
        headers = [subject for subject, tuples in graph.items() if (v.TYPE, v.OWL + "Ontology") in tuples]
        self.document.imports = [str(o) for subject in headers for p, o in graph[subject] if p == _IMPORTS]
        self._header = next((each for each in headers if each not in self.document.imports), None)
        if self._header:
            self.document.iri = None if is_blank(self._header) else self._header
            self.document.version = next((str(o) for p, o in graph[self._header] if p == _VERSION), None)
        self._skipped: dict[str, list[str]] = defaultdict(list)
        self._undeclared: Counter[str] = Counter()
        self._about: dict[Triple, list[str]] = defaultdict(list)

    def declared(self) -> list[e.Entity]:
        named = ((subject, tuples) for subject, tuples in self.graph.items() if not is_blank(subject))
        return [
            _DECLARES[str(o)](subject) for subject, tuples in named for p, o in tuples if p == v.TYPE and o in _DECLARES
        ]

    def read(self, elsewhere: Iterable[e.Entity] = ()) -> OntologyDocument:
        graph, document = self.graph, self.document
        self.kinds = kinds = Kinds(graph, elsewhere)
        self.reader = RdfReader(graph, kinds.data - kinds.objects, kinds.classes, kinds.datatypes, exact=True)
        self._data_reader = RdfReader(graph, kinds.data, kinds.classes, kinds.datatypes, exact=True)
        of_axiom, of_note = (v.TYPE, v.OWL + "Axiom"), (v.TYPE, v.OWL + "Annotation")
        reified = {node: dict(list(said)) for node, said in graph.items() if of_axiom in said or of_note in said}
        targets = {
            node: (str(about[_REIFYING[0]]), str(about[_REIFYING[1]]), about[_REIFYING[2]])
            for node, about in reified.items()
            if about.keys() >= set(_REIFYING)
        }
        self._skipped["an annotated axiom is incomplete"] += reified.keys() - targets.keys()
        for node, triple in targets.items():
            self._about[triple].append(node)
        outside = (triple for triple in self._about if triple[0] not in reified and triple[0] != self._header)
        stated = {triple for triple in outside if not self._stands_alone(triple[0])}
        annotated = {node: triple for node, triple in targets.items() if triple in stated}
        # Some writers repeat a blank expression for the annotations, so those axioms are matched as axioms.
        plain: set[a.Axiom] = set()
        for node, triple in annotated.items():
            if axiom := self._attempt(*triple):
                plain.update([axiom] if is_blank(triple[0]) or is_blank(triple[2]) else [])
                document.add(replace(axiom, annotations=self._annotations(node)))
        for subject, tuples in graph.items():
            if subject == self._header:
                document.annotations |= self._annotations(subject)
                for predicate, value in tuples:
                    is_other = not _is_own(predicate) and predicate != _VERSION
                    if is_other and (axiom := self._attempt(subject, predicate, value)):
                        document.add(axiom)
            elif subject not in reified:
                alone = self._stands_alone(subject)
                for predicate, value in tuples:
                    if (stated and (subject, predicate, value) in stated) or (
                        alone and not (predicate == v.TYPE and value in _OF_ITS_OWN)
                    ):
                        continue
                    if (axiom := self._attempt(subject, predicate, value)) and not (plain and axiom in plain):
                        document.add(replace(axiom, annotations=self._annotations(subject)) if alone else axiom)
        self._report()
        return document

    def _stands_alone(self, subject: str) -> bool:
        """Whether the node is an axiom."""
        tuples = self.graph.get(subject, ())
        return len(tuples) > 1 and any(p == v.TYPE and o in _OF_ITS_OWN for p, o in tuples)

    def _annotations(self, node: str, depth: int = 0) -> Annotations:
        found = set()
        for predicate, value in self.graph[node]:
            if _is_own(predicate):
                inner = self._about.get((node, predicate, value), ()) if depth < MAX_NESTING // 10 else ()
                for notes in [self._annotations(each, depth + 1) for each in inner] or [frozenset()]:
                    found.add(a.Annotation(e.AnnotationProperty(predicate), _term(value), annotations=notes))
        return frozenset(found)

    def _attempt(self, subject: str, predicate: str, value: Term) -> a.Axiom | None:
        try:
            return self._axiom(subject, predicate, value)
        except UnreadableError as error:
            self._skipped[str(error)].append(subject)
            return None

    def _axiom(self, subject: str, predicate: str, value: Term) -> a.Axiom | None:
        kinds, blank = self.kinds, subject.startswith("_:")
        if predicate == v.TYPE:
            return self._typed(subject, value, blank)
        if blank and (predicate in v.STRUCTURE or predicate.startswith(v.SWRL)):
            return None
        if predicate in v.CLASS_AXIOMS:
            return self.reader.axiom(subject, predicate, value)
        if predicate in v.PROPERTY_AXIOMS:
            return self._of_property(subject, predicate, value)
        if predicate in (v.SAME_AS, v.DIFFERENT_FROM) and isinstance(value, str):
            return (a.SameIndividual if predicate == v.SAME_AS else a.DifferentIndividuals)(frozenset({subject, value}))
        if predicate in kinds.objects and isinstance(value, str):
            return a.ObjectPropertyAssertion(e.ObjectProperty(predicate), subject, value)
        if predicate in kinds.data and isinstance(value, Literal):
            return a.DataPropertyAssertion(e.DataProperty(predicate), subject, plain_literal(*value))
        if predicate not in kinds.annotations:
            if predicate == _IMPORTS or (predicate.startswith(v.SWRL) and predicate != v.SWRL + "body"):
                return None
            if not _is_own(predicate) and (
                predicate in v.STRUCTURE or predicate in _NEGATING or predicate in _REIFYING
            ):
                raise UnreadableError("they are part of no whole expression or axiom")
            self._undeclared[predicate] += 1
        return a.AnnotationAssertion(e.AnnotationProperty(predicate), subject, _term(value))

    def _typed(self, subject: str, kind: Term, blank: bool) -> a.Axiom | None:
        if kind in _DECLARES:
            return None if blank else a.Declaration(_DECLARES[str(kind)](subject))
        if kind == v.SWRL + "Imp":
            return read_rule(subject, self.reader)
        if kind in CHARACTERISTICS or kind in _OF_ITS_OWN:
            return self.reader.axiom(subject, v.TYPE, kind)
        if kind in (v.OWL + "DeprecatedClass", v.OWL + "DeprecatedProperty"):
            return a.AnnotationAssertion(
                e.AnnotationProperty(v.OWL + "deprecated"), subject, Literal("true", v.BOOLEAN)
            )
        if kind == v.RDFS + "Class" and not blank and subject not in self.kinds.datatypes:
            return a.Declaration(e.Class(subject))
        return None if kind in v.SCHEMA_TYPES else self.reader.assertion(subject, kind)

    def _of_property(self, subject: str, predicate: str, value: Term) -> a.Axiom | None:
        kinds = self.kinds
        is_only_for_notes = subject in kinds.annotations and subject not in kinds.objects and subject not in kinds.data
        if is_only_for_notes and isinstance(value, str):
            own = e.AnnotationProperty(subject)
            if predicate == v.SUBPROPERTY_OF:
                return a.SubAnnotationPropertyOf(own, e.AnnotationProperty(value))
            if predicate in (v.DOMAIN, v.RANGE) and not is_blank(value):
                return (a.AnnotationPropertyDomain if predicate == v.DOMAIN else a.AnnotationPropertyRange)(own, value)
            raise UnreadableError("OWL has no such axiom for an annotation property")
        if predicate == v.EQUIVALENT_PROPERTY and not any(
            all(is_blank(end) or end in kind for end in (subject, value)) for kind in (kinds.objects, kinds.data)
        ):
            raise UnreadableError(
                "the two sides of an owl:equivalentProperty are not declared as properties of one kind"
            )
        # A name that is declared as both kinds is the one that the other end needs.
        as_data = kinds.is_data(value) if predicate == v.RANGE else value in kinds.data and value not in kinds.objects
        return (self._data_reader if as_data else self.reader).axiom(subject, predicate, value)

    def _report(self) -> None:
        graph, warnings = self.graph, self.document.warnings
        used = {value for tuples in graph.values() for _, value in tuples if is_blank(value)}
        self._skipped["an expression or a list stands in no axiom"] += [
            node
            for node, tuples in graph.items()
            if node.startswith("_:")
            and node not in used
            and all(p in v.STRUCTURE for p, _ in tuples)
            and any(p != v.TYPE for p, _ in tuples)
            and not self._stands_alone(node)
        ]
        for reason, subjects in sorted(self._skipped.items()):
            if subjects:
                named = sorted(each for each in subjects if not is_blank(each))
                first = f" (first <{named[0]}>)" if named else ""
                warnings.append(f"{self.name}: statements left out because {reason}: {len(subjects)}{first}")
        if self._undeclared:
            warnings.append(
                f"{self.name}: triples read as annotations, since their property is undeclared or of the other kind: "
                f"{self._undeclared.total():,} (most of <{self._undeclared.most_common(1)[0][0]}>)"
            )


def _term(value: Term) -> Term:
    return value if isinstance(value, str) or not value.datatype.endswith("PlainLiteral") else plain_literal(*value)
