"""What a source states of one thing, in both directions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dllearn.explaining.stated_axioms import facts_and_axioms
from dllearn.graph.namesakes import DESCRIPTIONS
from dllearn.graph.paths import having
from dllearn.graph.protocol import Count, Graph, Property
from dllearn.learning.language import Language
from dllearn.results.columns import property_text, sort_key, term_text, texts_of, titles_of
from dllearn.results.english import Phrasing
from dllearn.workspace.workspace import Workspace
from extractors.sources.filters import EVERYTHING
from extractors.typing.kinds import is_link
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import best_label, preferred_languages, printable, readable
from reasoning.model.literals import tidied
from reasoning.model.ontology import Ontology
from reasoning.model.signature import signature
from reasoning.model.structure import names_in
from reasoning.model.terms import Literal, Term, Tuples, is_blank, term_order
from reasoning.syntax.english.axioms import axiom_sentence
from reasoning.syntax.prefixes import WELL_KNOWN

#: The predicates that describe a thing, the briefest first; and how much of that is shown.
_ABOUT = (*DESCRIPTIONS, WELL_KNOWN["skos"] + "definition", v.RDFS + "comment", WELL_KNOWN["dbo"] + "abstract")
_LONGEST = 400
#: How many values of one property are shown; and up to how many things that point at it are fetched at once.
_SHOWN, _FETCHED = 12, 200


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
    for prop, value in _inferred(name, graph):
        found[prop].add(value)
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
        texts = texts_of(values, phrasing)
        return {
            "property": property_text(prop, phrasing),
            "title": title,
            "incoming": isinstance(prop, e.ObjectInverseOf),
            "count": counts[prop].number,
            "count_capped": not counts[prop].is_exact,
            "values": [
                {"term": term_text(each), "text": texts[each], "condition": condition(having(prop, each))}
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

    is_used = any(p in (v.TYPE, v.SUBCLASS_OF) for links in inward.tuples.values() for p, _ in links)
    is_used |= any(cut.predicate in (v.TYPE, v.SUBCLASS_OF) for cut in inward.cut)
    is_class = is_used or any(p in v.CLASS_AXIOMS or (p == v.TYPE and o in v.CLASS_TYPES) for p, o in tuples)
    as_class = _as_class(name, own.tuples, workspace, graph) if is_class else None
    labels |= as_class.pop("labels") if as_class else {}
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
        "as_class": as_class,
        "labels": labels,
        "warnings": workspace.warnings,
    }


def _inferred(name: str, graph: Graph) -> Iterator[tuple[Property, Term]]:
    """Of a graph in memory at the `owl` level: its own values, but for those that only repeat a subproperty's."""
    if not (graph.known and graph.uses_whole and graph.settings.plan.owl and name in graph.known.world.facts.index):
        return
    world = graph.known.world
    node, above = world.facts.numbers([name]), world.schema.properties.ancestors
    held: set[tuple[Property, Term]] = {
        (role, world.facts.names[end]) for role, _, ends in world.outgoing.by_label(node) for end in ends.tolist()
    }
    held |= {
        (prop, world.literal(prop.iri, end)) for prop, _, ends in world.data.by_label(node) for end in ends.tolist()
    }
    named = {(e.property_iri(prop), value) for prop, value in held}
    implied = {(wider, value) for own, value in named for wider in above(own) if own not in above(wider)}
    stated = {(p, world.facts.index.get(str(o))) for p, o in graph.known.triples.get(name, ())}
    for prop, value in held:
        iri, is_shown = e.property_iri(prop), not isinstance(value, Literal) or not value.language
        is_alias = isinstance(value, str) and (iri, world.facts.index[value]) in stated
        if is_shown and not is_alias and (iri, value) not in implied and iri not in (*_ABOUT, *graph.settings.names):
            yield prop, value


def _as_class(name: str, stated: Tuples, workspace: Workspace, graph: Graph) -> dict[str, Any]:
    """Its `axioms` as sentences, and some of its `members`."""
    triples = [
        (s, p, o) for s in sorted(stated) for p, o in sorted(stated[s], key=str) if is_blank(s) or p in v.CLASS_AXIOMS
    ]
    axioms = facts_and_axioms(triples, graph.known.typed.ontology if graph.known else Ontology())[1][: 2 * _SHOWN]
    (count,) = graph.count([e.Class(name)])
    members = graph.members([e.Class(name)], [_SHOWN])[0] if graph.can_be_asked else []
    labels = graph.labels({*members, *(each.iri for axiom in axioms for each in signature(axiom))})
    words = Phrasing(workspace, graph, labels).words
    return {
        "axioms": [printable(text) for each in axioms if (text := axiom_sentence(each, words))],
        "members": [{"term": each, "text": readable(each, labels)} for each in members],
        "count": count.number,
        "count_capped": not count.is_exact,
        "labels": labels,
    }


def _description(name: str, workspace: Workspace) -> str:
    """Whatever the task's filters say, since a preset drops long texts only to keep a fragment small."""
    languages = preferred_languages(workspace.task.language)
    filters = replace(EVERYTHING.narrowed(_ABOUT), languages=tuple(filter(None, languages)), is_essential=False)
    text = best_label(workspace.sources.raw.acquire([name], filters).tuples.get(name, ()), languages, _ABOUT) or ""
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1].rsplit(" ", 1)[0] + "…"
