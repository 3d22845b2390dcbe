"""The edits of an answer that a person can choose from, each with what would come of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from dllearn.editing.offers import Offers
from dllearn.editing.variants import Condition, threshold_of, value_site, with_fewer_alternatives, with_values
from dllearn.graph.protocol import UNKNOWN, Count
from dllearn.results.columns import shown_text
from dllearn.results.english import Phrasing
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.structure import names_in
from reasoning.model.terms import Literal, Term
from reasoning.model.value_sets import union_with_sets

#: How many other values are offered; and for how many matches that are looked at, one condition is.
_VALUES, _PER_OFFER = 8, 10
#: Counting stops here.
_CAP = 100_000


class Edit(NamedTuple):
    #: As docs/service.md lists them.
    kind: str
    #: The new condition, and the whole answer with it. Dropping has owl:Thing for a condition.
    condition: Condition
    expression: e.ClassExpression
    #: What it offers: a condition, or just a value. Two edits may offer the same, in different ways.
    offer: Condition | Term


@dataclass(frozen=True)
class Editor:
    offers: Offers
    expression: e.ClassExpression
    negatives: Sequence[str]

    def additions(self, kept: e.ClassExpression) -> list[Edit]:
        """Each condition beside the answer; and in its place, with only what is `kept` of it."""
        found = self.offers.to_add(self.expression, max(12, self.offers.graph.looked_at // _PER_OFFER))
        return [
            Edit(kind, each, e.conjunction(each, others), each)
            for each in found
            for kind, others in {"add": self.expression, "alone": kept}.items()
            if kind == "add" or kept != self.expression
        ]

    def changes(self, condition: Condition) -> Iterator[Edit]:
        rest, offers = self._rest(condition), self.offers

        def edit(kind: str, new: Condition, offer: Condition | Term | None = None) -> Edit:
            return Edit(kind, new, e.conjunction(rest, new), new if offer is None else offer)

        if not offers.text:
            yield from (edit("drop", e.THING), edit("negate", offers.negated(condition, rest)))
            yield from (edit("widen", each) for each in offers.wider(condition, rest))
            yield from (edit("narrow", each) for each in dict.fromkeys(with_fewer_alternatives(condition)))
        if site := value_site(condition):
            for each in offers.other_values(site, rest, _VALUES):
                yield from (edit(kind, with_values(site, [each], kind == "or"), each) for kind in ("value", "or"))
        for other in offers.in_place_of(condition, _VALUES):
            yield from (edit("replace", other), edit("or", union_with_sets(condition, other), other))

    def with_limits(self, condition: Condition, least: str, most: str) -> Edit:
        if (threshold := threshold_of(condition)) is None:
            raise InputError("the condition has no number or date to change")
        new = threshold.changed(least, most)
        return Edit("threshold", new, e.conjunction(self._rest(condition), new), new)

    def _rest(self, condition: Condition) -> e.ClassExpression:
        if condition not in (own := e.conjuncts(self.expression)):
            raise InputError("the condition is none of those that the expression joins by `and`")
        return e.conjunction(*own - {condition})

    def told(self, edits: Sequence[Edit]) -> dict[str, Any]:
        """Without the offers that would leave nothing, or change nothing."""
        graph, positives = self.offers.graph, self.offers.positives
        wanted = list(dict.fromkeys([self.expression, *(each.expression for each in edits)]))
        listable = wanted if graph.is_local else list(filter(graph.can_list, wanted))
        counts = dict(zip(listable, graph.count(listable, _CAP), strict=True))
        edits = [each for each in edits if not _is_idle(each, counts, self.expression)]
        examples = [*positives, *self.negatives]
        covers = graph.covered([each.expression for each in edits], examples) if examples else [set[str]()] * len(edits)
        labels = graph.labels({name for each in edits for name in names_in(each.condition)})
        shown = [each.condition for each in edits]
        plain = Phrasing(self.offers.workspace, graph, labels, shown)

        rows = list(dict.fromkeys(map(_row, edits)))

        conditions = {each.offer for each in edits if not isinstance(each.offer, str | Literal)}
        alike = Counter(map(plain.condition, conditions))

        def said(offer: Condition | Term) -> str:
            if isinstance(offer, str | Literal):
                return plain.name(offer) if isinstance(offer, str) else shown_text(offer, labels)
            text = plain.condition(offer)
            return f"{text} ({plain.manchester(offer)})" if alike[text] > 1 else text

        def entry(edit: Edit, covered: set[str] | None) -> dict[str, Any]:
            count = counts.get(edit.expression, UNKNOWN)
            return {
                "kind": edit.kind,
                "row": rows.index(_row(edit)),
                "offer": said(edit.offer),
                "condition": None if edit.condition == e.THING else plain.manchester(edit.condition),
                "expression": plain.manchester(edit.expression),
                "count": None if count == UNKNOWN else count.number,
                "count_capped": count != UNKNOWN and not count.is_exact,
                "missed": None if covered is None else len(set(positives) - covered),
                "wrongly_covered": None if covered is None else len(covered.intersection(self.negatives)),
            }

        return {"edits": [entry(*each) for each in zip(edits, covers, strict=True)], "labels": labels}


def _row(edit: Edit) -> object:
    """The same for the ways of using one offer."""
    return edit.offer, edit.kind if edit.kind in ("drop", "negate", "widen", "narrow") else ""


def _is_idle(edit: Edit, counts: dict[e.ClassExpression, Count], expression: e.ClassExpression) -> bool:
    own, now = (counts.get(each, UNKNOWN).exact for each in (edit.expression, expression))
    if edit.kind in ("drop", "negate", "threshold"):
        return False
    return own == 0 or edit.expression == expression or (edit.kind == "or" and own is not None and own == now)
