"""The commands for a first look."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

import dllearn
from dllearn.cli.command import Run, command

app = Typer()


@command(app)
def demo(run: Run) -> None:
    """Learn from a small built-in graph of Greek thinkers, offline."""
    from dllearn.cli.display import show_result
    from reasoning.model.labels import readable

    def show(result: "dllearn.Result") -> None:
        mean, others = (
            ", ".join(readable(each, result.labels) for each in result.examples[side])
            for side in ("positive", "negative")
        )
        print(f"What do these have in common: {mean}\nthat these lack: {others}?\n")
        show_result(result)
        print("\n`dllearn init` writes this task and its graph, for you to change.")
        print(
            "`dllearn serve --source greeks.ttl --open` then opens the graph in the Navigator, a page in your browser."
        )
        if not all(map(find_spec, ("fastapi", "uvicorn"))):
            print('That needs an extra: pip install "dllearn[service]"')

    run.show(run.call(dllearn.demo), show)


@command(app)
def init(
    run: Run, file: Annotated[Path, Argument(metavar="[FILE]", help="Where to write it.")] = Path("task.yaml")
) -> None:
    """Write a commented task to start from.

    The demo's graph and a JSON Schema for editors are put beside it. Nothing is overwritten.
    """
    files = list(map(str, dllearn.init(file)))
    run.report({"files": files}, f"Wrote {', '.join(files)}. Run it with: dllearn learn {files[0]}")
