"""Results, for people."""

import sys
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from dllearn.results.english import counted
from reasoning.model.labels import readable

if TYPE_CHECKING:
    from dllearn.results.result import Result
    from dllearn.workflows.evaluate import Evaluation

_STOPPED = {
    "solved": "solved",
    "converged": "nothing better was found",
    "time_limit": "the time limit was reached",
    "memory_limit": "the memory limit was reached",
    "interrupted": "interrupted",
}
_RANKED_BY = {
    "confidence": "Ranked by confidence: an answer is the likelier, the simpler it is and the fewer instances it has.",
    "fit": "Ranked by fit, weighed against length; and by confidence where the fit is the same.",
    "choice": "The first answer is the task's own, by learner.prefer or learner.keep.",
}


def print_table(columns: list[str], rows: list[list[str]]) -> None:
    """The last column is text, and the others are figures. Piped, a row stays on one line."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in columns[:-1]:
        table.add_column(column, justify="right", no_wrap=True)
    table.add_column(columns[-1], overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 100_000, highlight=False)
    with console.capture() as captured:
        console.print(table)
    lines = captured.get().splitlines()
    if not sys.stdout.isatty():
        lines[1] = lines[1][:100]
    print("\n".join(line.rstrip() for line in lines))


def _some(names: list[str], labels: dict[str, str], most: int = 8) -> str:
    more = f" and {len(names) - most} more" if names[most:] else ""
    return ", ".join(readable(name, labels) for name in names[:most]) + more


def show_result(result: "Result") -> None:
    from dllearn.results.result import cautions, shown_confidence

    checked = {True: "yes", False: "no", None: "-"}
    rows = [
        [
            *(str(rank), shown_confidence(each), f"{each.accuracy:.1%}", f"{each.f1:.2f}", str(each.length)),
            *(checked[each.verified], each.labelled + "  [rests on missing data]" * each.rests_on_missing_data),
        ]
        for rank, each in enumerate(result.solutions, 1)
    ]
    print_table(["#", "confidence", "accuracy", "F1", "length", "verified", "class expression"], rows)
    print(_RANKED_BY[result.ranked_by])
    best, examples, fragment = result.best, result.examples, result.fragment
    facts = [] if best.instance_count is None else [f"It has {counted(best.instance_count, 'instance')} in the source."]
    if best.proven_shortest:
        facts.append("No shorter expression fits.")
    elif (
        best.accuracy == 1
        and result.ranked_by == "fit"
        and 3 < (bound := result.search["lower_bound"] or 0) < best.length
    ):
        facts.append(f"No expression shorter than {bound} fits.")
    print(f"\nBest: {best.english}.", *facts)
    print(f"      {''.join(char if char.isprintable() else ' ' for char in best.manchester)}")
    if best.missed:
        print(f"It misses: {_some(best.missed, result.labels)}")
    if best.wrongly_covered:
        print(f"It wrongly covers: {_some(best.wrongly_covered, result.labels)}")
    for caution in cautions(result):
        print(caution)
    print(f"\n{best.sparql}\n")
    requests = f", {fragment['requests']} requests" if fragment["requests"] else ""
    print(
        f"{len(examples['positive'])} positive and {len(examples['negative'])} negative examples; "
        f"{fragment['triples']:,} triples{requests}; {result.search['tested']:,} candidates; "
        f"{result.seconds['total']:.1f} s ({_STOPPED[result.search['stopped']]})"
    )


def show_evaluation(evaluation: "Evaluation") -> None:
    def figures(row: dict[str, float]) -> list[str]:
        places = {"accuracy": 3, "f1": 3, "train_accuracy": 3, "length": 1, "seconds": 2}
        return [f"{row[key]:.{number}f}" for key, number in places.items()]

    repeated = evaluation.folds[-1]["repeat"] > 0
    rows = [
        [f"{row['repeat'] + 1}." * repeated + str(row["fold"] + 1), *figures(row), row["stopped"], row["manchester"]]
        for row in evaluation.folds
    ]
    rows += [["mean", *figures(evaluation.mean), "", ""], ["spread", *figures(evaluation.spread), "", ""]]
    print_table(["fold", "accuracy", "F1", "training", "length", "seconds", "stopped", "class expression"], rows)
