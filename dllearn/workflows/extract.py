"""Extract the fragment around some examples, as OWL 2 DL."""

import os
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dllearn.files import check_output, write_whole
from dllearn.knowledge import Knowledge
from dllearn.posing import pose
from dllearn.progress import Progress
from dllearn.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace import Workspace
from extractors.serializing import ending_of, is_valid_iri, ontology_triples, serialize
from reasoning.profile import conforming

if TYPE_CHECKING:
    import rdflib


class Fragment(Saved):
    """What `extract` gives. `individuals`, `triples`, `requests` and `cut` are those of a result's `fragment`."""

    def __init__(self, knowledge: Knowledge) -> None:
        workspace, summary = knowledge.workspace, knowledge.summary()
        checked = conforming(knowledge.typed.ontology, is_valid_iri)
        self._axioms, self._prefixes = checked.axioms, workspace.prefixes.namespaces
        self.individuals: int = summary["individuals"]
        self.triples: int = summary["triples"]
        self.requests: int = summary["requests"]
        self.cut: list[dict[str, Any]] = summary["cut"]
        left_out = [
            f"axioms left out of OWL 2 DL because {why}: {number}" for why, number in sorted(checked.left_out.items())
        ]
        self.warnings: list[str] = workspace.warnings + knowledge.warnings() + left_out
        self._seconds = round(time.perf_counter() - workspace.started, 3)

    def write(self, path: str | os.PathLike[str]) -> None:
        """The ending names the format: .ttl, .owl, .nt, .jsonld, .ofn and others, each also with .gz."""
        write_whole(Path(path), serialize(self._axioms, Path(path), self._prefixes))

    def to_graph(self) -> "rdflib.Graph":
        """The triples that `write` writes."""
        from extractors.sources.rdflib_graph import to_graph

        return to_graph(ontology_triples(self._axioms), self._prefixes)

    def to_dict(self) -> dict[str, Any]:
        fragment = {
            "individuals": self.individuals,
            "triples": self.triples,
            "requests": self.requests,
            "cut": self.cut,
        }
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
    progress: Progress | None = None,
    **keys: Any,
) -> Fragment:
    """Fetch the fragment around a task's examples, and with `output` write it. The task is given as for `learn`."""
    if output is not None:
        ending_of(Path(output))
        check_output(Path(output))
    with Workspace(load_task(task, source, positive, negative, keys), progress) as workspace:
        fragment = Fragment(pose(workspace, need_negatives=False).knowledge)
    if output is not None:
        fragment.write(output)
    return fragment
