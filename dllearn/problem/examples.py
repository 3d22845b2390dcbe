"""The examples that a user gives: resolved to IRIs, and found in the source."""

from collections.abc import Sequence

from dllearn.graph.knowledge import Knowledge
from dllearn.task.draft import Place
from dllearn.task.examples import written_examples
from dllearn.task.term_files import Written
from dllearn.workspace.terms import UnknownTermError
from dllearn.workspace.workspace import Workspace
from extractors.http.network import BUDGETS
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import NothingThere
from extractors.sources.several import incoming_from
from extractors.typing.kinds import is_link
from reasoning.errors import InputError, SourceError
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_writable

#: By IRI: where it was written.
Given = dict[str, Place]


class RespeltError(InputError):
    """The source has some examples under another spelling, which the terms now resolve to."""


class UnknownExamplesError(InputError):
    """The source says nothing of some examples."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = list(names)


def given_examples(workspace: Workspace) -> tuple[Given, Given]:
    """The task's positives and negatives."""
    keys, noted = workspace.task.examples, list[str]()
    sides = [written_examples(getattr(keys, side), side, workspace.draft, noted) for side in ("positive", "negative")]
    for each in noted:
        workspace.warn(each)
    workspace.terms.prefetch(each.text for side in sides for each in side)
    resolved = [_resolved(side, workspace) for side in sides]
    targets = workspace.terms.followed(name for side in resolved for name in side)
    positives, negatives = ({targets[name]: place for name, place in side.items()} for side in resolved)
    if both := min(positives.keys() & negatives.keys(), default=None):
        replaced = negatives[both].label and not positives[both].label
        advice = ". The file's negatives still count when its positives are replaced." if replaced else ""
        name = workspace.prefixes.shorten(both)
        if moved := [each for each, target in targets.items() if target == both != each]:
            advice = f", since {workspace.prefixes.shorten(moved[0])} redirects to it{advice}"
        raise negatives[both].error(f"{name} is both a positive and a negative example{advice}")
    return positives, negatives


def _resolved(written: list[Written], workspace: Workspace) -> Given:
    found: Given = {}
    for text, place, may_be_title in written:
        with place.blamed():
            try:
                found.setdefault(workspace.terms.resolve(text), place)
            except UnknownTermError as error:
                if not may_be_title:
                    raise
                reason = str(error).removesuffix(" Write an IRI or a CURIE.")
                workspace.warn(f"{place.label}: this line is taken for a title, since {reason}")
    return found


def check_known(examples: Given, knowledge: Knowledge, workspace: Workspace) -> None:
    """Every example has to occur in the source. Filters and depth may hide its triples, so the source is asked."""
    raw, names, shorten = workspace.sources.raw, workspace.terms.names, workspace.prefixes.shorten
    if not (silent := [name for name in examples if not knowledge.triples.get(name)]):
        return
    found = raw.acquire(silent, EVERYTHING)
    silent = [name for name in silent if not found.tuples.get(name)]
    reasons = {cut.resource: cut.reason for cut in found.cut}
    linked = {cut.resource for cut in incoming_from(raw, silent, EVERYTHING, 0).cut if cut.predicate}
    if missing := [name for name in silent if name not in linked]:
        name, reason = missing[0], reasons.get(missing[0])
        if reason in BUDGETS:
            raise SourceError(f"{reason} before the examples were fetched. Raise {BUDGETS[reason]}.")
        if reason and is_writable(name) and not isinstance(reason, NothingThere):
            raise SourceError(f"{shorten(name)} cannot be fetched: {reason}")
        if names.respell(missing):
            raise RespeltError(f"{names.where} spells {shorten(name)} otherwise")
        advice = f" {workspace.terms.suggesting(meant)}" if (meant := names.likely_meant(name)) else ""
        if len(missing) == len(examples) and not meant and workspace.sources.named_graph:
            advice = " Is the graph's name right?"
        others = f" Nor are there any about {len(missing) - 1} more of the examples." if missing[1:] else ""
        why = f" ({reason})" if reason else ""
        error = examples[name].error(f"no triples about {shorten(name)} in {names.where}{why}.{advice}{others}")
        raise UnknownExamplesError(str(error), missing)
    if silent and not knowledge.settings.looks_back:
        some = ", ".join(map(shorten, silent[:3])) + " and more" * bool(silent[3:])
        workspace.warn(
            f"examples that are linked to, but have no triples of their own: {some}. "
            "Only `inverse` could describe them, and this task leaves it out."
        )


def check_individuals(positives: Given, knowledge: Knowledge, workspace: Workspace) -> None:
    """Classes can be examples if the data says something of them. If it does not, their members were meant."""

    def is_bare_class(name: str) -> bool:
        tuples = knowledge.triples.get(name, ())
        return not any(is_link(p) or (p == v.TYPE and o not in v.SCHEMA_TYPES) for p, o in tuples)

    if knowledge.settings.preset.all_are_individuals or not all(map(is_bare_class, positives)) or not positives:
        return
    cuts = incoming_from(workspace.sources.raw, list(positives), EVERYTHING, 0).cut
    classes = {cut.resource for cut in cuts if cut.predicate in (v.TYPE, v.SUBCLASS_OF)}
    classes |= positives.keys() & knowledge.typed.ontology.classes
    if classes >= positives.keys() and not any(cut.predicate and is_link(cut.predicate) for cut in cuts):
        name = workspace.prefixes.shorten(first := next(iter(positives)))
        raise positives[first].error(
            f"{name} is a class, and an example has to be an individual. "
            f"Try `dllearn suggest {name}`, which describes its members."
        )
