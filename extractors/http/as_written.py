"""A user's own query. It goes to the endpoint as it was written, since a server may know more than the standard."""

import re
from dataclasses import replace

from SPARQLWrapper import SPARQLWrapper

from extractors.dialects.virtuoso import sorted_for_paging
from extractors.http.paging import Pager, split_prologue
from extractors.http.results import Reply
from reasoning.errors import SourceError

#: Strings, IRIs and comments: where a keyword is none.
_OPAQUE = re.compile(
    r'''"""(?:[^\\]|\\.)*?"""|\'\'\'(?:[^\\]|\\.)*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|'''
    r"""<[^<>"{}|^`\\\s]*>|\\.|#[^\n]*""",
    re.S,
)
_WORD = r"(?i)(?<![\w:?$.-])"
_DATASET = re.compile(_WORD + r"FROM(\s+NAMED)?\s*(<_*>|[\w.-]*:[^\s{]*)")
#: With one of these, the pages of a query would not fit together.
_UNPAGEABLE = re.compile(_WORD + r"(ORDER\s+BY\b|(RAND|NOW|UUID|STRUUID|BNODE|SAMPLE|GROUP_CONCAT)\s*\(|SERVICE\b)")
#: A reply of fewer rows is not taken to have met a cap.
_LEAST_CAP = 5


def keywords_of(query: str) -> str:
    """The same text, as long as before, with nothing left of its strings, IRIs and comments."""
    return _OPAQUE.sub(
        lambda each: " " * n if (n := len(each[0])) and each[0][0] == "#" else f"<{'_' * (n - 2)}>", query
    )


def form_of(query: str) -> str:
    """ "select", "ask", "graph" or "update"; or empty for what is no SPARQL."""
    first = re.search(_WORD + r"(?!(PREFIX|BASE|DEFINE)\b)[a-z]+(?![\w:.-])", keywords_of(query))
    word = "INSERT" if first and first[0].upper() == "WITH" else first[0] if first else ""
    (wrapper := SPARQLWrapper("")).setQuery(f"{word} ")
    if wrapper.isSparqlUpdateRequest():
        return "update"
    return {"SELECT": "select", "ASK": "ask", "CONSTRUCT": "graph", "DESCRIBE": "graph"}.get(word.upper(), "")


def whole_reply(pager: Pager, query: str) -> Reply:
    """Only where a row cap has cut the reply is the query sent again, inside one that sorts and pages its rows."""
    reply, words = pager.ask(query), keywords_of(query)
    own_limit = re.search(_WORD + r"LIMIT\s+([0-9]+)[^{}]*$", words)
    if (own_limit and int(own_limit[1]) <= len(reply.rows)) or not _is_at_the_cap(pager, reply):
        return reply
    size, clauses = len(reply.rows), [each.span() for each in _DATASET.finditer(words)]
    dataset = " ".join(query[start:end] for start, end in clauses)
    for start, end in reversed(clauses):  # A subquery cannot have them.
        query = query[:start] + query[end:]
    head, body = split_prologue(query)
    cut = f"{pager.endpoint.name} cuts the rows off at {size:,}"
    try:
        if (total := pager.total(head, body, dataset)) == size:
            return reply
        if not _UNPAGEABLE.search(words):
            order = " ".join(f"?{name}" for name in reply.variables)
            rows = pager.pages(f"{head}SELECT * {dataset} WHERE {{ {sorted_for_paging(body, order)} }}", total, size)
            if len(rows) == total and (
                rows[:size] != rows[size : 2 * size] or all(row == rows[0] for row in rows[:size])
            ):
                return reply._replace(rows=rows)
    except SourceError as error:
        raise SourceError(f"{cut}, and gives no further ones ({error}). Add a LIMIT.") from None
    raise SourceError(
        f"{cut}, of {total:,}. Add a LIMIT, or leave out ORDER BY, SERVICE and what varies, as RAND does."
    )


def _is_at_the_cap(pager: Pager, reply: Reply) -> bool:
    """A cap that is not announced shows in a query that needs no data, for one row more."""
    size = len(reply.rows)
    if reply.cap is not None or size < _LEAST_CAP or pager.endpoint.never_cuts:
        return reply.cap is not None and size >= reply.cap
    digits = " ".join(f"VALUES ?digit{place} {{ 0 1 2 3 4 5 6 7 8 9 }}" for place in range(len(str(size))))
    try:
        probe = replace(pager, purpose="find the row cap").ask(f"SELECT * {{ {digits} }} LIMIT {size + 1}").rows
    except SourceError:  # Caps are round numbers.
        return size % 100 == 0
    return len(probe) == size and "digit0" in probe[0]
