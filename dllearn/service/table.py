"""One page of the matches, sorted and filtered."""

import re
from typing import Any

from dllearn.graph.protocol import Graph, Property
from dllearn.results.columns import shown_text, sort_key
from dllearn.results.english import counted
from dllearn.service.jobs import Request, show_progress, with_short_cells
from dllearn.task.loading import load_task
from dllearn.workflows.retrieve import listed, read_question
from dllearn.workspace.workspace import open_workspace
from extractors.store.name_index import words
from reasoning.errors import InputError
from reasoning.model.labels import readable

#: Matches are listed by so many, so that near pages are cut from one list even where a server picks any.
_BLOCK = 200
#: Of an endpoint, so many at most are fetched to be sorted or filtered for one page.
_SORTED = 2000


def table(
    request: Request,
    expression: str,
    columns: list[str] | None = None,
    sort: int | None = None,
    descending: bool = False,
    filter: str = "",
    offset: int = 0,
    limit: int | None = None,
) -> Any:
    """`sort` is 0 for the label, and else the number of a column. A file has all rows, or is refused."""
    is_file, most = request.form != "json", request.setup.max_rows
    with open_workspace(load_task(request.task), show_progress) as workspace:
        graph, parsed, properties = read_question(expression, columns or (), workspace)
        if sort and sort > len(properties):
            raise InputError(f"there is no column {sort} to sort by, only {len(properties)}")
        is_arranged = sort is not None or bool(filter.strip())
        most = min(most, _SORTED) if is_arranged and not (is_file or graph.is_local) else most
        end = None if limit is None else offset + limit
        first = graph.first(parsed, most if is_arranged or end is None else min(most, -(-end // _BLOCK) * _BLOCK))
        count, size = first.named, counted(first.named.number, "instance", is_capped=not first.named.is_exact)
        is_cut = not count.is_exact or count.number > most
        if is_file and is_cut:
            raise InputError(f"there are {size}, and this service lists at most {most:,}")
        names, rows = first.names, min(count.number, most)
        if is_arranged:
            names = _arranged(names, properties, graph, sort, descending, filter)
            rows = len(names)
        found = with_short_cells(
            listed(first._replace(names=names[offset:end]), parsed, properties, workspace, graph), request
        )
        if is_file:
            return found
        looked_at = (len(first.names) if is_arranged else rows) if is_cut else None
        return {**found.to_dict(), "rows": rows, "looked_at": looked_at, "unnamed": first.unnamed}


def _arranged(
    names: list[str], properties: list[Property], graph: Graph, sort: int | None, descending: bool, text: str
) -> list[str]:
    """A row has to hold each word of the text. It is sorted by its least value, or downwards by its greatest, and
    comes last if it has none.
    """
    wanted = words(re.sub(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))", "", text)).split()
    columns = {at: graph.values(names, each) for at, each in enumerate(properties, 1) if wanted or at == sort}
    ends = {each for own in columns.values() for values in own.values() for each in values if isinstance(each, str)}
    labels = graph.labels(ends.union(names if wanted or not sort else ()))
    if wanted:

        def said(name: str) -> str:
            cells = (shown_text(each, labels) for own in columns.values() for each in own[name])
            return words(" ".join([readable(name, labels), *cells]))

        names = [name for name in names if all(map(said(name).__contains__, wanted))]
    if sort is None:
        return names
    keys = {name: [sort_key(each, labels) for each in (columns[sort][name] if sort else [name])] for name in names}
    filled = sorted(
        (name for name in names if keys[name]),
        key=lambda name: (max if descending else min)(keys[name]),
        reverse=descending,
    )
    return filled + [name for name in names if not keys[name]]
