"""What a source states of one thing, in both directions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dllearn.graph.namesakes import DESCRIPTIONS
from dllearn.graph.paths import having
from dllearn.graph.protocol import Count, Graph, Property
from dllearn.learning.language import Language
from dllearn.results.columns import property_text, shown_text, sort_key, term_text, titles_of
from dllearn.results.english import Phrasing
from dllearn.workspace.workspace import Workspace
from extractors.sources.filters import EVERYTHING
from extractors.typing.kinds import is_link
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import best_label, preferred_languages, readable
from reasoning.model.literals import tidied
from reasoning.model.structure import names_in, ordered
from reasoning.model.terms import Literal, Term, is_blank, term_order
from reasoning.syntax.prefixes import WELL_KNOWN

#: The predicates that describe a thing, the briefest first; and how much of that is shown.
_ABOUT = (*DESCRIPTIONS, WELL_KNOWN["skos"] + "definition", v.RDFS + "comment", WELL_KNOWN["dbo"] + "abstract")
_LONGEST = 400
#: How many values of one property are shown; and up to how many things that point at it are fetched at once.
_SHOWN, _FETCHED = 12, 200
#: How many conditions a thing is held against, and how many of its values are shown for each.
_CONDITIONS, _BEARING = 5, 3


def card_of(name: str, workspace: Workspace, graph: Graph) -> dict[str, Any]:
    languages = preferred_languages(workspace.task.language)
    own, inward = graph.links_from([name]), graph.links_to([name], _FETCHED)
    tuples, found = own.tuples.get(name, set()), defaultdict[Property, set[Term]](set)
    if not (tuples or inward.tuples or any(cut.predicate for cut in inward.cut)):
        raise InputError(workspace.terms.unknown(name))
    for p, o in tuples:
        is_shown = not isinstance(o, Literal) or o.language in languages
        if is_link(p) and p not in (*_ABOUT, *graph.settings.names) and is_shown:
            found[e.DataProperty(p) if isinstance(o, Literal) else e.ObjectProperty(p)].add(tidied(o))
    for subject, links in inward.tuples.items():
        for p in (p for p, _ in links if is_link(p)):
            found[e.inverse(e.ObjectProperty(p))].add(subject)
    counts = {prop: Count(len(values)) for prop, values in found.items()}
    hubs = [e.ObjectProperty(cut.predicate) for cut in inward.cut if cut.predicate and is_link(cut.predicate)]
    counts |= {e.inverse(each): Count(_FETCHED + 1, is_exact=False) for each in hubs}
    if hubs and graph.can_be_asked:
        pointing = [e.ObjectHasValue(each, name) for each in hubs]
        told = zip(hubs, graph.count(pointing), graph.members(pointing, [_SHOWN] * len(hubs)), strict=True)
        for role, count, some in told:
            counts[e.inverse(role)] = max(count, counts[e.inverse(role)], key=lambda each: each.number)
            found[e.inverse(role)] = set(some)
    for cut in sorted((cut for cut in (*own.cut, *inward.cut) if not (cut.incoming and cut.predicate)), key=str)[:2]:
        workspace.warn(f"some facts may be missing: {cut.reason}")
    shown = {prop: sorted(found[prop], key=term_order)[:_SHOWN] for prop in counts}
    classes = {o for p, o in tuples if p == v.TYPE and isinstance(o, str) and not (v.is_built_in(o) or is_blank(o))}
    parents = graph.parents(sorted(classes))
    classes = classes - set[str]().union(*parents.values()) or classes
    things = {each for values in shown.values() for each in values if isinstance(each, str)}
    labels = graph.labels({name, *classes, *things, *map(e.property_iri, shown)})
    phrasing = Phrasing(workspace, graph, labels)

    def condition(fact: e.ClassExpression) -> str | None:
        return (
            phrasing.manchester(fact)
            if Language().allows(fact) and not any(map(v.is_built_in, names_in(fact)))
            else None
        )

    def entry(prop: Property, title: str) -> dict[str, Any]:
        values = sorted(shown[prop], key=lambda each: sort_key(each, labels))
        return {
            "property": property_text(prop, phrasing),
            "title": title,
            "incoming": isinstance(prop, e.ObjectInverseOf),
            "count": counts[prop].number,
            "count_capped": not counts[prop].is_exact,
            "values": [
                {"term": term_text(each), "text": shown_text(each, labels), "condition": condition(having(prop, each))}
                for each in values
            ],
        }

    titles = dict(zip(shown, titles_of(list(shown), phrasing), strict=True))

    def rank(prop: Property) -> tuple[object, ...]:
        """Links say more than literals, many of which are identifiers."""
        is_incoming = isinstance(prop, e.ObjectInverseOf)
        return (
            is_incoming,
            isinstance(prop, e.DataProperty),
            -counts[prop].number * is_incoming,
            titles[prop].casefold(),
        )

    placed = sorted(classes, key=lambda each: (not parents[each], each not in labels, each))
    return {
        "term": name,
        "label": readable(name, labels),
        "description": _description(name, workspace),
        "classes": [
            {"term": each, "text": readable(each, labels), "condition": condition(e.Class(each))}
            for each in placed[:_SHOWN]
        ],
        "facts": [entry(prop, titles[prop]) for prop in sorted(shown, key=rank)],
        "labels": labels,
        "warnings": workspace.warnings,
    }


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


def _description(name: str, workspace: Workspace) -> str:
    """Whatever the task's filters say, since a preset drops long texts only to keep a fragment small."""
    languages = preferred_languages(workspace.task.language)
    filters = replace(EVERYTHING.narrowed(_ABOUT), languages=tuple(filter(None, languages)), is_essential=False)
    text = best_label(workspace.sources.raw.acquire([name], filters).tuples.get(name, ()), languages, _ABOUT) or ""
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1].rsplit(" ", 1)[0] + "…"
