"""The flags that several commands share, and what they mean for a task."""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from reasoning.errors import InputError

TaskFile = Annotated[
    Path | None, Argument(metavar="[TASK]", help="A YAML task, or a DL-Learner .conf file.", show_default=False)
]
Sources = Annotated[
    list[str] | None,
    Option(
        "--source",
        "-s",
        metavar="SOURCE",
        help="An endpoint's URL, an RDF file, a store's folder, or linked-data. May be repeated.",
    ),
]
Graph = Annotated[str | None, Option(metavar="IRI", help="The endpoint's default graph.")]
Positives = Annotated[
    list[str] | None,
    Option("--pos", metavar="TERM", help="A positive example: an IRI, a CURIE or a name. May be repeated."),
]
Negatives = Annotated[list[str] | None, Option("--neg", metavar="TERM", help="A negative example. May be repeated.")]
PositiveFiles = Annotated[
    list[Path] | None, Option("--pos-file", metavar="FILE", help="Positive examples, one a line.")
]
NegativeFiles = Annotated[
    list[Path] | None, Option("--neg-file", metavar="FILE", help="Negative examples, one a line.")
]
Prefixes = Annotated[list[str] | None, Option("--prefix", metavar="NAME=IRI", help="Declare a prefix.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set any key of the task, as in learner.time_limit=2 or language=de."),
]
NoCache = Annotated[bool, Option("--no-cache", help="Neither read nor write the cache.")]
Offline = Annotated[bool, Option("--offline", help="Send no request; answer from the cache.")]
Lenient = Annotated[bool, Option("--lenient", help="Skip and count the bad lines of an N-Triples or N-Quads file.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Debug = Annotated[bool, Option("--debug", help="Show the traceback of an error.")]
TaskOption = Annotated[
    Path | None, Option("--task", metavar="FILE", help="A task to take the source and the settings from.")
]
Workers = Annotated[int | None, Option(metavar="N", help="How many processes to use.  [default: one for each core]")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")]

#: Groups of flags, by parameter: its type and its default.
SOURCE = {
    "sources": (Sources, None),
    "graph": (Graph, None),
    "prefixes": (Prefixes, None),
    "settings": (Settings, None),
    "lenient": (Lenient, False),
    "no_cache": (NoCache, False),
    "offline": (Offline, False),
}
EXAMPLES = {
    "pos": (Positives, None),
    "neg": (Negatives, None),
    "pos_files": (PositiveFiles, None),
    "neg_files": (NegativeFiles, None),
}
ONTOLOGY = {
    "input": (
        Annotated[
            list[Path] | None, Option("--input", "-i", metavar="FILE", help="An ontology in any OWL syntax, or OBO.")
        ],
        None,
    ),
    "task": (
        Annotated[
            Path | None, Option("--task", metavar="FILE", help="In place of --input: the fragment of this task.")
        ],
        None,
    ),
    "imports": (
        Annotated[
            str, Option(metavar="HOW", help="local: from a catalog or files beside it. fetch: also download. ignore.")
        ],
        "local",
    ),
    "catalog": (
        Annotated[
            Path | None, Option(metavar="FILE", help="An XML catalog.  [default: catalog-v001.xml beside the input]")
        ],
        None,
    ),
    "allow_hosts": (
        Annotated[
            list[str] | None,
            Option("--allow-host", metavar="HOST", help="A private host that imports may be fetched from."),
        ],
        None,
    ),
    **{key: value for key, value in SOURCE.items() if key != "sources"},
}
EVERYWHERE = {"as_json": (Json, False), "debug": (Debug, False)}


def output(meaning: str) -> Any:
    return Option("--output", "-o", metavar="FILE", help=meaning)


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


def task_keys(given: dict[str, Any]) -> dict[str, Any]:
    """From a command's shared flags to the keyword arguments of its function."""
    keys: dict[str, Any] = {"source": given["sources"]} if given.get("sources") else {}
    keys |= {key: given[key] for key in ("input", "task", "imports", "catalog", "allow_hosts") if given.get(key)}
    if "input" in keys:
        keys["input"], *others = keys["input"]
        if others:
            raise InputError("--input takes one ontology. To join several, write one that imports them.")
    for side, stem in (("positive", "pos"), ("negative", "neg")):
        if terms := [*(given.get(stem) or ()), *map(Path, given.get(f"{stem}_files") or ())]:
            keys[side] = terms
    for text in given.get("settings") or ():
        from dllearn.task.schema import usual_key
        from dllearn.task.yaml_file import read_value

        key, value = pair("--set", text, "KEY=VALUE")
        first, *inner = key.split(".")
        key = ".".join([first := usual_key(first), *(inner if first == "prefixes" else map(usual_key, inner))])
        if key in (*ONTOLOGY.keys() - {"prefixes", "offline", "lenient", "graph"}, "progress"):
            raise no_key(key)
        if key != "source" or not given.get("sources"):
            keys[key] = read_value(value, f"--set {key}")
    if given.get("prefixes"):
        declared = dict(pair("--prefix", text, "NAME=IRI") for text in given["prefixes"])
        keys["prefixes"] = {**keys["prefixes"], **declared} if isinstance(keys.get("prefixes"), dict) else declared
    if given.get("graph"):
        keys["source.graph"] = given["graph"]
    if given.get("lenient"):
        keys["lenient"] = True
    if given.get("no_cache"):
        keys["cache"] = False
    if given.get("offline"):
        keys["offline"] = True
    return keys
