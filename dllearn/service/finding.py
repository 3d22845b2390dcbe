"""The jobs that build a query: a step of the dialogue, the edits of its answer, and what is shown around it."""

import hashlib
import re
from collections.abc import Sequence
from typing import Any

import dllearn
from dllearn.editing.edits import Editor
from dllearn.editing.facets import facets_of, some_matches
from dllearn.editing.offers import Offers
from dllearn.editing.variants import threshold_of
from dllearn.explaining.bearing import bearing_on
from dllearn.explaining.card import card_of
from dllearn.problem.examples import UnknownExamplesError
from dllearn.problem.problem import Problem
from dllearn.results.columns import property_text, titles_of
from dllearn.results.english import Phrasing
from dllearn.results.owl import closed_world_note
from dllearn.service.jobs import Request, show_progress
from dllearn.task.loading import load_task
from dllearn.task.writing import yaml_of
from dllearn.workflows.retrieve import read_question
from dllearn.workspace.expressions import classes_named, read_expressions
from dllearn.workspace.workspace import open_workspace
from extractors.store.name_index import words
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model.labels import readable
from reasoning.model.structure import individuals_in, names_in, order, ordered
from reasoning.model.terms import is_writable, local_name

#: For how many names of a list that are not clear, others are suggested.
_ADVISED = 20
_HIDDEN = "the source is named without its folder, credentials and other settings. Complete it before you run the task"


@collector_paused()
def question(request: Request, skip_unknown: bool = False, **arguments: Any) -> object:
    task, left_out = request.task, list[str]()
    try:
        opened = dllearn.Dialogue(task, progress=show_progress, **arguments)
    except UnknownExamplesError as error:
        given, left_out = task.get("examples", {}), error.names
        gone = {form for name in left_out for form in (name, f"<{name}>")}
        examples = {
            side: [each for each in given.get(side, ()) if each not in gone] for side in ("positive", "negative")
        }
        if not skip_unknown or not (examples["positive"] or {"keep", "prefer"} & task.get("learner", {}).keys()):
            raise
        opened = dllearn.Dialogue(task | {"examples": given | examples}, progress=show_progress, **arguments)
    with opened as dialogue:
        turn = {key: getattr(dialogue, key) for key in ("question", "settled", "instances")}
        fields: dict[str, Any] = dialogue.result.to_dict() | turn | _conditions(dialogue) | {"left_out": left_out}
        return fields | _as_task(request, dialogue, fields["labels"])


def _conditions(dialogue: "dllearn.Dialogue") -> dict[str, Any]:
    """Of the best answer, and those that are dropped."""
    problem, best, labels = dialogue._problem, dialogue._best, dialogue.result.labels | dialogue.labels
    constraints, graph = problem.constraints, problem.graph
    own, dropped = ordered(e.conjuncts(best) - {e.THING}), ordered(constraints.dropped)
    labels |= graph.labels(set[str]().union(*map(names_in, dropped)) - labels.keys())
    phrasing = Phrasing(problem.workspace, graph, labels, [*own, *dropped])

    def entry(condition: e.ClassExpression) -> dict[str, Any]:
        return {"manchester": phrasing.manchester(condition), "english": phrasing.condition(condition)}

    def limits(condition: e.ClassExpression) -> dict[str, Any] | None:
        found = threshold_of(condition)
        return found and {key: getattr(found, key) for key in ("kind", "least", "most", "is_over", "is_under")}

    return {
        "conditions": [
            entry(each)
            | {"kept": each in constraints.kept, "threshold": limits(each), "things": sorted(individuals_in(each))}
            for each in own
        ],
        "dropped": list(map(entry, dropped)),
        "can_list": graph.is_local or graph.can_list(best),
        "numbered_rows": _numbered_rows(problem),
        "owl_note": closed_world_note(best),
        "labels": labels,
    }


def _numbered_rows(problem: Problem) -> dict[str, str]:
    """By example that is known only by its place in a table: a digest of its cells, to notice when it has moved."""
    triples, is_of_table = problem.knowledge.triples, problem.graph.sources.is_of_table
    rows = (each for each in problem.examples if is_of_table(each) and re.fullmatch("row[0-9]+", local_name(each)))
    cells = {row: repr(sorted(map(repr, triples.get(row, ())))).encode() for row in rows}
    return {row: hashlib.blake2s(own, digest_size=4).hexdigest() for row, own in cells.items()}


def _as_task(request: Request, dialogue: "dllearn.Dialogue", labels: dict[str, str]) -> dict[str, str | None]:
    own, result, is_private = request.setup.loaded.task.source, dialogue.result, request.setup.is_private
    sources = [_as_told(each, is_private) for each in own]
    note = None if sources == [_as_told(each, is_private=True) for each in own] else _HIDDEN
    if not result.search["repeatable"]:
        note = "; and ".join(filter(None, [note, "the clock ended the search, so another run may give another answer"]))
    task = load_task({**request.task, "source": sources}).task
    comment = f"Made with the Navigator. Its best answer: {result.best.manchester}"
    sides = result.examples["positive"], result.examples["negative"]
    written = yaml_of(task, dialogue._workspace.prefixes.shorten, *sides, labels, None, comment)
    return {"task": f"# Note: {note}.\n" * bool(note) + written, "task_note": note}


def _as_told(source: Any, is_private: bool) -> dict[str, Any]:
    """As a downloaded task names it: without credentials, proxies, or this machine's folders."""
    keys = source if isinstance(source, dict) else source.model_dump(exclude_unset=True)
    if is_private:
        return keys
    told = {key: keys[key] for key in ("type", "url", "graph") if keys.get(key)}
    return keys | {"path": source.path.name} if hasattr(source, "path") else told


def edits(
    request: Request,
    expression: str,
    condition: str | None = None,
    text: str = "",
    least: str = "",
    most: str = "",
    positive: Sequence[str] = (),
    negative: Sequence[str] = (),
) -> object:
    with open_workspace(load_task(request.task), show_progress) as workspace:
        terms, texts = workspace.terms, [expression, condition or "Thing", *workspace.task.learner.keep]
        terms.prefetch([*positive, *negative])
        positives, negatives = ([terms.iri(each) for each in side] for side in (positive, negative))
        classes = [name for each in texts for name in classes_named(each, terms)]
        (graph := workspace.graph([*positives, *negatives], classes)).require()
        if graph.known:
            graph = graph.given(graph.known.grown([*positives, *negatives]))
        whole, own, *kept = read_expressions(texts, terms, graph)
        editor = Editor(Offers(workspace, graph, positives, text.strip()), whole, negatives)
        if condition is None:
            found = editor.additions(e.conjunction(*kept))
        else:
            found = [editor.with_limits(own, least, most)] if least or most else list(editor.changes(own))
        return editor.told(found) | {"warnings": workspace.warnings}


def properties(request: Request, expression: str) -> object:
    with open_workspace(load_task(request.task), show_progress) as workspace:
        graph, parsed, _ = read_question(expression, (), workspace)
        shares = facets_of(some := some_matches(parsed, graph), graph).properties
        found = sorted(shares, key=lambda each: (-shares[each], order(each)))
        phrasing = Phrasing(workspace, graph, graph.labels(map(e.property_iri, found)))
        entries = [
            {"property": property_text(each, phrasing), "title": title, "share": round(shares[each], 4)}
            for each, title in zip(found, titles_of(found, phrasing), strict=True)
        ]
        return {"properties": entries, "looked_at": len(some), "warnings": workspace.warnings}


def describe(request: Request, term: str, expressions: Sequence[str] = ()) -> object:
    with open_workspace(load_task(request.task), show_progress) as workspace:
        if not is_writable(name := workspace.terms.resolve_known(term)):
            raise InputError(f"{term!r} is no IRI: it is relative, or holds a space or a quote")
        graph = workspace.graph([name], [each for text in expressions for each in classes_named(text, workspace.terms)])
        card = card_of(name, workspace, graph)
        graph = graph.given(graph.known.grown([name])) if graph.known else graph
        parsed = read_expressions(expressions, workspace.terms, graph) if expressions and graph.can_be_asked else []
        bearing = bearing_on(name, parsed, workspace, graph)
        return card | bearing | {"labels": card["labels"] | bearing["labels"]}


def resolve(request: Request, texts: list[str]) -> object:
    """A name that is unknown, or that several things have, gets the likeliest to choose from."""
    with open_workspace(load_task(request.task), show_progress) as workspace:
        terms, graph, found = workspace.terms, workspace.graph(), list[dict[str, Any]]()
        terms.prefetch(texts)
        for text in dict.fromkeys(texts):
            try:
                found.append(
                    {"text": text, "iri": terms.resolve(text, advise=False, is_individual=True), "matches": []}
                )
            except InputError:
                found.append({"text": text, "iri": None, "matches": []})
        names = terms.followed(each["iri"] for each in found if each["iri"] and is_writable(each["iri"]))
        inward = graph.links_to(
            sorted({*names.values()} - (known := graph.links_from(sorted(names.values())).tuples).keys()), 0
        )
        there = known.keys() | {cut.resource for cut in inward.cut if cut.predicate}
        for each in found:
            each["iri"] = name if (name := names.get(each["iri"])) in there else None
        for each in [each for each in found if not each["iri"]][:_ADVISED]:
            each["matches"] = graph.find(each["text"][:500], False, 5, terms.names)
            if len(same := [one for one in each["matches"] if words(one["label"]) == words(each["text"])]) == 1:
                each["iri"], each["matches"] = same[0]["iri"], []
        labels = graph.labels(each["iri"] for each in found if each["iri"])
        labelled = [each | {"label": each["iri"] and readable(each["iri"], labels)} for each in found]
        return {"terms": labelled, "labels": labels, "warnings": workspace.warnings}
