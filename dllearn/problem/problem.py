"""Posing a task's problem: its examples found, checked and completed, and the knowledge around them fetched."""

import time
from dataclasses import dataclass

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sparql import WholeSource
from dllearn.learning.problem import Language, Problem
from dllearn.problem.negatives import draw_near_misses, examples_of_class
from dllearn.problem.start_class import start_class, with_start_class
from dllearn.task.draft import Place
from dllearn.task.examples import written_examples
from dllearn.task.term_files import Written
from dllearn.workspace.terms import UnknownTermError
from dllearn.workspace.workspace import Workspace
from extractors.fragment.fetcher import FULL
from extractors.http.network import SPENT
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import name_of
from extractors.sources.several import incoming_from
from reasoning.errors import InputError, SourceError
from reasoning.model.names import NameSet
from reasoning.model.terms import is_writable


@dataclass
class Posed:
    workspace: Workspace
    positives: list[str]
    negatives: list[str]
    knowledge: Knowledge
    whole_source: WholeSource
    #: Whether the negatives are a sample of the source, not known to be outside.
    drawn: bool = False
    #: The class whose members are the positives.
    described: str | None = None
    extract_seconds: float = 0.0

    def problem(self) -> Problem:
        workspace, keys, world = self.workspace, self.workspace.task.learner, self.knowledge.world
        ontology, shorten = world.ontology, workspace.prefixes.shorten
        known = ontology.classes_and_properties()
        ignored = workspace.names("learner", "ignore", known)
        if unknown := sorted(ignored.iris - known - ontology.individuals):
            workspace.warn(
                f"learner.ignore names what is not in the {'fragment' if world.coverage else 'source'}: "
                f"{', '.join(map(shorten, unknown))}"
            )
        if self.described:
            ignored |= NameSet(frozenset(world.schema.classes.descendants(self.described)))
        positives = {world.facts.index[name]: name for name in self.positives}
        for name in self.negatives:
            if (twin := positives.get(world.facts.index[name])) and not self.drawn:
                raise workspace.draft.place("examples").error(
                    f"the positive {shorten(twin)} and the negative {shorten(name)} are the same by owl:sameAs"
                )
        measure = "balanced_accuracy" if self.drawn and "measure" not in keys.model_fields_set else keys.measure
        language = Language(frozenset(keys.constructors), ignored, keys.max_nesting)
        start = start_class(self.knowledge, self.positives, ignored)
        return Problem(
            world, tuple(self.positives), tuple(self.negatives), language, start, keys.noise, measure, self.drawn
        )


class _RespeltError(InputError):
    """The source has some examples under another spelling, which the terms now resolve to."""


def pose(workspace: Workspace, need_negatives: bool = True) -> Posed:
    try:
        return _pose(workspace, need_negatives)
    except _RespeltError:
        return _pose(workspace, need_negatives)


def _pose(workspace: Workspace, need_negatives: bool) -> Posed:
    started, keys, draft = time.perf_counter(), workspace.task.examples, workspace.draft
    noted: list[str] = []
    sides = [written_examples(getattr(keys, side), side, draft, noted) for side in ("positive", "negative")]
    for each in noted:
        workspace.warn(each)
    workspace.terms.prefetch(each.text for side in sides for each in side)
    positives, negatives = (resolved(side, workspace) for side in sides)
    if bool(positives) == bool(keys.of_class) and (positives or need_negatives or not workspace.uses_whole):
        problem = (
            "give either examples.positive or examples.of_class, not both"
            if positives
            else "there are no positive examples. Give examples.positive (--pos)."
        )
        raise draft.place("examples", "positive").error(problem)
    if both := sorted(positives.keys() & negatives.keys()):
        replaced = negatives[both[0]].label and not positives[both[0]].label
        advice = ". The file's negatives still count when its positives are replaced." if replaced else ""
        raise negatives[both[0]].error(
            f"{workspace.prefixes.shorten(both[0])} is both a positive and a negative example{advice}"
        )
    given = positives | negatives
    workspace.choose_preset_by(given)
    if keys.of_class:
        with draft.place("examples", "of_class").blamed():
            workspace.expect_classes([workspace.terms.resolve_known(keys.of_class)])
    source, described = WholeSource.of(workspace, given), None
    whole = source.whole
    chosen, others = list(positives), list(negatives)
    if keys.of_class:
        with draft.place("examples", "of_class").blamed():
            described = workspace.terms.resolve_known(keys.of_class)
            chosen, outside = examples_of_class(described, source)
        chosen, others = [each for each in chosen if each not in negatives], others or outside
        if not chosen or not others:
            lacking = "members that are not negative examples" if not chosen else "non-members to compare with"
            raise draft.place("examples", "of_class").error(f"the source has no {lacking}")
    drawn = need_negatives and not others and not described
    if drawn:
        around = whole or Knowledge.around(workspace, chosen)
        check_known(given, around)
        others = draw_near_misses(chosen, around, source)
    knowledge = whole if whole and workspace.uses_whole else Knowledge.around(workspace, chosen + others)
    if not drawn:
        check_known(given, knowledge)
    if need_negatives and (unseen := _unseen(chosen + others, knowledge)):
        if not drawn or unseen & set(chosen) or unseen >= set(others):
            name = workspace.prefixes.shorten(min(unseen))
            raise draft.place("fragment").error(
                f"the budgets leave no room for the example {name}. Raise fragment.max_triples or max_requests."
            )
        others = [each for each in others if each not in unseen]
    if need_negatives:
        knowledge = with_start_class(knowledge)
    source.schema.fragment = knowledge
    return Posed(workspace, chosen, others, knowledge, source, drawn, described, time.perf_counter() - started)


def _unseen(examples: list[str], knowledge: Knowledge) -> set[str]:
    """Nothing is known of these, so every answer would seem to exclude them."""
    cuts = knowledge.extraction.gathered.cut if knowledge.extraction else ()
    lost = {cut.resource for cut in cuts if cut.reason in (FULL, SPENT) and cut.predicate is None and not cut.incoming}
    return lost.intersection(examples)


def resolved(written: list[Written], workspace: Workspace) -> dict[str, Place]:
    found: dict[str, Place] = {}
    for text, place, may_be_title in written:
        with place.blamed():
            try:
                found.setdefault(workspace.terms.resolve(text), place)
            except UnknownTermError as error:
                if not may_be_title:
                    raise
                workspace.warn(
                    f"{place.label}: this line is taken for a title, since {error}".removesuffix(
                        " Write an IRI or a CURIE."
                    )
                )
    return found


def check_known(examples: dict[str, Place], knowledge: Knowledge) -> None:
    """Every example has to occur in the source. Filters and depth may hide its triples, so the source is asked."""
    workspace, shorten = knowledge.workspace, knowledge.workspace.prefixes.shorten
    silent = [name for name in examples if not knowledge.graph.get(name)]
    if not silent:
        return
    found = workspace.raw.acquire(silent, EVERYTHING)
    silent = [name for name in silent if not found.tuples.get(name)]
    reasons = {cut.resource: cut.reason for cut in found.cut}
    linked = {cut.resource for cut in incoming_from(workspace.raw, silent, EVERYTHING, 0).cut if cut.predicate}
    if missing := [name for name in silent if name not in linked]:
        name, reason = missing[0], reasons.get(missing[0])
        if reason == SPENT:
            raise SourceError(f"{SPENT} before the examples were fetched. Raise fragment.max_requests.")
        if (
            reason
            and is_writable(name)
            and not reason.startswith(("its link is dead", "its server gives only", "its document says"))
        ):
            raise SourceError(f"{shorten(name)} cannot be fetched: {reason}")
        if workspace.terms.respell(missing):
            raise _RespeltError(f"{name_of(workspace.raw)} spells {shorten(name)} otherwise")
        meant = workspace.terms.likely_meant(name)
        advice = f" Did you mean {shorten(meant)}?" if meant else ""
        if len(missing) == len(examples) and not meant and getattr(workspace.task.source[0], "graph", None):
            advice = " Is the graph's name right?"
        others = f" Nor are there any about {len(missing) - 1} more of the examples." if missing[1:] else ""
        raise examples[name].error(
            f"no triples about {shorten(name)} in "
            f"{name_of(workspace.raw)}{f' ({reason})' if reason else ''}.{advice}{others}"
        )
    if silent:
        workspace.warn(
            "examples that are linked to, but have no triples of their own: "
            f"{', '.join(map(shorten, silent[:3]))}{' and more' if silent[3:] else ''}"
        )
