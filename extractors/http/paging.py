"""All rows of a query, whatever caps the endpoint has and whether or not it announces them.

A reply is taken as whole only when the endpoint's own count agrees with it. The count travels in the same request.
"""

import re
from dataclasses import dataclass

from extractors.dialects.virtuoso import is_lasting, sorted_for_paging
from extractors.http.endpoint import Endpoint
from extractors.http.results import IncompleteError
from reasoning.model.terms import Literal, Row, is_blank

PAGE = 100_000
_TOTAL = "dllearn_total"
_PROLOGUE = re.compile(r"(\s*(#[^\n]*|PREFIX\s*[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>))*\s*", re.I)


@dataclass
class CappedError(Exception):
    """The rows do not fit into as few replies as the caller allows."""

    total: int
    cap: int


def all_rows(
    endpoint: Endpoint, query: str, max_pages: int | None = None, columns: tuple[str, str] | None = None
) -> list[Row]:
    """The rows of a SELECT query.

    `columns` is (projection, expressions): what to select around the query, and for what further to sort by.
    Blank nodes of different pages get different labels, unless their labels last.
    """
    prologue = _PROLOGUE.match(query)
    assert prologue is not None
    head, body = prologue[0], query[prologue.end() :] + "\n"
    projection, sort_keys = columns or ("*", "")
    count = f"SELECT (COUNT(*) AS ?{_TOTAL}) WHERE {{ {{ {body} }} }}"
    rows_query = f"SELECT {projection} WHERE {{ {{ {body} }} }}" if columns else body
    reply = endpoint.query(f"{head}SELECT * WHERE {{ {{ {count} }} UNION {{ {rows_query} }} }} LIMIT {PAGE}")
    rows = [row for row in reply.rows if _TOTAL not in row]
    counted = [row for row in reply.rows if _TOTAL in row] or endpoint.query(head + count).rows
    total = _number(endpoint, counted)
    if len(rows) == total:
        return rows
    cap = min(reply.cap or PAGE, len(reply.rows))
    if not rows or len(rows) > total:
        raise IncompleteError(f"{endpoint.name} counted {total} rows, but gave {len(rows)}")
    if max_pages is not None and total > max_pages * cap:
        raise CappedError(total, cap)
    order = sort_keys or " ".join(f"?{name}" for name in sorted({name for row in rows for name in row}))
    ordered = f"{head}SELECT {projection} WHERE {{ {sorted_for_paging(body, order)} }}"
    return _pages(endpoint, ordered, total, cap)


def _number(endpoint: Endpoint, rows: list[Row]) -> int:
    value = rows[0].get(_TOTAL) if len(rows) == 1 else None
    if not isinstance(value, Literal) or not value.lexical.isdigit():
        raise IncompleteError(f"{endpoint.name} did not count the rows of a query")
    return int(value.lexical)


def _pages(endpoint: Endpoint, ordered: str, total: int, size: int) -> list[Row]:
    found: dict[frozenset[object], Row] = {}
    offset = 0
    while offset < total:
        reply = endpoint.query(f"{ordered} LIMIT {size} OFFSET {offset}")
        before = len(found)
        for row in reply.rows:
            for name, value in row.items():
                if is_blank(value) and not is_lasting(str(value)):
                    row[name] = f"_:p{offset}n{value[2:]}"
            found[frozenset(row.items())] = row
        if len(found) == before:
            break
        offset += len(reply.rows)
    if len(found) != total:
        raise IncompleteError(f"{endpoint.name} counted {total} rows, but its pages held {len(found)} different ones")
    return list(found.values())
