"""The flags that several commands share, and what they mean for a task."""

import os
import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from reasoning.errors import InputError


def flag(metavar: str, meaning: str, *names: str) -> Any:
    """One that takes a value. Without `names` it is called after its parameter."""
    return Option(*names, metavar=metavar, help=meaning)


def output(meaning: str) -> Any:
    return flag("FILE", meaning, "--output", "-o")


def method(meaning: str) -> Any:
    return flag("METHOD", meaning, "--method", "-m")


def individuals(meaning: str) -> Any:
    return flag("HOW", meaning, "--individuals", "-n")


FORMATS = ".owl, .ttl, .ofn, .owx, .omn and others"
Texts = list[str] | None
Paths = list[Path] | None
TaskFile = Annotated[
    Path | None, Argument(metavar="[TASK]", help="A YAML task, or a DL-Learner .conf file.", show_default=False)
]
TaskOption = Annotated[Path | None, flag("FILE", "A task to take the source and the settings from.", "--task")]
Lenient = Annotated[bool, Option("--lenient", help="Skip and count the bad lines of an N-Triples or N-Quads file.")]
Terms = Annotated[Texts, flag("TERM", "An IRI, a CURIE, a name or a label. May be repeated.", "--term", "-t")]
UnknownTerms = Annotated[str, flag("HOW", "warn, or error: stop at a term that the ontology lacks.")]
Workers = Annotated[int | None, flag("N", "How many processes to use.  [default: one for each core]")]
Scheduler = Annotated[str | None, flag("ADDRESS", "Use the workers of this Dask scheduler.")]

_SOURCES = (
    "An endpoint's URL, an RDF file, a table (CSV, TSV, Excel), a store's folder, or linked-data. May be repeated."
)
_SET = "Set any key of the task, as in learner.time_limit=2 or language=de."
_COLUMN = "In place of examples: set the rows with this value apart from the others, without using the column."
#: Groups of flags, by parameter. Each is off or empty unless DEFAULTS says otherwise.
SOURCE: dict[str, Any] = {
    "sources": Annotated[Texts, flag("SOURCE", _SOURCES, "--source", "-s")],
    "graph": Annotated[str | None, flag("IRI", "The endpoint's default graph.")],
    "prefixes": Annotated[Texts, flag("NAME=IRI", 'Declare a prefix. "NAME: IRI" does too.', "--prefix", "-p")],
    "settings": Annotated[Texts, flag("KEY=VALUE", _SET, "--set")],
    "lenient": Lenient,
    "no_cache": Annotated[bool, Option("--no-cache", help="Neither read nor write the cache.")],
    "offline": Annotated[bool, Option("--offline", help="Send no request; answer from the cache.")],
}
TABLE: dict[str, Any] = {
    "settings": Annotated[Texts, flag("KEY=VALUE", "Set a key of a table, as in source.id=email.", "--set")],
}
EXAMPLES: dict[str, Any] = {
    "pos": Annotated[Texts, flag("TERM", "A positive example: an IRI, a CURIE or a name. May be repeated.")],
    "neg": Annotated[Texts, flag("TERM", "A negative example. May be repeated.")],
    "pos_files": Annotated[Paths, flag("FILE", "Positive examples, one a line.", "--pos-file")],
    "neg_files": Annotated[Paths, flag("FILE", "Negative examples, one a line.", "--neg-file")],
    "column": Annotated[str | None, flag("NAME=VALUE", _COLUMN)],
}
_IMPORTS = (
    "local or include: from a catalog or files beside it. fetch: also download. exclude: use only their declarations. "
    "ignore."
)
_WHOLE = "In place of --input: an endpoint's URL, whose schema is read; or a store or a file."
IMPORTS: dict[str, Any] = {
    "imports": Annotated[str, flag("HOW", _IMPORTS, "--imports", "-M")],
    "catalog": Annotated[Path | None, flag("FILE", "An XML catalog.  [default: catalog-v001.xml beside the input]")],
    "allow_hosts": Annotated[Texts, flag("HOST", "A private host that imports may be fetched from.", "--allow-host")],
}
ONTOLOGY: dict[str, Any] = {
    "input": Annotated[Paths, flag("FILE", "An ontology in any OWL syntax or OBO, or a store.", "--input", "-i")],
    "origins": Annotated[Texts, flag("SOURCE", _WHOLE, "--source", "-s")],
    "task": Annotated[Path | None, flag("FILE", "In place of --input: the fragment of this task.", "--task")],
    **IMPORTS,
    **{key: value for key, value in SOURCE.items() if key != "sources"},
}
EVERYWHERE: dict[str, Any] = {
    "as_json": Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")],
    "debug": Annotated[bool, Option("--debug", help="Show each query with its time, and the traceback of an error.")],
}
DEFAULTS = {"imports": "local", **dict.fromkeys(("lenient", "no_cache", "offline", *EVERYWHERE), False)}


def text_or_file(given: str) -> str:
    """SPARQL has a space or a bracket; a name without either is a file's."""
    from extractors.files.text import as_typed, read_text

    if not given.strip():
        raise InputError("the SPARQL is empty")
    return read_text(Path(given)) if os.path.isfile(given) or not set(given) & set(" \n{") else as_typed(given)


def no_key(key: str) -> InputError:
    return InputError(f"--set {key}: {key} is no key of a task")


def pair(flag: str, text: str, shape: str) -> tuple[str, str]:
    key, sign, value = text.partition("=")
    if not sign:
        raise InputError(f"{flag} {text}: write it as {shape}")
    return key.strip(), value


def _prefix(text: str) -> tuple[str, str]:
    if as_robot := re.fullmatch(r"\s*([^\s:=]*)\s*:\s*(<?[A-Za-z][\w+.-]*:.*?)\s*", text):
        return as_robot[1], as_robot[2]
    return pair("--prefix", text, 'NAME=IRI, or as "NAME: IRI"')


def task_keys(given: dict[str, Any]) -> dict[str, Any]:
    """From a command's shared flags to the keyword arguments of its function."""
    if origins := given.get("origins"):
        is_input = os.path.isfile(origins[0]) and not (
            origins[1:] or given["task"] or given["settings"] or given["input"]
        )
        given = given | ({"input": [Path(origins[0])]} if is_input else {"sources": origins})
    keys: dict[str, Any] = {"source": given["sources"]} if given.get("sources") else {}
    keys |= {key: given[key] for key in ("input", "task", "imports", "catalog", "allow_hosts") if given.get(key)}
    if "input" in keys:
        keys["input"], *others = keys["input"]
        if others:
            raise InputError("--input takes one ontology. To join several, write one that imports them.")
    for side, stem in (("positive", "pos"), ("negative", "neg")):
        if terms := [*(given.get(stem) or ()), *map(Path, given.get(f"{stem}_files") or ())]:
            keys[side] = terms
    if given.get("column"):
        column, has_value, value = given["column"].partition("=")
        keys |= {"examples.column": column} | ({"examples.value": value} if has_value else {})
    for text in given.get("settings") or ():
        from dllearn.task.schema import usual_key
        from dllearn.task.yaml_file import read_value

        key, value = pair("--set", text, "KEY=VALUE")
        first, *inner = key.split(".")
        steps = [usual_key(first)]
        for step in inner:
            steps.append(step if {"prefixes", "headers", "columns", "links"} & set(steps) else usual_key(step))
        key = ".".join(steps)
        if key in (*ONTOLOGY.keys() - {"prefixes", "offline", "lenient", "graph"}, "progress"):
            raise no_key(key)
        if key != "source" or not given.get("sources"):
            is_mark = steps[-1] in ("delimiter", "separator", "decimal") and len(value) == 1
            keys[key] = value if is_mark else read_value(value, f"--set {key}")
    if given.get("prefixes"):
        declared = dict(map(_prefix, given["prefixes"]))
        keys["prefixes"] = {**keys["prefixes"], **declared} if isinstance(keys.get("prefixes"), dict) else declared
    keys |= {"source.graph": given["graph"]} if given.get("graph") else {}
    keys |= {key: True for key in ("lenient", "offline") if given.get(key)}
    return keys | ({"cache": False} if given.get("no_cache") else {})
