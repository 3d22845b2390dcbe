"""What runs in a worker: one function a route. Those that build a query are in finding.py and table.py."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import dllearn
from dllearn.graph.kept_open import stamp
from dllearn.jobs.worker import emit
from dllearn.results.english import Phrasing, counted
from dllearn.results.owl import defining_ontology
from dllearn.results.result import FORMAT_VERSION
from dllearn.service.settings import Setup
from dllearn.task.loading import load_task
from dllearn.workspace.expressions import classes_named, read_expression
from dllearn.workspace.progress import Improved
from dllearn.workspace.workspace import open_workspace
from extractors.store import engine
from reasoning.errors import InputError, SourceError
from reasoning.model import vocabulary as v
from reasoning.model.structure import names_in
from reasoning.model.terms import is_writable

#: By `format`, which is also the ending of such a file.
MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "srj": "application/sparql-results+json",
    "ttl": "text/turtle",
    "owl": "application/rdf+xml",
    "ofn": "text/owl-functional",
    "owx": "application/owl+xml",
    "omn": "text/owl-manchester",
}


class Reply(NamedTuple):
    content: bytes
    media_type: str
    #: Of a format that has no room for them.
    warnings: Sequence[str] = ()


class Request(NamedTuple):
    setup: Setup
    #: The operator's, with the client's keys.
    task: dict[str, Any]
    form: str
    warnings: list[str]


def run(name: str, setup: Setup, keys: dict[str, Any], arguments: dict[str, Any], form: str) -> Reply:
    """`name` is that of a module beside this one and of a function in it, as in "finding.edits"."""
    warnings: list[str] = []
    function = getattr(import_module(f"dllearn.service.{name.partition('.')[0]}"), name.partition(".")[2])
    try:
        found = function(Request(setup, setup.task(keys, warnings), form, warnings), **arguments)
        if form != "json":
            content = found if isinstance(found, bytes) else _written(found, form, warnings)
            return Reply(content, MEDIA_TYPES[form], list(map(setup.discreet, warnings)))
    except (InputError, SourceError) as error:
        raise (InputError if isinstance(error, InputError) else SourceError)(setup.discreet(str(error))) from None
    except MemoryError:
        raise InputError(f"the job needs more than this service's limit of {setup.memory:,} MB") from None
    fields = found if isinstance(found, dict) else found.to_dict()
    warnings = list(map(setup.discreet, warnings + fields.get("warnings", [])))
    return Reply(json.dumps({"version": FORMAT_VERSION, **fields, "warnings": warnings}).encode(), MEDIA_TYPES[form])


def _written(found: Any, form: str, warnings: list[str]) -> bytes:
    with tempfile.TemporaryDirectory(prefix="dllearn-") as folder:
        warnings += found.warnings + (found.write(path := Path(folder) / f"reply.{form}") or [])
        return path.read_bytes()


def show_progress(line: str) -> None:
    emit(("answer", line.describe()) if isinstance(line, Improved) else ("progress", {"message": line}))


def learn(request: Request) -> object:
    return dllearn.learn(request.task, progress=show_progress)


def suggest(request: Request, **arguments: Any) -> object:
    return dllearn.suggest(task=request.task, progress=show_progress, **arguments)


def review(request: Request, term: str) -> object:
    from dllearn.suggesting.review import review_of
    from dllearn.workflows.suggest import suggested

    found = suggested(term, request.task, None, show_progress, {}, for_review=True)
    return found.to_dict() | {"review": review_of(found)}


def explain(request: Request, **arguments: Any) -> object:
    return dllearn.explain(task=request.task, progress=show_progress, **arguments)


def diff(request: Request, **arguments: Any) -> object:
    return dllearn.diff(task=request.task, progress=show_progress, **arguments)


def retrieve(request: Request, expression: str, limit: int | None = None, columns: Sequence[str] = ()) -> object:
    """A cut list must not pass for the whole: JSON has a warning and the count, and CSV has room for neither."""
    most = request.setup.max_rows
    found = dllearn.retrieve(
        expression,
        request.task,
        limit=most if limit is None else min(limit, most),
        columns=columns,
        progress=show_progress,
    )
    if (found.count > most or found.count_capped) and (limit is None or limit > most):
        size = counted(found.count, "instance", is_capped=found.count_capped)
        problem = f"there are {size}, and this service lists at most {most:,}"
        if request.form != "json":
            raise InputError(problem)
        request.warnings.append(problem)
    return with_short_cells(found, request)


def with_short_cells(found: "dllearn.Instances", request: Request) -> "dllearn.Instances":
    """One cell lists no more than a whole reply may."""
    most = request.setup.max_rows
    for column in found.columns:
        if long := [name for name, own in column["values"].items() if len(own) > most]:
            problem = f"a cell of {column['title']} has more values than this service's limit of {most:,}"
            if request.form != "json":
                raise InputError(problem)
            request.warnings.append(f"{problem}, and is cut short")
            for cells in (column["values"], column["texts"]):
                cells |= {name: cells[name][:most] for name in long}
    return found


def query(request: Request, sparql: str, **arguments: Any) -> object:
    setup = request.setup
    if len(setup.loaded.task.paths) < len(setup.loaded.task.source):  # What runs elsewhere keeps to its graph.
        with open_workspace(load_task(request.task)) as workspace:
            engine.check(sparql, engine.usable(workspace.prefixes.namespaces, sparql), is_confined=True)
    found = dllearn.query(
        sparql, request.task, memory=max(1, setup.memory // 2), workers=1, progress=show_progress, **arguments
    )
    if len(found.rows) > setup.max_rows:
        size = counted(len(found.rows), "row")
        raise InputError(f"the query gives {size}, and this service at most {setup.max_rows:,}. Add a LIMIT.")
    return found


@lru_cache(maxsize=1)
def _file_ontology(
    path: Path, prefixes: tuple[tuple[str, str], ...], lenient: bool, _stamp: object
) -> "dllearn.Ontology":
    return dllearn.load_ontology(path, prefixes=dict(prefixes), lenient=lenient)


def _ontology(request: Request) -> "dllearn.Ontology":
    task, served = request.task, request.setup.loaded.task
    if "examples" not in task:
        if len(files := [each for each in served.paths if not each.is_dir()]) < len(served.source):
            raise InputError("this source is no ontology file. Give `examples`, and the fragment around them is cut.")
        if len(files) == 1 and not served.source[0].model_fields_set - {"type", "path"}:
            prefixes = tuple(task.get("prefixes", {}).items())
            return _file_ontology(files[0], prefixes, task.get("lenient", False), stamp(files[0]))
    return dllearn.load_ontology(task=task, progress=show_progress)


def module(request: Request, **arguments: Any) -> object:
    return dllearn.module(_ontology(request), **arguments)


def segment(request: Request, **arguments: Any) -> object:
    return dllearn.segment(_ontology(request), **arguments)


def define(request: Request, expression: str, term: str | None = None) -> object:
    with open_workspace(load_task(request.task)) as workspace:
        graph = workspace.graph(classes=classes_named(expression, workspace.terms))
        parsed = read_expression(expression, workspace.terms, graph)
        name, labels = workspace.terms.iri(term) if term else v.DLLEARN + "Answer", graph.labels(names_in(parsed))
        english = Phrasing(workspace, graph, labels, [parsed]).english(parsed)
        return defining_ontology(name, parsed, english, labels, Path(f"reply.{request.form}"))


def lookup(request: Request, q: str, kind: str, limit: int) -> object:
    with open_workspace(load_task(request.task)) as workspace:
        text, meant = q.strip(), None
        with suppress(InputError):  # An IRI, a CURIE or a pasted address.
            if ":" in text and is_writable(iri := workspace.terms.spelt_out(text) or ""):
                meant = iri
        matches = workspace.graph().find(text, kind == "class", limit, workspace.terms.names, meant)
        return {"matches": matches, "warnings": workspace.warnings}
