"""The command that runs SPARQL."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

import dllearn
from dllearn.cli import options as o
from dllearn.cli.command import Run, command
from dllearn.cli.terminal import print_exactly

if TYPE_CHECKING:
    from dllearn import Answer

app = Typer()


class Format(StrEnum):
    table = "table"
    csv = "csv"
    tsv = "tsv"
    sparql_json = "sparql-json"
    json = "json"
    turtle = "turtle"
    ntriples = "ntriples"


@command(app, o.SOURCE)
def query(
    run: Run,
    sparql: Annotated[
        str, Argument(metavar="SPARQL", help="A SELECT, ASK or CONSTRUCT query, or a file that holds one.")
    ],
    transitive: Annotated[o.Texts, o.flag("PROPERTY", "Close this property transitively.")] = None,
    transfer: Annotated[
        o.Texts, o.flag("PROPERTY=THROUGH", "As in locatedIn=partOf: what lies in a part lies in the whole.")
    ] = None,
    inherit: Annotated[
        o.Texts, o.flag("PROPERTY", "Pass its values down the hierarchy; the more specific class wins.")
    ] = None,
    explain: Annotated[
        bool, Option("--explain", help="Print the plan, with the rows after each step, in place of the rows.")
    ] = False,
    form: Annotated[
        Format | None, Option("--format", help="How to print the rows. By default a table, or for a CONSTRUCT, Turtle.")
    ] = None,
    output: Annotated[
        Path | None, o.output("Save the rows, and do not print them: .csv, .tsv, .srj, .json, .ttl or .nt.")
    ] = None,
    memory: Annotated[int, o.flag("MB", "The budget for the rows.")] = 2048,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    task: o.TaskOption = None,
) -> None:
    """Run a SPARQL query, with the class and property hierarchies.

    \b
    dllearn query "SELECT ?x { ?x a ex:Scientist }" --source greeks.db
    """
    through: dict[str, list[str]] = {}
    for name, other in (o.pair("--transfer", each, "PROPERTY=THROUGH") for each in transfer or ()):
        through.setdefault(name, []).append(other)
    inference = {"transitive": transitive or (), "transfer": through, "inherit": inherit or ()}
    limits = {"memory": memory, "workers": workers, "scheduler": scheduler}
    answer = run.call(dllearn.query, o.text_or_file(sparql), task, **inference, **limits, output=output)
    if explain or output:
        run.show(answer, _show_plan if explain else lambda _: print(f"Wrote {output}"))
    else:
        chosen = form or (Format.table if answer._prefixes is None else Format.turtle)
        run.show(answer, _show_rows if chosen == Format.table else lambda _: print_exactly(answer.text(chosen)))


def _show_plan(answer: "Answer") -> None:
    from dllearn.cli.display import print_table
    from reasoning.model.labels import printable

    print(f"It runs on the {answer.engine}.")
    rows = [
        ["" if each["expected"] is None else f"{each['expected']:,}", f"{each['rows']:,}", printable(each["step"])]
        for each in answer.plan
    ]
    if rows:
        print_table(["expected", "rows", "step"], rows)


def _show_rows(answer: "Answer") -> None:
    from dllearn.results.english import counted
    from reasoning.model.labels import printable

    if answer.boolean is not None:
        print(str(answer.boolean).lower())
        return
    rows = [answer.variables, *([printable(row.get(name, "")) for name in answer.variables] for row in answer.rows)]
    widths = [min(70, max(map(len, column))) for column in zip(*rows, strict=True)]
    print("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))
    print(f"\n{counted(len(rows) - 1, 'row')}")
