"""The commands for looking after a graph's classes."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command
from dllearn.cli.terminal import INTERRUPTED, print_exactly, say
from reasoning.errors import InputError

app = Typer()
Expression = Annotated[str, Argument(metavar="EXPRESSION", help="A class expression in Manchester syntax.")]


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


@command(app, o.SOURCE)
def suggest(
    run: Run,
    term: Annotated[str, Argument(metavar="CLASS", help="A class, or a Wikipedia category.")],
    output: Annotated[
        Path | None, o.output("Also save the axioms (.owl, .ttl, .ofn), the lists (.csv), or all (.json).")
    ] = None,
    task: o.TaskOption = None,
) -> None:
    """Suggest a definition for a class.

    It also lists the members that do not fit it, and the others that do.

    \b
    dllearn suggest Philosopher --source greeks.ttl
    dllearn suggest dbo:Band --source https://dbpedia.org/sparql --output band.owl
    """
    from dllearn.cli.curating_display import show_suggestions

    run.show(run.call(dllearn.suggest, term, task, output=output), show_suggestions)


@command(app, o.SOURCE)
def enrich(
    run: Run,
    output: Annotated[Path, o.output("The ontology of suggestions: .owl, .ttl, .ofn and others.")],
    report: Annotated[Path | None, o.flag("FILE", "The HTML report.  [default: beside the output]")] = None,
    branch: Annotated[str | None, o.flag("CLASS", "Only this class and those below it.")] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    task: o.TaskOption = None,
) -> None:
    """Suggest definitions for every class.

    After an interruption, the same command goes on where it stopped.
    """
    try:
        found = run.call(
            dllearn.enrich, task, output=output, report=report, branch=branch, workers=workers, scheduler=scheduler
        )
    except KeyboardInterrupt:
        say("stopped", f"the finished classes are in {output}.progress. Run the same command again to go on.")
        raise Exit(INTERRUPTED) from None
    resumed = f" {found.resumed:,} were finished before." if found.resumed else ""
    run.show(found, lambda _: print(f"{found.summary()}{resumed}\nWrote {output} and {found.report}"))


@command(app, o.SOURCE)
def retrieve(
    run: Run,
    expression: Expression,
    count: Annotated[bool, Option("--count", help="Only count them.")] = False,
    limit: Annotated[int | None, o.flag("N", "List only the first so many.")] = None,
    columns: Annotated[o.Texts, o.flag("PROPERTY", "Also list its values. May be repeated.", "--column")] = None,
    form: Annotated[Format, Option("--format", help="How to print them.")] = Format.table,
    output: Annotated[
        Path | None, o.output("Save them, and do not print them: .csv, .json, or a term file (.txt).")
    ] = None,
    task: o.TaskOption = None,
) -> None:
    """List or count the instances of a class expression.

    \b
    dllearn retrieve "Philosopher and teacher value Socrates" --source greeks.ttl
    """
    from dllearn.cli.curating_display import show_instances

    if count and (limit is not None or (output and output.suffix.lower() != ".json")):
        raise InputError("--count lists nothing, so it takes no --limit, and no --output but .json")
    if columns and (count or (output and output.suffix.lower() == ".txt")):
        raise InputError("--column has no place in a count or a term file. Save the table as .csv or .json.")
    found = run.call(
        dllearn.retrieve, expression, task, limit=0 if count else limit, columns=columns or (), output=output
    )
    run.as_json |= form == Format.json
    if count or output:
        run.show(
            found,
            lambda _: print(
                f"{'at least ' * found.count_capped}{found.count}"
                if count
                else f"Wrote {output}: {len(found.instances):,} instances"
            ),
        )
    else:
        run.show(found, show_instances if form == Format.table else lambda _: print_exactly(found.to_csv()))


@command(app, o.SOURCE)
def explain(
    run: Run,
    expression: Expression,
    term: Annotated[str, Argument(metavar="TERM", help="An IRI, a CURIE or a name.")],
    task: o.TaskOption = None,
) -> None:
    """Show why something fits a class expression, or does not.

    \b
    dllearn explain "Philosopher and teacher value Socrates" Aristotle --source greeks.ttl
    """
    from dllearn.cli.curating_display import show_explanation

    run.show(run.call(dllearn.explain, expression, term, task), show_explanation)


@command(app, o.SOURCE)
def diff(
    run: Run,
    first: Annotated[str, Argument(metavar="A", help="An IRI, a CURIE or a name.")],
    second: Annotated[str, Argument(metavar="B", help="Another.")],
    task: o.TaskOption = None,
) -> None:
    """Show what tells two things apart, and what they share.

    \b
    dllearn diff Plato Aristotle --source greeks.ttl
    """
    from dllearn.cli.curating_display import show_difference

    run.show(run.call(dllearn.diff, first, second, task), show_difference)
