"""List or count the instances of an expression."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dllearn.graph.instance_labels import instance_labels
from dllearn.graph.labels import labels_of, readable
from dllearn.graph.query_notes import query_note
from dllearn.graph.sparql import WholeSource
from dllearn.results import html as h
from dllearn.results.csv import csv_text
from dllearn.results.english import Phrasing, counted
from dllearn.results.files import check_ending, write_whole
from dllearn.results.result import Saved
from dllearn.task.loading import TaskLike, load_task
from dllearn.workspace.expressions import expect_expression, read_expression
from dllearn.workspace.progress import Progress
from dllearn.workspace.workspace import Workspace
from reasoning.errors import InputError
from reasoning.model.expressions import Junction
from reasoning.model.structure import names_in
from reasoning.model.terms import is_blank
from reasoning.syntax.functional.writer import functional

_ENDINGS = (".csv", ".json", ".txt")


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

    def to_csv(self) -> str:
        return csv_text(("iri", "label"), ((name, self.labels.get(name, "")) for name in self.instances))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save them as .csv, as .json, or as a term file (.txt)."""
        ending = check_ending(Path(path), _ENDINGS)
        terms = "".join(f"<{name}>\n" for name in self.instances)
        text = self.to_csv() if ending == ".csv" else self.to_json() if ending == ".json" else terms
        write_whole(Path(path), text.encode())

    def _repr_html_(self) -> h.Markup:
        shown = [h.link(name, readable(name, self.labels)) for name in self.instances[:50]]
        heading = h.tag("p", f"{counted(self.count, 'instance')} of: {self.english}")
        return h.tag("div", heading, h.listing(shown, self.count) if shown else "", h.notes(self.warnings))

    def __repr__(self) -> str:
        return f"<Instances: {self.count:,} of {self.manchester}>"


def retrieve(
    expression: str,
    task: TaskLike = None,
    *,
    source: Any = None,
    limit: int | None = None,
    output: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Instances:
    """All instances of a Manchester expression, with their labels. With `limit`, only the first so many; 0 just counts.

    The task, which needs no examples, is given as for `learn`.
    """
    if limit is not None and limit < 0:
        raise InputError(f"the limit cannot be {limit}: it is a number of instances")
    if output is not None:
        check_ending(Path(output), _ENDINGS)
    with Workspace(load_task(task, source, keys=keys), progress) as workspace:
        expect_expression(expression, workspace)
        whole_source = WholeSource.of(workspace)
        whole_source.require()
        parsed, whole = read_expression(expression, whole_source), whole_source.whole
        whole_source.tables.may_load = isinstance(parsed, Junction)
        workspace.progress("Asking for the instances")
        names = whole_source.instances(parsed) if limit != 0 else []
        count = len(names) if limit != 0 else whole_source.count_named(parsed)
        unnamed = (
            sum(map(is_blank, whole.world.instances(parsed))) if whole else whole_source.count([parsed])[0] - count
        )
        if unnamed > 0:
            workspace.warn(f"{counted(unnamed, 'blank node')} left out: a blank node has no name outside its source")
        note = query_note(parsed, whole_source)
        if note and not whole:
            workspace.warn(f"the instances come from a query, and {note}")
        workspace.progress("Fetching the labels")
        labels = labels_of(names_in(parsed), whole.graph if whole else {}, workspace)
        labels |= instance_labels(names[:limit], parsed, whole_source)
        phrasing = Phrasing(workspace, labels)
        found = Instances(
            phrasing.manchester(parsed),
            functional(parsed),
            phrasing.english(parsed),
            whole_source.sparql(parsed),
            note,
            count,
            names[:limit],
            labels,
            workspace.inference,
            workspace.warnings + (whole.warnings() if whole else []),
        )
    if output is not None:
        found.write(output)
    return found
