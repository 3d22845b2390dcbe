"""From the learner's expressions to solutions: checked on the source, and written out in every syntax."""

import re
from functools import cached_property

from dllearn.labels import labels_of, printable, readable
from dllearn.learning.scoring import measured
from dllearn.learning.search import Search
from dllearn.posing import Posed
from dllearn.result import Solution
from extractors.rules import Replace
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import CALENDAR_PATTERNS, NUMERIC
from reasoning.model.structure import length, names_in, parts
from reasoning.model.terms import Literal, local_name
from reasoning.syntax.dl import dl
from reasoning.syntax.english import english
from reasoning.syntax.functional import functional
from reasoning.syntax.manchester import Namer, literal_text, manchester
from reasoning.world.world import World


class Report:
    def __init__(self, posed: Posed, search: Search, answers: list[e.ClassExpression]) -> None:
        self.posed, self.search, self.answers = posed, search, answers
        self.workspace, self.world, self.source = posed.workspace, search.problem.world, posed.whole_source
        self.examples = posed.positives + posed.negatives
        self.covered = [self._covered(self.world, each) for each in answers]
        #: For each answer: the examples on which the source disagrees with the fragment; None until it has been asked.
        self.disputed: list[set[str] | None] = [None] * len(answers)
        self.labels: dict[str, str] = {}

    def _covered(self, world: World, answer: e.ClassExpression) -> set[str]:
        return {name for name, fits in zip(self.examples, world.covers(answer, self.examples), strict=True) if fits}

    def check(self) -> None:
        self.workspace.progress("Checking the answers on the source")
        # A query applies the hierarchies only, so it can vouch only for an answer that needs no more.
        askable = [
            at
            for at, answer in enumerate(self.answers)
            if self.source.whole
            or (not self._rests_on_owl(answer, self.covered[at]) and not self._rests_on_replacing(answer))
        ]
        for at, covered in zip(
            askable,
            self.source.covered([self.answers[at] for at in askable], self.examples) if askable else [],
            strict=True,
        ):
            self.disputed[at] = None if covered is None else covered ^ self.covered[at]

    def fetch_labels(self) -> None:
        names = {name for answer in self.answers for name in names_in(answer)}
        wrong = sorted(self.covered[0] ^ set(self.posed.positives))
        shown = wrong[:20] + (self.posed.negatives if self.posed.drawn else [])
        self.labels = labels_of(names | set(shown), self.posed.knowledge.graph, self.workspace)

    @cached_property
    def _hierarchy_world(self) -> World:
        return World((self.source.whole or self.posed.knowledge).typed.ontology, "hierarchy")

    def _rests_on_owl(self, answer: e.ClassExpression, covered: set[str]) -> bool:
        return self.workspace.inference == "owl" and self._covered(self._hierarchy_world, answer) != covered

    def _rests_on_replacing(self, answer: e.ClassExpression) -> bool:
        """A replaced name is undone where the answer names it, but not where a query would have to follow it."""
        followed = (
            {v.SUBCLASS_OF} if any(isinstance(part, e.Class) and part != e.THING for part in parts(answer)) else set()
        )
        for part in parts(answer):
            if isinstance(part, e.ObjectInverseOf):
                followed.add(part.property.iri)
            elif isinstance(part, e.ObjectQuantifier) and (
                part.filler != e.THING or isinstance(part, e.ObjectCardinality)
            ):
                followed.add(e.role_iri(part.property))
        followed |= {each for name in followed for each in self.world.schema.properties.descendants(name)}
        return any(
            isinstance(rule, Replace) and (rule.predicate in followed or (not rule.predicate and bool(followed)))
            for rule in self.workspace.rules
        )

    def _note(self, answer: e.ClassExpression) -> str | None:
        workspace, whole = self.workspace, self.source.whole
        if any(map(callable, workspace.rules)):
            return "the query cannot undo a rule written in Python"
        if len(workspace.sources) > 1 and not whole:
            return "the query needs all the sources in one store"
        if self._rests_on_replacing(answer):
            return "the query does not follow the names that a rule replaces"
        if workspace.plan.class_types_as_subclasses and not whole:
            return "the query does not read rdf:type between classes as rdfs:subClassOf"
        if workspace.inference != "owl":
            return None
        note = "the query applies the class and property hierarchies, but no other OWL inference"
        if not whole:
            return note
        meant, found = set(whole.world.instances(answer)), set(self._hierarchy_world.instances(answer))
        wrong = f", and {len(found - meant)} others" if found - meant else ""
        return None if meant == found else f"{note}; it finds {len(found & meant)} of the {len(meant)} instances{wrong}"

    def solutions(self) -> list[Solution]:
        self.source.schema.dialect(self.answers)
        return [self._solution(at) for at in range(len(self.answers))]

    def _solution(self, at: int) -> Solution:
        answer, covered, disputed = self.answers[at], self.covered[at], self.disputed[at]
        positives, negatives = self.posed.positives, self.posed.negatives
        missed, wrong = sorted(set(positives) - covered), sorted(covered & set(negatives))
        right = len(positives) - len(missed)
        fit = right, len(wrong), len(positives), len(negatives)
        shorten, whole = self.workspace.prefixes.shorten, self.source.whole
        return Solution(
            manchester=manchester(answer, shorten),
            labelled=manchester(answer, self._labelled, _plain_literal),
            functional=functional(answer),
            dl=dl(answer, lambda name: printable(local_name(name))),
            english=printable(english(answer, lambda name: readable(name, self.labels))),
            sparql=self.source.sparql(answer),
            sparql_note=self._note(answer),
            length=length(answer),
            accuracy=measured("accuracy", *fit),
            precision=right / len(covered) if covered else 0.0,
            recall=right / len(positives),
            f1=measured("f1", *fit),
            missed=missed,
            wrongly_covered=wrong,
            verified=None if disputed is None else not disputed,
            proven_shortest=not (missed or wrong or disputed or self.posed.knowledge.is_cut)
            and self.search.is_shortest(answer),
            instance_count=self.source.counts([answer])[0] if whole else self.search.counts.get(answer),
        )

    def _labelled(self, name: str) -> str:
        label = readable(name, self.labels) if name in self.labels else printable(local_name(name))
        return label if re.fullmatch(r"[\w-]+", label) else "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _plain_literal(literal: Literal, name: Namer) -> str:
    plain = literal.datatype in NUMERIC or literal.datatype in CALENDAR_PATTERNS
    return literal.lexical if plain else printable(literal_text(literal, name))
