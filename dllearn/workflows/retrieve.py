"""List or count the instances of an expression."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dllearn.graph.protocol import First, Graph, Property
from dllearn.results import html as h
from dllearn.results.columns import column_of, titles_of
from dllearn.results.csv import csv_text
from dllearn.results.english import Phrasing, counted
from dllearn.results.files import check_ending, write_as
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.expressions import classes_named, read_expression, read_properties
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace, open_workspace
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import readable
from reasoning.model.structure import names_in, ordered, parts
from reasoning.syntax.functional.writer import functional
from reasoning.syntax.sparql.columns import Column


@dataclass(frozen=True, repr=False)
class Instances(Saved):
    """The fields are those of `dllearn retrieve --json`."""

    manchester: str
    functional: str
    english: str
    sparql: str
    #: Why the query may not return exactly the instances; None if it does.
    sparql_note: str | None
    #: Of all instances that have a name, however many are listed.
    count: int
    #: IRIs, sorted.
    instances: list[str]
    labels: dict[str, str]
    inference: str
    warnings: list[str]
    #: Whether counting stopped early, on a very large endpoint. Then `count` is a lower bound.
    count_capped: bool = False
    #: Each has its `property` in Manchester syntax, a `title`, and by instance the `values`: IRIs, and literals as in
    #: N-Triples. `texts` has the same values as they are shown.
    columns: list[dict[str, Any]] = field(default_factory=list)

    def to_csv(self) -> str:
        titles = [each["title"] for each in self.columns]
        rows = ((name, readable(name, self.labels), *self._cells(name)) for name in self.instances)
        return csv_text(("iri", "label", *titles), rows)

    def _cells(self, name: str) -> list[str]:
        return ["; ".join(each["texts"].get(name, ())) for each in self.columns]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save them as .csv, as .json, or as a term file (.txt)."""
        write_as(path, FORMATS, self)

    def _repr_html_(self) -> h.Markup:
        shown = [h.link(name, readable(name, self.labels)) for name in self.instances[:50]]
        heading = h.tag("p", f"{counted(self.count, 'instance', is_capped=self.count_capped)} of: {self.english}")
        if self.columns:
            rows = ([link, *self._cells(name)] for link, name in zip(shown, self.instances, strict=False))
            table = h.table(["", *(each["title"] for each in self.columns)], rows)
            return h.tag("div", heading, table, h.notes(self.warnings))
        return h.tag("div", heading, h.listing(shown, self.count) if shown else "", h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Instances: {'at least ' * self.count_capped}{self.count:,} of {self.manchester}>"


#: By the ending of an output file.
FORMATS: dict[str, Callable[[Instances], str]] = {
    ".csv": Instances.to_csv,
    ".json": Instances.to_json,
    ".txt": lambda found: "".join(f"<{name}>\n" for name in found.instances),
}


def retrieve(
    expression: str,
    task: TaskLike = None,
    *,
    source: Any = None,
    limit: int | None = None,
    columns: str | Iterable[str] = (),
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Instances:
    """All instances of a Manchester expression, with their labels. With `limit`, only the first so many; 0 just counts.

    `columns` are properties whose values are listed too, as in "dbo:genre" or "inverse dbo:artist".
    The task, which needs no examples, is given as for `learn`.
    """
    if limit is not None and limit < 0:
        raise InputError(f"the limit cannot be {limit}: it is a number of instances")
    if output is not None:
        check_ending(Path(output), FORMATS)
    with open_workspace(load_task(task, source, keys=keys), progress) as workspace:
        graph, parsed, properties = read_question(expression, columns, workspace)
        workspace.progress("Asking for the instances")
        found = listed(graph.first(parsed, limit), parsed, properties, workspace, graph)
    if output is not None:
        found.write(output)
    return found


def read_question(
    expression: str, columns: str | Iterable[str], workspace: Workspace
) -> tuple[Graph, e.ClassExpression, list[Property]]:
    (graph := workspace.graph(classes=classes_named(expression, workspace.terms))).require()
    parsed = read_expression(expression, workspace.terms, graph)
    return (
        graph,
        parsed,
        read_properties([columns] if isinstance(columns, str) else list(columns), workspace.terms, graph),
    )


def listed(
    first: First, parsed: e.ClassExpression, properties: list[Property], workspace: Workspace, graph: Graph
) -> Instances:
    """Some instances, with their labels and their values."""
    names, count, unnamed = first
    if not count.is_exact:
        some = ", and the list has any of them, not the first by IRI" * bool(names)
        workspace.warn(f"counting stopped at {count.number:,}, so there may be more instances{some}")
    if not count.number and graph.settings.preset.all_are_individuals:  # Any item may stand for a class.
        classes = ordered({part for part in parts(parsed) if isinstance(part, e.Class)} - {e.THING, e.NOTHING})
        for each, size in zip(classes, graph.count(classes, cap=1), strict=True):
            if size.exact == 0:
                name = workspace.prefixes.shorten(each.iri)
                workspace.warn(f"{name} has no members. For what links to it, write `PROPERTY value {name}`.")
    if cells := _cell_values(names, parsed, graph):
        workspace.warn(
            f"some of these, such as {readable(cells[0], graph.labels(cells[:1]))}, are values in a table's cells, "
            "and no rows. For rows alone, begin the expression with the table's name and `and`."
        )
    if unnamed > 0:
        workspace.warn(f"{counted(unnamed, 'blank node')} left out: a blank node has no name outside its source")
    if caveat := graph.caveat(parsed):
        workspace.warn(f"the instances come from a query, and {caveat}")
    workspace.progress("Fetching the labels")
    values = [graph.values(names, each) for each in properties]
    ends = {value for own in values for some in own.values() for value in some if isinstance(value, str)}
    labels = graph.labels(names_in(parsed) | set(map(e.property_iri, properties)) | ends)
    labels |= graph.labels(names, among=parsed if count.exact == len(names) else None)
    phrasing = Phrasing(workspace, graph, labels, [parsed])
    heads = list(map(Column, properties, titles_of(properties, phrasing)))
    return Instances(
        phrasing.manchester(parsed),
        functional(parsed),
        phrasing.english(parsed),
        graph.queries([parsed], heads)[0],
        graph.query_note(parsed, heads),
        count.number,
        names,
        labels,
        graph.settings.inference,
        workspace.warnings + (graph.known.warnings() if graph.known else []),
        not count.is_exact,
        [column_of(head, own, phrasing) for head, own in zip(heads, values, strict=True)],
    )


def _cell_values(names: list[str], expression: e.ClassExpression, graph: Graph) -> list[str]:
    """Those that are instances only because they have no facts, as London is of `not (office value Berlin)`."""
    if not (graph.known and any(isinstance(part, e.RestsOnAbsence) for part in parts(expression))):
        return []
    triples, is_of_table = graph.known.triples, graph.sources.is_of_table
    return [name for name in names if all(p == v.LABEL for p, _ in triples.get(name, ())) and is_of_table(name)]
