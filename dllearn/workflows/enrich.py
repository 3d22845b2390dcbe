"""`suggest` for every class."""

import os
import time
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from dllearn.graph.kept_open import kept_open, let_go
from dllearn.graph.opening import copied_if_graph
from dllearn.jobs.spreading import Crew, spread
from dllearn.jobs.travelling import crew_for
from dllearn.learning.ranking.merit import UNTOLD
from dllearn.results.files import check_ending, check_output, write_whole
from dllearn.suggesting.enrichment import Enrichment, as_entry, from_entry
from dllearn.suggesting.journal import Journal, journal_for, run_of
from dllearn.suggesting.review import with_statements
from dllearn.suggesting.suggestions import Suggestions, suggested_ontology
from dllearn.task.loading import Loaded, TaskLike, load_task
from dllearn.workflows.suggest import graph_for_class, suggest_for, too_few
from dllearn.workspace.progress import Progress, silent
from dllearn.workspace.workspace import open_workspace
from extractors.files.serializing import ending_of
from reasoning.errors import DllearnError, InputError, SourceError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v


def enrich(
    task: TaskLike = None,
    *,
    source: Any = None,
    branch: str | None = None,
    output: str | os.PathLike[str] | None = None,
    report: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Enrichment:
    """Suggest axioms for every class, or for `branch` and the classes below it.

    `output` gets the ontology of suggestions, and `report` an HTML page, by default beside it. With an `output`, a run
    that is interrupted goes on where it stopped when it is started again.
    """
    started, target = time.perf_counter(), None if output is None else Path(output)
    page = Path(report) if report is not None else None
    if target:
        check_output(target)
        page = page or target.with_name(target.name[: target.name.lower().rindex(ending_of(target))] + ".html")
    if page:
        check_ending(page, (".html", ".htm"))
    loaded = load_task(task, source, keys=keys)
    ends = None if loaded.task.max_seconds is None else time.time() + loaded.task.max_seconds
    crew = crew_for(loaded, Crew(workers, scheduler))
    with ExitStack() as stack:
        stack.callback(let_go)
        journal = stack.enter_context(journal_for(target, run_of(loaded.task))) if target else None
        # An rdflib graph is copied once, not once for each class.
        sent = loaded.with_sources(map(copied_if_graph, loaded.task.source)).with_full_paths()
        names, found, warnings = _classes(sent, branch, progress)
        if journal and journal.was_of_another_run:
            warnings.append(f"{journal.path} was of a run with other data or settings, so this one started afresh")
        resumed = {name: from_entry(journal.finished[name]) for name in names if journal and name in journal.finished}
        found |= {name: _reviewable(each, sent) for name, each in resumed.items()}
        if len(found) < len(names) and crew != Crew(1):
            let_go()  # The workers have their own copies.
        _work(sent, [name for name in names if name not in found], found, crew, journal, progress or silent, ends)
        classes = [found[name] for name in names]
        failed = [each for each in classes if each.verdict == "failed"]
        warnings += [f"<{each.term}> failed: {each.message}" for each in failed[:5]]
        if failed and journal:
            warnings.append(
                f"run it again to try just the {len(failed)} that failed; the rest are kept in {journal.path}"
            )
        seconds = {"total": round(time.perf_counter() - started, 3)}
        result = Enrichment(classes, len(resumed), str(page) if page else None, seconds, warnings)
        if target:
            write_whole(target, suggested_ontology(classes, target))
        if page:
            write_whole(page, result.to_html().encode())
        if journal and not failed:
            journal.path.unlink(missing_ok=True)
    return result


def _classes(
    loaded: Loaded, branch: str | None, progress: Progress | None
) -> tuple[list[str], dict[str, Suggestions], list[str]]:
    """All their names; the results for those without members, which need no work; and warnings."""
    (progress or silent)("Listing the classes")
    with open_workspace(kept_open(loaded), progress) as workspace:
        top = workspace.terms.resolve_known(branch, is_class=True) if branch else e.THING.iri
        graph = graph_for_class(top, workspace)
        classes = graph.classes(None if top == e.THING.iri else top)
        if not classes:
            raise InputError("the source has no classes")
        if workspace.sources.has_tables and not any(
            p == v.SUBCLASS_OF for own in graph.fragment(()).triples.values() for p, _ in own
        ):
            workspace.warn("a table is one class. To define the values of a column, set source.columns.NAME to class.")
        empty = [name for name, filled in classes.items() if not filled]
        labels = graph.labels(empty)
        found = {name: too_few(name, 0, {name: labels[name]} if name in labels else {}, workspace) for name in empty}
        return list(classes), found, list(workspace.warnings)


def _reviewable(found: Suggestions, loaded: Loaded) -> Suggestions:
    """A progress file may lack the statements that a review needs."""
    if found.statements or not (found.misfits or found.candidates):
        return found
    with open_workspace(kept_open(loaded)) as workspace:
        return with_statements(found, graph_for_class(found.term, workspace, is_listed=True))


def _suggest(loaded: Loaded, ends: float | None, name: str) -> dict[str, Any]:
    """The run `ends` by `time.time`. A class that it leaves no time for fails, so that the next run takes it up."""
    late = SourceError("the run's time was up before this class was done. Raise max_seconds.")
    if ends is not None:
        if (left := ends - time.time()) <= 0:
            raise late
        loaded = loaded._replace(task=loaded.task.model_copy(update={"max_seconds": left}))
    with open_workspace(kept_open(loaded)) as workspace:
        found = suggest_for(name, workspace, graph_for_class(name, workspace, is_listed=True), for_review=True)
        if workspace.sources.network.deadline.was_reached:
            raise late
        if any(each.precision_interval == list(UNTOLD) for each in found.solutions[:1]):
            raise SourceError(f"no definition could be counted: {found.warnings[0]}")
        return as_entry(found)


def _work(
    loaded: Loaded,
    names: list[str],
    found: dict[str, Suggestions],
    crew: Crew,
    journal: Journal | None,
    progress: Progress,
    ends: float | None,
) -> None:
    progress(f"Classes done: 0 of {len(names):,}")
    errors: list[DllearnError] = []
    with closing(spread(partial(_suggest, loaded, ends), names, crew)) as outcomes:
        for done, (number, outcome) in enumerate(outcomes, 1):
            name = names[number]
            if isinstance(outcome, DllearnError):
                errors.append(outcome)
                found[name] = Suggestions(name, 0, "failed", str(outcome))
            else:
                found[name] = from_entry(outcome)
                if journal:
                    journal.add(outcome)
            progress(f"Classes done: {done:,} of {len(names):,}" + (f", {len(errors)} failed" if errors else ""))
    if len(errors) == len(names) > 0 and not any(each.members for each in found.values()):
        raise (InputError if isinstance(errors[0], InputError) else SourceError)(f"every class failed: {errors[0]}")
