"""From a file, a store, an endpoint or a task to an `Ontology`."""

import os
import re
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dllearn.ontologies.ontology import Ontology, PathLike, Wanted
from dllearn.ontologies.parts import choice
from dllearn.task.files import files_with_options
from dllearn.workspace.progress import Progress, silent
from extractors.files.ontologies import Imports, UnreadImports, ontology_of, read_ontology
from extractors.files.opening import documents_of
from extractors.files.serializing import is_valid_iri
from reasoning.collector import collector_paused
from reasoning.errors import InputError
from reasoning.model.document import OntologyDocument, document_of
from reasoning.model.terms import Triple
from reasoning.syntax.prefixes import Prefixes

if TYPE_CHECKING:
    from dllearn.graph.knowledge import Knowledge
    from dllearn.problem.problem import Problem
    from dllearn.workspace.workspace import Workspace

#: By what a user says: where imports are looked for, and whether their axioms are taken in.
_IMPORTS: dict[str, tuple[Imports, bool]] = {
    "local": ("local", True),
    "fetch": ("fetch", True),
    "ignore": ("ignore", True),
    "include": ("local", True),
    "exclude": ("local", False),
}
#: From triples, their name, their prefixes, and the folder in which to look for imports.
Read = Callable[[Iterable[Triple], str, dict[str, str], Path], OntologyDocument]


def load_ontology(
    input: "PathLike | Ontology | None" = None,
    *,
    task: Any = None,
    imports: str = "local",
    catalog: PathLike | None = None,
    allow_hosts: Sequence[str] = (),
    progress: Progress | None = None,
    **keys: Any,
) -> Ontology:
    """Read an ontology in any OWL syntax or OBO, or a store. With `task` or `source`, read the fragment around the
    examples; or without examples, all of a store or the schema of an endpoint.

    `imports` is "local" or "include" (a catalog, or files beside it), "fetch" (also the network), "exclude" (only their
    declarations are used) or "ignore".
    """
    return load(input, task=task, imports=imports, catalog=catalog, allow_hosts=allow_hosts, progress=progress, **keys)


@collector_paused(lasting=True)
def load(
    input: PathLike | Ontology | None = None,
    wanted: Wanted | None = None,
    merges: bool = True,
    /,
    *,
    task: Any = None,
    imports: str = "local",
    catalog: PathLike | None = None,
    allow_hosts: Sequence[str] = (),
    progress: Progress | None = None,
    **keys: Any,
) -> Ontology:
    """As `load_ontology`. Unless it `merges`, it keeps the import statements in place of their axioms."""
    where, includes = _IMPORTS[choice(imports, tuple(_IMPORTS), "treatment of imports")]
    from_task = task is not None or "source" in keys
    of_table = {key: value for key, value in keys.items() if key.startswith("source.") and key != "source.graph"}
    if (input is not None) == from_task:
        raise InputError("give either an ontology file (--input), or a store, an endpoint or a task (--source, --task)")
    if not from_task and (unknown := sorted(keys.keys() - {"prefixes", "lenient"} - of_table.keys())):
        raise InputError(f"{unknown[0]} is a key of a task; it does not go with an ontology file")
    if isinstance(input, Ontology):
        return input
    started, merges = time.perf_counter(), merges and includes
    how: dict[str, Any] = {"imports": where, "catalog": Path(catalog) if catalog else None, "allow_hosts": allow_hosts}
    read = partial(ontology_of, **how, merge=merges)
    if input is None:
        document, name = _from_task(task, keys, progress, wanted, read)
    else:
        (progress or silent)(f"Reading {input}")
        if re.match("https?:/", str(input)) and not os.path.exists(input):
            raise InputError("--input takes a file or a store. Download the ontology, or give an endpoint as --source.")
        if os.path.isdir(input):
            document, name = _stored(Path(input), read), Path(input).resolve().name
        else:
            (file,) = documents_of(files_with_options([input], of_table), lenient := bool(keys.get("lenient")))
            document = read_ontology(file, **how, lenient=lenient, merge=merges)
            name = Path(input).name
    if not merges:
        document.warnings = [each for each in document.warnings if not isinstance(each, UnreadImports)]
    own = {prefix.removesuffix(":"): space.strip("<>") for prefix, space in keys.get("prefixes", {}).items()}
    ontology = Ontology(document, name, Prefixes(own, document.prefixes), started)
    ontology._lacks_imports = bool(document.imports) and merges and where != "ignore"
    return ontology


def _stored(folder: Path, read: Read) -> OntologyDocument:
    from dllearn.graph.as_ontology import stored_in

    triples, prefixes = stored_in(folder)
    return read(triples, str(folder), prefixes, folder.resolve().parent)


def _from_task(
    task: Any, keys: dict[str, Any], progress: Progress | None, wanted: Wanted | None, read: Read
) -> tuple[OntologyDocument, str]:
    from dllearn.graph.as_ontology import axioms_in
    from dllearn.ontologies.endpoint import schema_at
    from dllearn.problem.from_task import problem_of
    from dllearn.task.loading import load_task
    from dllearn.workspace.workspace import open_workspace

    given = [keys.pop(name, None) for name in ("source", "positive", "negative")]
    with open_workspace(load_task(task, given[0], given[1], given[2], keys), progress) as workspace:
        examples, name, paths = workspace.task.examples, workspace.terms.names.where, workspace.task.paths
        has_examples = examples.positive or examples.negative or examples.of_class or examples.column
        axioms = None if has_examples else axioms_in(workspace.sources)
        if axioms is None:
            problem = problem_of(workspace, "extract")
            if not (wanted and _has_classes_for_examples(problem) and (axioms := axioms_in(workspace.sources))):
                return _fragment(problem.knowledge, workspace), "the fragment"

        def read_here(triples: Iterable[Triple]) -> OntologyDocument:
            return read(triples, name, dict(workspace.prefixes.own), paths[0].resolve().parent if paths else Path())

        document = read_here(axioms) if isinstance(axioms, list) else schema_at(workspace, axioms, wanted, read_here)
        document.warnings[:0] = workspace.warnings
        return document, name


def _has_classes_for_examples(problem: "Problem") -> bool:
    """A fragment would make individuals of them, and lack most of their module."""
    knowledge = problem.knowledge
    return knowledge.examples <= knowledge.typed.puns and not knowledge.settings.preset.all_are_individuals


def _fragment(knowledge: "Knowledge", workspace: "Workspace") -> OntologyDocument:
    from reasoning.profile import conforming

    checked = conforming(knowledge.typed.ontology, is_valid_iri, keep_datatypes=True)
    document, losses = document_of(checked.axioms, workspace.prefixes.own), knowledge.losses() + checked.warnings()
    for warning in workspace.warnings + knowledge.warnings() + checked.warnings():
        (document.lose if warning in losses else document.warnings.append)(warning)
    return document
