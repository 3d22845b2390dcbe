"""All rows of a query, whatever caps the endpoint has and whether or not it announces them.

One more row is asked for, which marks the end. A reply that is cut, by a cap or by the clock, lacks it. A server that
puts that row elsewhere is from then on told to sort it to the end.
"""

import re
from dataclasses import dataclass

from extractors.dialects.virtuoso import is_lasting, sorted_for_paging
from extractors.http.deadline import ASKING
from extractors.http.endpoint import Endpoint
from extractors.http.failures import CappedError, IncompleteError
from extractors.http.results import Reply
from reasoning.model.terms import Literal, Row, is_blank

PAGE = 100_000
_END, _TOTAL = "dllearn_end", "dllearn_total"
_PROLOGUE = re.compile(r"(\s*(#[^\n]*|PREFIX\s*[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>))*\s*", re.I)


def split_prologue(query: str) -> tuple[str, str]:
    """Its declarations, and the rest."""
    prologue = _PROLOGUE.match(query)
    assert prologue is not None
    return prologue[0], query[prologue.end() :] + "\n"


@dataclass(frozen=True)
class Pager:
    """Its fields are as for `Endpoint.query`."""

    endpoint: Endpoint
    purpose: str
    seconds: float | None = None
    share: float = ASKING

    def ask(self, query: str) -> Reply:
        return self.endpoint.query(query, self.seconds, self.purpose, self.share)

    def all_rows(self, query: str, may_page: bool = True, columns: tuple[str, str] | None = None) -> list[Row]:
        """Of a SELECT query. Without `may_page`, rows that do not fit into one reply raise CappedError.

        `columns` is (projection, expressions): what to select around the query, and for what further to sort by.
        """
        head, body = split_prologue(query)
        projection, sort_keys = columns or ("*", "")
        rows_query = f"SELECT {projection} WHERE {{ {{ {body} }} }}" if columns else body
        marked = f"{head}SELECT * WHERE {{ {{ {rows_query} }} UNION {{ BIND(1 AS ?{_END}) }} }}"
        reply = self.ask(f"{marked}{f' ORDER BY ?{_END}' * self.endpoint.mixes_unions} LIMIT {PAGE}")
        rows, size = [row for row in reply.rows if _END not in row], len(reply.rows)
        if len(rows) < size and (_END in reply.rows[-1] or (self.endpoint.never_cuts and size < PAGE)):
            return rows
        if len(rows) < size and not self.endpoint.mixes_unions:
            self.endpoint.mixes_unions = True
            return self.all_rows(query, may_page, columns)
        if not may_page or not rows:
            raise CappedError(f"{self.endpoint.name} cut its reply off after {size:,} rows", rows)
        order = sort_keys or " ".join(f"?{name}" for name in sorted({name for row in rows for name in row}))
        total = self.total(head, body)
        if total == len(rows):
            return rows
        ordered = f"{head}SELECT {projection} WHERE {{ {sorted_for_paging(body, order)} }}"
        found = {frozenset(row.items()): row for row in self.pages(ordered, total, min(reply.cap or PAGE, size))}
        if len(found) != total:
            raise IncompleteError(
                f"{self.endpoint.name} counted {total} rows, but its pages held {len(found)} different ones"
            )
        return list(found.values())

    def total(self, head: str, body: str, dataset: str = "") -> int:
        rows = self.ask(f"{head}SELECT (COUNT(*) AS ?{_TOTAL}) {dataset} WHERE {{ {{ {body} }} }}").rows
        value = rows[0].get(_TOTAL) if len(rows) == 1 else None
        if not isinstance(value, Literal) or not value.lexical.isdigit():
            raise IncompleteError(f"{self.endpoint.name} did not count the rows of a query")
        return int(value.lexical)

    def pages(self, ordered: str, total: int, size: int) -> list[Row]:
        """Blank nodes of different pages get different labels, unless their labels last."""
        found: list[Row] = []
        while len(found) < total and (page := self.ask(f"{ordered} LIMIT {size} OFFSET {len(found)}").rows):
            for row in page:
                for name, value in row.items():
                    if is_blank(value) and not is_lasting(str(value)):
                        row[name] = f"_:p{len(found)}n{value[2:]}"
            found += page
        return found
