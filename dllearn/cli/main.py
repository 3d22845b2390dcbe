"""The commands. Each is one public function, and the printing of what it gives."""

import atexit
import gc
import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.terminal import INTERRUPTED, exit_codes, progress_line, warn

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
store = Typer(no_args_is_help=True, help="Keep RDF files in a local triple store.")
cache = Typer(no_args_is_help=True, help="Look after the cache of fetched answers.")
app.add_typer(store, name="store")
app.add_typer(cache, name="cache")

Folder = Annotated[Path, Argument(metavar="DIR", help="The store's folder.")]
Files = Annotated[list[Path], Argument(metavar="FILE...", help="RDF files.")]


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"dllearn {version('dllearn')}")
        raise Exit


@app.callback()
def top(
    _: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Name a few things in a knowledge graph; get the OWL class expression and the SPARQL query that describe them."""


@app.command()
def learn(
    task: o.TaskFile = None,
    sources: o.Sources = None,
    graph: o.Graph = None,
    pos: o.Positives = None,
    neg: o.Negatives = None,
    pos_files: o.PositiveFiles = None,
    neg_files: o.NegativeFiles = None,
    prefixes: o.Prefixes = None,
    settings: o.Settings = None,
    no_cache: o.NoCache = False,
    offline: o.Offline = False,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE", help="Also save the result (.json), or the best answer's query (.rq)."
        ),
    ] = None,
    trace: Annotated[Path | None, Option(metavar="FILE", help="Write the search tree.")] = None,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Learn class expressions from examples.

    \b
    dllearn learn task.yaml
    dllearn learn --source greeks.ttl --pos Plato --pos Xenophon --neg Aristotle
    """
    given = dict(locals())
    with exit_codes(debug):
        from dllearn.result import check_result_path

        if output:
            check_result_path(output)
        try:
            with progress_line() as progress:
                result = dllearn.learn(task, trace=trace, progress=progress, **o.task_keys(given))
        except dllearn.Interrupted as interrupt:
            result = interrupt.result
        warn(result.warnings)
        if as_json:
            print(result.to_json())
        else:
            from dllearn.cli.display import show_result

            show_result(result)
        if output:
            result.write(output)
        if result.search["stopped"] == "interrupted":
            raise Exit(INTERRUPTED)


@app.command()
def extract(
    task: o.TaskFile = None,
    *,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="Where to write it: .ttl, .owl, .nt, .jsonld or .ofn.")
    ],
    keep_datatypes: Annotated[
        bool, Option("--keep-datatypes", help="Keep literals that OWL 2 DL lacks, such as those of xsd:date.")
    ] = False,
    sources: o.Sources = None,
    graph: o.Graph = None,
    pos: o.Positives = None,
    neg: o.Negatives = None,
    pos_files: o.PositiveFiles = None,
    neg_files: o.NegativeFiles = None,
    prefixes: o.Prefixes = None,
    settings: o.Settings = None,
    no_cache: o.NoCache = False,
    offline: o.Offline = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Write the fragment around the examples as OWL 2 DL.

    A file is taken whole unless a depth is given, as with --set fragment.depth=1.
    """
    given = dict(locals())
    with exit_codes(debug):
        with progress_line() as progress:
            fragment = dllearn.extract(
                task, output=output, keep_datatypes=keep_datatypes, progress=progress, **o.task_keys(given)
            )
        warn(fragment.warnings)
        summary = (
            f"Wrote {output}: {fragment.individuals:,} individuals, "
            f"from {fragment.triples:,} triples and {fragment.requests} requests"
        )
        print(fragment.to_json() if as_json else summary)


@app.command()
def evaluate(
    task: o.TaskFile = None,
    folds: Annotated[int | None, Option(metavar="K", help="The number of folds.  [default: 5]")] = None,
    repeats: Annotated[int, Option(metavar="N", help="How often to do it all, shuffled anew each time.")] = 1,
    shuffle: Annotated[bool, Option("--shuffle", help="Shuffle for a single run too, by learner.seed.")] = False,
    sources: o.Sources = None,
    graph: o.Graph = None,
    pos: o.Positives = None,
    neg: o.Negatives = None,
    pos_files: o.PositiveFiles = None,
    neg_files: o.NegativeFiles = None,
    prefixes: o.Prefixes = None,
    settings: o.Settings = None,
    no_cache: o.NoCache = False,
    offline: o.Offline = False,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Measure by cross-validation how well the answers generalise."""
    given = dict(locals())
    with exit_codes(debug):
        with progress_line() as progress:
            evaluation = dllearn.evaluate(
                task, folds=folds, repeats=repeats, shuffle=shuffle or None, progress=progress, **o.task_keys(given)
            )
        warn(evaluation.warnings)
        if as_json:
            print(evaluation.to_json())
        else:
            from dllearn.cli.display import show_evaluation

            show_evaluation(evaluation)


@app.command()
def convert(
    conf: Annotated[Path, Argument(metavar="CONF", help="A DL-Learner .conf file.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write the task here, and do not print it.")
    ] = None,
    as_json: o.Json = False,
    debug: o.Debug = False,
) -> None:
    """Turn a DL-Learner .conf file into a YAML task."""
    with exit_codes(debug):
        warnings: list[str] = []
        text = dllearn.convert(conf, output, warn=warnings.append)
        warn(warnings)
        _show({"yaml": text, "warnings": warnings}, f"Wrote {output}" if output else text.rstrip("\n"), as_json)


def _show(facts: dict[str, Any], text: str, as_json: bool) -> None:
    from dllearn.result import FORMAT_VERSION

    print(json.dumps({"version": FORMAT_VERSION, **facts}, indent=2) if as_json else text)


def _show_store(facts: dict[str, Any], as_json: bool) -> None:
    change = f" ({facts['change']:+,})" if "change" in facts else ""
    _show(facts, f"{facts['folder']}: {facts['triples']:,} triples{change}, {facts['bytes'] / 1e6:,.1f} MB", as_json)


@store.command("load")
def store_load(folder: Folder, files: Files, as_json: o.Json = False, debug: o.Debug = False) -> None:
    """Add the triples of RDF files, making the store if need be."""
    with exit_codes(debug):
        with progress_line() as progress:
            facts = dllearn.store_load(folder, *files, progress=progress)
        _show_store(facts, as_json)


@store.command("remove")
def store_remove(folder: Folder, files: Files, as_json: o.Json = False, debug: o.Debug = False) -> None:
    """Take the triples of RDF files out of the store."""
    with exit_codes(debug):
        with progress_line() as progress:
            facts = dllearn.store_remove(folder, *files, progress=progress)
        _show_store(facts, as_json)


@store.command("info")
def store_info(folder: Folder, as_json: o.Json = False, debug: o.Debug = False) -> None:
    """Show how much the store holds."""
    with exit_codes(debug):
        _show_store(dllearn.store_info(folder), as_json)


def _show_cache(facts: dict[str, Any], as_json: bool) -> None:
    _show(facts, f"{facts['folder']}: {facts['entries']:,} answers, {facts['bytes'] / 1e6:,.1f} MB", as_json)


@cache.command("info")
def cache_info(as_json: o.Json = False, debug: o.Debug = False) -> None:
    """Show where the cache is, and how much it holds."""
    with exit_codes(debug):
        _show_cache(dllearn.cache_info(), as_json)


@cache.command("clear")
def cache_clear(as_json: o.Json = False, debug: o.Debug = False) -> None:
    """Empty the cache."""
    with exit_codes(debug):
        _show_cache(dllearn.cache_clear(), as_json)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A label must not end the run on a terminal that cannot show it.
            stream.reconfigure(errors="backslashreplace")
    # Collecting cycles among freshly imported modules, and again at exit, would take a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    app(prog_name="dllearn")
