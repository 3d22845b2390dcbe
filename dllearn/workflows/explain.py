"""Why something fits an expression, or does not."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from dllearn.explaining.fetching import completed, own_triples
from dllearn.explaining.reasons import Reason, Reasoning, Restriction
from dllearn.explaining.sentences import sentence
from dllearn.explaining.stated_axioms import facts_and_axioms
from dllearn.graph.knowledge import Knowledge
from dllearn.results import html as h
from dllearn.results.english import Phrasing
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.expressions import classes_named, read_expression
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from extractors.sources.protocol import Cut
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.axioms import Axiom
from reasoning.model.labels import printable
from reasoning.model.structure import names_in, properties_in
from reasoning.model.terms import Literal, Term, Triple, is_blank
from reasoning.syntax.english.axioms import axiom_sentence
from reasoning.syntax.functional.writer import functional
from reasoning.syntax.rdf.turtle import literal_text


@dataclass(frozen=True, repr=False)
class Explanation(Saved):
    """The fields are those of `dllearn explain --json`."""

    term: str
    manchester: str
    english: str
    member: bool
    #: [subject, predicate, object] of the source that decide it. A literal is written as in N-Triples.
    triples: list[list[str]]
    #: The conjuncts that fail, in Manchester syntax.
    failed: list[str]
    #: Of a match: each `part` that counts only because its `subject` has no value for the `property`.
    vacuous: list[dict[str, str]]
    #: A tree of `subject`, `part`, `holds`, `supports`, `text`, `triples`, `facts`, `axioms` and further `reasons`.
    reasons: list[dict[str, Any]]
    #: Whether the source's own query engine agrees with the fetched triples; None if it cannot be asked. If it does
    #: not, `member` is its verdict.
    verified: bool | None
    labels: dict[str, str]
    #: Those of the task and the source.
    prefixes: dict[str, str]
    inference: str
    warnings: list[str]
    #: The verdict as a sentence.
    message: str
    #: The `triples` without those that encode axioms; and those axioms, as sentences.
    facts: list[list[str]] = field(default_factory=list)
    axioms: list[str] = field(default_factory=list)

    def _repr_html_(self) -> h.Markup:
        def tree(reasons: list[dict[str, Any]]) -> h.Markup:
            items = [
                h.joined(
                    [
                        "✓ " if each.get("supports", each["holds"]) else "✗ ",
                        "; ".join([each["text"], *each.get("axioms", ())]),
                        tree(each["reasons"]),
                    ]
                )
                for each in reasons
            ]
            return h.listing(items) if items else h.Markup()

        return h.tag("div", h.tag("p", self.message), tree(self.reasons), h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Explanation: {self.message}>"


def explain(
    expression: str,
    term: str,
    task: TaskLike = None,
    *,
    source: Any = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Explanation:
    """The triples that make a term fit a Manchester expression, or the part that fails and why.

    The task, which needs no examples, is given as for `learn`.
    """
    with open_workspace(load_task(task, source, keys=keys), progress) as workspace:
        name = workspace.terms.resolve_known(term)
        graph = workspace.graph([name], classes_named(expression, workspace.terms))
        graph = graph.given(knowledge := own_triples([name], workspace, graph))
        parsed = read_expression(expression, workspace.terms, graph)
        graph = graph.given(knowledge := completed(knowledge, parsed, graph))
        if not graph.can_be_asked:  # Only now is it known which of the further properties hold literals.
            parsed = read_expression(expression, workspace.terms, graph)
        reasoning = Reasoning(knowledge)
        root = reasoning.reason(parsed, name, top=True)
        every = list(_walk(root))
        stated = reasoning.justification.as_stated([triple for each in every for triple in each.triples])
        for each in every:
            facts, each.axioms = facts_and_axioms(each.triples, knowledge.typed.ontology)
            each.triples, each.facts = ([stated.get(one, one) for one in own] for own in (each.triples, facts))
        named = (end for each in every for end in chain([each.subject], each.values, *each.triples))
        labels = graph.labels({each for each in named if isinstance(each, str)} | names_in(parsed))
        covered = None if graph.caveat(parsed) else graph.covered([parsed], [name])[0]
        verified = None if covered is None else bool(covered) == root.holds
        if (
            verified is None
            and graph.can_be_asked
            and not graph.caveat(parsed)
            and (cut := _missing(knowledge, parsed))
        ):
            raise SourceError(
                f"it cannot be told: the source does not test the expression, and what was fetched is cut short at "
                f"{workspace.prefixes.shorten(cut.resource)}, since {cut.reason}"
            )
        if verified is False:
            workspace.warn("the fetched triples suggest the opposite of the source's verdict, so no reasons are given")
        warnings, phrasing = workspace.warnings + knowledge.warnings(), Phrasing(workspace, graph, labels, [parsed])
        found = _Writer(phrasing).explanation(root, verified, graph.settings.inference, warnings)
        if verified is not False:
            return found
        message = f"By the source's own query engine, {phrasing.name(name)} is {'not ' * root.holds}{found.english}."
        return replace(
            found,
            member=not root.holds,
            triples=[],
            failed=[],
            vacuous=[],
            reasons=[],
            message=message,
            facts=[],
            axioms=[],
        )


def _missing(knowledge: Knowledge, expression: e.ClassExpression) -> Cut | None:
    """One that the expression looks at."""
    looked_at = {None, *knowledge.world.schema.properties.descendants(*properties_in(expression))}
    return min((cut for cut in knowledge.cuts if cut.predicate in looked_at), key=str, default=None)


def _walk(reason: Reason) -> Iterator[Reason]:
    yield reason
    for each in reason.reasons:
        yield from _walk(each)


class _Writer:
    def __init__(self, phrasing: Phrasing) -> None:
        self.phrasing = phrasing
        self._blanks: dict[Term, str] = {}

    def explanation(self, root: Reason, verified: bool | None, inference: str, warnings: list[str]) -> Explanation:
        phrasing, deciding = self.phrasing, list(root.deciding())
        tops = root.reasons if isinstance(root.part, e.ObjectIntersectionOf) else [root]
        absent = [each for each in deciding if root.holds and each.rests_on_absence and not each.degree]
        empty = [each for each in absent if isinstance(each.part, Restriction)]
        message = f"{phrasing.name(root.subject)} is {'' if root.holds else 'not '}{phrasing.english(root.part)}"
        if empty:
            message += (
                f", but only because {' and '.join(dict.fromkeys(sentence(each, phrasing) for each in empty[:3]))}"
            )
        return Explanation(
            term=root.subject,
            manchester=phrasing.manchester(root.part),
            english=phrasing.english(root.part),
            member=root.holds,
            triples=self.triples([triple for each in deciding for triple in each.triples]),
            failed=[phrasing.manchester(each.part) for each in tops if not each.holds],
            vacuous=[
                {
                    "subject": self.term(each.subject),
                    "part": phrasing.manchester(each.part),
                    "property": e.property_iri(each.part.property),
                }
                for each in empty
                if isinstance(each.part, Restriction)
            ],
            reasons=list(map(self.tree, tops)),
            verified=verified,
            labels={name: label for name, label in phrasing.labels.items() if not is_blank(name)},
            prefixes=phrasing.prefixes.own,
            inference=inference,
            warnings=warnings,
            message=message + ".",
            facts=self.triples([triple for each in deciding for triple in each.facts]),
            axioms=self.axioms([axiom for each in deciding for axiom in each.axioms]),
        )

    def tree(self, reason: Reason, is_negated: bool = False) -> dict[str, Any]:
        """Below a `not`, a fact that fails speaks for the member."""
        is_below_not = is_negated != isinstance(reason.part, e.ObjectComplementOf)
        return {
            "subject": self.term(reason.subject),
            "part": self.phrasing.manchester(reason.part),
            "holds": reason.holds,
            "supports": reason.holds != is_negated,
            "text": sentence(reason, self.phrasing),
            "triples": self.triples(reason.triples),
            "facts": self.triples(reason.facts),
            "axioms": self.axioms(reason.axioms),
            "reasons": [self.tree(each, is_below_not) for each in reason.reasons],
        }

    def axioms(self, axioms: list[Axiom]) -> list[str]:
        words = self.phrasing.words
        return [printable(axiom_sentence(each, words) or functional(each)) for each in dict.fromkeys(axioms)]

    def triples(self, triples: list[Triple]) -> list[list[str]]:
        return [list(map(self.term, triple)) for triple in dict.fromkeys(triples)]

    def term(self, term: Term) -> str:
        if isinstance(term, Literal):
            return literal_text(term)
        return self._blanks.setdefault(term, f"_:b{len(self._blanks) + 1}") if is_blank(term) else term
