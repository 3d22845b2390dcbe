"""The facts of a thing that bear on some expressions, for a person who has to say whether they mean it."""

from collections.abc import Sequence
from typing import Any

from dllearn.graph.protocol import Graph, Property
from dllearn.results.columns import property_text, shown_text, term_text, titles_of
from dllearn.results.english import Phrasing
from dllearn.workspace.workspace import Workspace
from reasoning.model import expressions as e
from reasoning.model.structure import names_in, ordered
from reasoning.model.terms import Term

#: How many conditions a thing is held against; how many of its values are shown for each, and how many are fetched.
_CONDITIONS, _BEARING, _FETCHED = 5, 3, 200


def bearing_on(
    name: str, expressions: Sequence[e.ClassExpression], workspace: Workspace, graph: Graph
) -> dict[str, Any]:
    """Whether it `fits` each expression; and their first `conditions`, each with the values that decide it."""
    if not expressions:
        return {"fits": [], "conditions": [], "labels": {}}
    conditions = list(dict.fromkeys(part for each in expressions for part in ordered(e.conjuncts(each) - {e.THING})))
    told = graph.covered([*expressions, *conditions[:_CONDITIONS]], [name])
    holds = {
        each: bool(own) for each, own in zip(conditions, told[len(expressions) :], strict=False) if own is not None
    }
    deciding: dict[e.ClassExpression, tuple[Property, list[Term]]] = {}
    for each in holds:
        part = each.operand if isinstance(each, e.ObjectComplementOf) else each
        prop, is_met = getattr(part, "property", None), holds[each] == (part is each)
        if prop and is_met and isinstance(part, e.ObjectSomeValuesFrom | e.ObjectMinCardinality):
            witnesses = e.conjunction(e.ObjectHasValue(e.inverse(prop), name), part.filler)
            deciding[each] = prop, list(graph.members([witnesses], [_BEARING])[0])
        elif prop and not (is_met and isinstance(part, e.ObjectHasValue | e.DataHasValue)):
            deciding[each] = prop, graph.values([name], prop, _FETCHED, warns=False)[name]
    things = {value for _, own in deciding.values() for value in own[:_BEARING] if isinstance(value, str)}
    labels = graph.labels(things.union(*map(names_in, holds)))
    phrasing = Phrasing(workspace, graph, labels, list(holds))

    def entry(condition: e.ClassExpression) -> dict[str, Any]:
        prop, own = deciding.get(condition, (None, []))
        is_untold = not own and isinstance(prop, e.ObjectInverseOf)  # It may be a hub.
        link = prop or getattr(condition, "property", None)
        return {
            "english": phrasing.condition(condition),
            "holds": holds[condition],
            "property": link and property_text(link, phrasing),
            "title": None if is_untold else prop and titles_of([prop], phrasing)[0],
            "values": [{"term": term_text(each), "text": shown_text(each, labels)} for each in own[:_BEARING]],
            "count": len(own),
        }

    fits = [None if each is None else bool(each) for each in told[: len(expressions)]]
    return {"fits": fits, "conditions": list(map(entry, holds)), "labels": labels}
