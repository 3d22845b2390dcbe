"""The commands for what dllearn keeps on disk."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command

app = Typer()
store = Typer(no_args_is_help=True, help="Keep RDF files in a local triple store.")
cache = Typer(no_args_is_help=True, help="Look after the cache of fetched answers.")
app.add_typer(store, name="store")
app.add_typer(cache, name="cache")

Folder = Annotated[Path, Argument(metavar="DIR", help="The store's folder.")]
Files = Annotated[list[Path], Argument(metavar="FILE...", help="RDF files, or tables: CSV, TSV or Excel.")]


def _show_store(run: Run, facts: dict[str, Any]) -> None:
    change = f" ({facts['change']:+,})" if "change" in facts else ""
    run.report(facts, f"{facts['folder']}: {facts['triples']:,} triples{change}, {facts['bytes'] / 1e6:,.1f} MB")


@command(store, o.TABLE, name="load")
def store_load(run: Run, folder: Folder, files: Files, lenient: o.Lenient = False) -> None:
    """Add the triples of RDF files or tables, making the store if need be."""
    _show_store(run, run.call(dllearn.store_load, folder, *files, lenient=lenient))


@command(store, o.TABLE, name="remove")
def store_remove(run: Run, folder: Folder, files: Files, lenient: o.Lenient = False) -> None:
    """Take the triples of RDF files or tables out of the store."""
    _show_store(run, run.call(dllearn.store_remove, folder, *files, lenient=lenient))


@command(store, name="update")
def store_update(
    run: Run,
    folder: Folder,
    update: Annotated[str, Argument(metavar="UPDATE", help="A SPARQL update, or a file that holds one.")],
) -> None:
    """Insert, delete or change triples: all of it, or none."""
    _show_store(run, run.call(dllearn.store_update, folder, o.text_or_file(update)))


@command(store, name="info")
def store_info(run: Run, folder: Folder) -> None:
    """Show how much the store holds."""
    _show_store(run, dllearn.store_info(folder))


def _show_cache(run: Run, facts: dict[str, Any]) -> None:
    run.report(facts, f"{facts['folder']}: {facts['entries']:,} answers, {facts['bytes'] / 1e6:,.1f} MB")


@command(cache, name="info")
def cache_info(run: Run) -> None:
    """Show where the cache is, and how much it holds."""
    _show_cache(run, dllearn.cache_info())


@command(cache, name="clear")
def cache_clear(run: Run) -> None:
    """Empty the cache."""
    _show_cache(run, dllearn.cache_clear())
