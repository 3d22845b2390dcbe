"""Extract the fragment around some examples, as OWL 2 DL."""

import os
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dllearn.problem.from_task import problem_of
from dllearn.problem.problem import Problem
from dllearn.results.files import check_output, write_whole
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import open_workspace
from extractors.files.serializing import ending_of, is_valid_iri, ontology_triples, serialize
from extractors.http.deadline import ASKING
from reasoning.datatype_map import stand_in
from reasoning.model.document import document_of
from reasoning.profile import conforming

if TYPE_CHECKING:
    import rdflib


class Fragment(Saved):
    """What `extract` gives. `individuals`, `triples`, `requests` and `cut` are those of a result's `fragment`."""

    def __init__(self, problem: Problem, keep_datatypes: bool) -> None:
        workspace, knowledge = problem.workspace, problem.knowledge
        self._ontology, self._prefixes = knowledge.typed.ontology, workspace.prefixes
        summary, shorten = knowledge.summary(), workspace.prefixes.shorten
        checked = conforming(self._ontology, is_valid_iri, keep_datatypes)
        self._axioms = checked.axioms
        self.individuals: int = summary["individuals"]
        self.triples: int = summary["triples"]
        self.requests: int = summary["requests"]
        self.cut: list[dict[str, Any]] = summary["cut"]
        self.warnings: list[str] = workspace.warnings + knowledge.warnings()
        self.warnings += checked.warnings()
        if changes := [
            f"{n} {shorten(kind)} as {shorten(stand_in(kind))}" for kind, n in sorted(checked.rewritten.items())
        ]:
            self.warnings.append(
                f"OWL 2 DL has no such literals, so a file gets {', '.join(changes)}; "
                "`keep_datatypes` (--keep-datatypes) keeps them"
            )
        self._seconds = round(time.perf_counter() - workspace.started, 3)

    def write(self, path: str | os.PathLike[str]) -> None:
        """The ending names the format: .ttl, .owl, .nt, .jsonld, .ofn and others, each also with .gz."""
        write_whole(Path(path), serialize(document_of(self._axioms, self._prefixes.own), Path(path)))

    def to_graph(self) -> "rdflib.Graph":
        """The triples that `write` writes, but with every literal's datatype kept."""
        from extractors.sources.rdflib_graph import to_graph

        axioms = conforming(self._ontology, is_valid_iri, keep_datatypes=True).axioms
        return to_graph(ontology_triples(document_of(axioms, {})), self._prefixes.namespaces)

    def to_dict(self) -> dict[str, Any]:
        fragment = {key: getattr(self, key) for key in ("individuals", "triples", "requests", "cut")}
        return {"fragment": fragment, "seconds": {"total": self._seconds}, "warnings": self.warnings}

    def __repr__(self) -> str:
        return f"<Fragment: {self.individuals} individuals, {self.triples} triples>"


def extract(
    task: TaskLike = None,
    *,
    source: Any = None,
    positive: Any = None,
    negative: Any = None,
    output: str | os.PathLike[str] | None = None,
    keep_datatypes: bool = False,
    progress: Progress | None = None,
    **keys: Any,
) -> Fragment:
    """Fetch the fragment around a task's examples, and with `output` write it. The task is given as for `learn`.

    OWL 2 DL has no literals of xsd:date or of a custom datatype; a file gets xsd:dateTime and strings in their place,
    unless `keep_datatypes` is set, or a source is a table: its triples are there for the exported query to run on.
    """
    if output is not None:
        ending_of(Path(output))
        check_output(Path(output))
    with open_workspace(load_task(task, source, positive, negative, keys), progress, ASKING) as workspace:
        fragment = Fragment(problem_of(workspace, "extract"), keep_datatypes or workspace.sources.has_tables)
    if output is not None:
        fragment.write(output)
    return fragment
