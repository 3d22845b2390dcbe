"""What accepting each suggestion would change, in the forms that are exported. A page only joins the accepted ones."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dllearn.graph.protocol import Graph
from dllearn.results.owl import closed_world_note, stand_alone
from dllearn.suggesting.suggestions import Suggestions, axiom_of
from extractors.fragment.presets import INSTANCE_OF, SUBJECT
from extractors.fragment.rules import Rewritten, originals
from extractors.sources.filters import EVERYTHING
from reasoning.errors import SourceError
from reasoning.model import vocabulary as v
from reasoning.model.labels import readable
from reasoning.model.structure import names_in
from reasoning.model.terms import Literal, Term, Tuple, category_name, is_blank, is_writable, term_order
from reasoning.syntax.functional.reader import parse_expression
from reasoning.syntax.prefixes import WELL_KNOWN
from reasoning.syntax.rdf.turtle import literal_text

#: How many misfits, and candidates, of one class can be reviewed; and how many members show how membership is stated.
REVIEWED, _MODELS = 1000, 20


def with_statements(found: Suggestions, graph: Graph) -> Suggestions:
    """With the triples that make its misfits members, and the one that would make a candidate a member."""
    if not (found.misfits or found.candidates):
        return found
    misfits, models = found.misfits[:REVIEWED], found.examples.get("positive", [])[:_MODELS]
    source = Rewritten(graph.sources.raw, graph.settings.rules)
    filters = replace(source.before_rules(EVERYTHING.narrowed([v.TYPE])), is_essential=False)
    try:
        told = graph.sources.raw.acquire(sorted(filter(is_writable, {*misfits, *models})), filters)
    except SourceError as error:
        graph.sources.warn(f"the source did not say what makes the misfits members: {error}")
        return found
    read = {name: {pair: source.plain(pair) for pair in tuples} for name, tuples in told.tuples.items()}
    classes = {o for own in read.values() for p, o in own.values() if p == v.TYPE and isinstance(o, str)}
    inside = graph.at_or_below(found.term, named := {each for each in classes if not is_blank(each)})

    parents = sorted(each for each in graph.parents([found.term])[found.term] if not v.is_built_in(each))
    above = {
        each: graph.at_or_below(each, named) - inside
        for each in parents
        if each not in graph.at_or_below(found.term, {each})
    }

    def stating(name: str, wanted: set[str]) -> list[Tuple]:
        own = (pair for pair, (p, o) in read.get(name, {}).items() if p == v.TYPE and o in wanted)
        return sorted(own, key=lambda pair: (pair[0], term_order(pair[1])))

    usual = Counter(pair for name in models for pair in stating(name, {found.term}))
    spellings = originals(v.TYPE, graph.settings.rules)
    likely = [SUBJECT] * bool(category_name(found.term)) + [INSTANCE_OF]
    typing = next((each for each in likely if each in spellings), v.TYPE)
    predicate, value = max(usual, key=usual.__getitem__, default=(typing, found.term))
    stated = {name: [[p, _text(o)] for p, o in stating(name, inside)] for name in misfits}
    statements = {
        "misfits": stated,
        "lost": {
            name: own for name in misfits if stated[name] and (own := [p for p in above if not stating(name, above[p])])
        },
        "inferred": graph.kept_in_by_axioms(found.term, misfits),
        "member": [predicate, _text(value)],
        "graph": graph.sources.named_graph,
    }
    others = {o for own in stated.values() for _, o in own if is_writable(o)} - found.labels.keys()
    return replace(found, statements=statements, labels=found.labels | graph.labels({*others, *above}))


def _text(term: Term) -> str:
    return literal_text(term) if isinstance(term, Literal) else term


def review_of(found: Suggestions) -> dict[str, Any]:
    """`axioms`, `misfits` and `candidates`, each a list in the order of the suggestions. An item has an `id`, and what
    is exported for it: `owl` in functional syntax; triples to `delete` or `insert`, with `quick` statements for
    Wikidata; and a `note` that is to stand beside it.
    """
    statements = found.statements or {}
    graph = statements.get("graph")

    def change(kind: str, name: str, pairs: Sequence[Sequence[str]]) -> dict[str, Any]:
        pairs = [(p, o) for p, o in pairs if is_writable(name) and is_writable(p) and (o[:1] == '"' or is_writable(o))]
        triples = [f"<{name}> <{p}> {o if o[:1] == chr(34) else f'<{o}>'} ." for p, o in pairs]
        quick = [_quick(name, p, o) for p, o in pairs]
        item: dict[str, Any] = {"id": _short(f"{kind} {found.term} {name}")}
        item[kind] = [f"GRAPH <{graph}> {{ {each} }}" for each in triples] if graph and is_writable(graph) else triples
        if quick and all(quick):
            item["quick"] = ["-" * (kind == "delete") + each for each in quick]
        if note := _note(found, name, pairs, is_leaving=kind == "delete"):
            item["note"] = note
        return item

    def axiom(number: int) -> dict[str, Any]:
        each = found.solutions[number]
        names = {found.term, *names_in(expression := parse_expression(each.functional))} & found.labels.keys()
        text = stand_alone(
            [axiom_of(found, each)], {name: found.labels[name] for name in names}, Path("a.ofn")
        ).decode()
        head, _, body = text.partition("Ontology(")
        item: dict[str, Any] = {"id": _short(f"{each.axiom} {found.term} {each.functional}"), "prefixes": _lines(head)}
        item |= {"owl": _lines(body.rstrip().removesuffix(")")), "defines": each.axiom == "EquivalentTo" and found.term}
        return item | ({"note": f'"{each.english}": {note}'} if (note := closed_world_note(expression)) else {})

    member = [statements["member"]] if statements else []
    return {
        "axioms": list(map(axiom, range(len(found.solutions)))),
        "misfits": [change("delete", n, statements.get("misfits", {}).get(n, ())) for n in found.misfits[:REVIEWED]],
        "candidates": [change("insert", name, member) for name in found.candidates[:REVIEWED]],
    }


def _note(found: Suggestions, name: str, pairs: Sequence[Sequence[str]], is_leaving: bool) -> str:
    """Where the change does more than its plain meaning, or less."""
    statements, said = found.statements or {}, partial(readable, labels=found.labels)
    label, own = said(name), said(found.term)
    if not pairs:
        is_told = name in statements.get("misfits", ())
        return (
            f"no triple states that {label} is in {own}, so none can be deleted"
            if is_told
            else f"no change can be written for {label}"
        )
    if not is_leaving:
        clash = f"{label} is in a class that is disjoint with {own}, so the ontology becomes inconsistent"
        return clash * (name in found.disjoint_candidates)
    below = [o for _, o in pairs if o != statements["member"][1] and o[:1] != '"']
    others = " and ".join(map(said, [*below, *statements["lost"].get(name, ())]))
    notes = [f"{label} also leaves {others}"] * bool(others)
    return "; and ".join(
        notes + [f"by the ontology's axioms, {label} may still be in {own}"] * (name in statements["inferred"])
    )


def _short(text: str) -> str:
    """It stands in an address, and stays the same as long as the suggestion does."""
    return hashlib.blake2s(text.encode(errors="replace"), digest_size=6).hexdigest()


def _lines(text: str) -> list[str]:
    """A line break inside a literal stays within its axiom."""
    return [each.strip() for each in re.findall(r'(?:"(?:[^"\\]|\\.)*"|[^"\n])+', text, re.S) if each.strip()]


def _quick(subject: str, predicate: str, value: str) -> str:
    """A line of QuickStatements, version 1. Nothing unless all three are Wikidata's."""
    spaces = WELL_KNOWN["wd"], WELL_KNOWN["wdt"], WELL_KNOWN["wd"]
    line = "\t".join(map(str.removeprefix, (subject, predicate, value), spaces))
    return line if re.fullmatch(r"Q[0-9]+\tP[0-9]+\tQ[0-9]+", line) else ""
