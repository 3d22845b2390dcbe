"""A SPARQL endpoint."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from extractors.dialects.virtuoso import EXACT_COLUMNS, exact_object, is_lasting
from extractors.http.endpoint import Endpoint
from extractors.http.network import SPENT, BudgetSpentError
from extractors.http.paging import CappedError, all_rows
from extractors.http.results import IncompleteError
from extractors.sources import sparql_queries as queries
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import HUB, Acquired, Cut, describe
from extractors.sources.sparql_queries import BATCH
from extractors.sources.stored_form import from_json, term_from_json, to_json
from reasoning.errors import SourceError
from reasoning.model.terms import Literal, Row, Triple, by_subject, is_blank, is_writable

T = TypeVar("T")

#: Past this many pages a batch is split instead: every page sorts the whole batch again.
MAX_PAGES = 8
MAX_BLANK_DEPTH = 32
_UNASKABLE = "its IRI cannot stand in a query"


class SparqlSource:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint, self.name = endpoint, endpoint.name

    def close(self) -> None:
        self.endpoint.close()

    def select(self, query: str) -> list[Row]:
        return self._cached(query, partial(all_rows, self.endpoint, query))

    def select_as_asked(self, query: str) -> list[Row]:
        """A user's own query, whose order has to stay; so it cannot be paged if it has one."""
        if not re.search(r"(?i)\bORDER\s+BY\b", query):
            return self.select(query)
        rows = self.endpoint.query(query).rows
        if len(rows) != len(self.select(query)):
            raise SourceError(f"{self.name} cuts the rows off at {len(rows):,}. Add a LIMIT, or leave out ORDER BY.")
        return rows

    def ask(self, query: str) -> bool:
        return bool(self.endpoint.query(query).rows)

    def select_briefly(self, query: str, rows: int | None, seconds: float | None) -> list[Row]:
        def ask() -> list[Row]:
            found = self.endpoint.query(query, seconds).rows
            return found if rows in (None, len(found)) else all_rows(self.endpoint, query)

        return self._cached(query, ask)

    def _cached(self, query: str, ask: Callable[[], list[Row]]) -> list[Row]:
        network, key = self.endpoint.network, self.endpoint.key("select", query)
        stored = network.recall(key)
        if stored is not None:
            return [{name: term_from_json(value) for name, value in row.items()} for row in stored]
        rows = ask()
        network.remember(key, rows)
        return rows

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        found = Acquired(cut=[Cut(each, _UNASKABLE) for each in resources if not is_writable(each)])
        wanted = sorted(filter(is_writable, set(resources)))
        found.add(
            self._batches(wanted, partial(queries.outgoing, filters=filters), partial(self._describe, filters), Cut)
        )
        return found

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        def cut(resource: str, reason: str, predicate: str | None = None) -> Cut:
            return Cut(resource, reason, predicate, incoming=True)

        found = Acquired(cut=[cut(each, _UNASKABLE) for each in resources if not is_writable(each)])
        wanted = sorted(each for each in set(resources) if is_writable(each) and each not in filters.exclude_objects)
        counting = partial(queries.incoming_counts, filters=filters)
        counts = self._batches(wanted, counting, lambda batch: self._count(counting(batch), len(batch)), cut)
        found.cut += counts.cut
        pairs = []
        for target, tuples in sorted(counts.tuples.items()):
            for predicate, number in sorted(tuples):
                if isinstance(number, Literal) and int(number.lexical) > limit:
                    found.cut.append(cut(target, HUB, predicate))
                elif is_writable(predicate):
                    pairs.append((target, predicate))
                else:
                    found.cut.append(cut(target, _UNASKABLE, predicate))
        found.add(self._batches(pairs, queries.incoming, self._links, lambda pair, why: cut(pair[0], why, pair[1])))
        return found

    def _batches(
        self,
        items: Sequence[T],
        query: Callable[[Sequence[T]], str],
        fetch: Callable[[Sequence[T]], Acquired],
        cut: Callable[[T, str], Cut],
    ) -> Acquired:
        """Fetch in batches, splitting any that is too much for the endpoint. Only whole batches are cached."""
        network, found = self.endpoint.network, Acquired()
        pending = _split(items, -(-len(items) // BATCH))
        while pending:
            batch = pending.pop()
            key = self.endpoint.key("batch", query(batch))
            stored = network.recall(key)
            try:
                if stored is None:
                    stored = self._fetch(batch, fetch)
                    network.remember(key, stored)
            except BudgetSpentError:
                found.cut += [cut(item, SPENT) for item in batch]
                continue
            if "parts" in stored:
                pending += _split(batch, stored["parts"])
            else:
                found.add(from_json(stored))
        return found

    @staticmethod
    def _fetch(batch: Sequence[T], fetch: Callable[[Sequence[T]], Acquired]) -> dict[str, Any]:
        """The batch's answer, or into how many parts to split it."""
        try:
            return to_json(fetch(batch))
        except CappedError as capped:
            return {"parts": min(len(batch), max(2, 5 * capped.total // (4 * capped.cap) + 1))}
        except IncompleteError:
            if len(batch) > 1:
                return {"parts": 2}
            return to_json(fetch(batch))  # It cannot be split, and the fault may have been a passing one.

    def _triples(self, query: str, max_pages: int | None) -> list[Triple]:
        rows = all_rows(self.endpoint, query, max_pages, EXACT_COLUMNS)
        if not all({"s", "p", "o"} <= row.keys() for row in rows):
            raise IncompleteError(f"{self.name} gave rows that lack a column")
        return [(str(row["s"]), str(row["p"]), exact_object(row)) for row in rows]

    def _describe(self, filters: Filters, batch: Sequence[str]) -> Acquired:
        triples = self._triples(queries.outgoing(batch, filters), MAX_PAGES if len(batch) > 1 else None)
        blanks = {str(value) for _, _, value in triples if is_blank(value)}
        cut: list[Cut] = []
        if all(map(is_lasting, blanks)):
            triples += self._lasting_blanks(blanks, filters)
        else:
            links = {(subject, predicate) for subject, predicate, value in triples if is_blank(value)}
            triples = [triple for triple in triples if not is_blank(triple[2])]
            structures, cut = self._passing_blanks(sorted(links), filters)
            triples += structures
        graph = by_subject(triples)
        return Acquired(describe(batch, lambda subject: graph.get(subject, ()), filters).tuples, cut)

    def _lasting_blanks(self, blanks: set[str], filters: Filters) -> list[Triple]:
        """By their labels, level by level."""
        triples: list[Triple] = []
        level, seen = sorted(blanks), set(blanks)
        while level:
            labels = _split([each[2:] for each in level], -(-len(level) // BATCH))
            found = [t for batch in labels for t in self._triples(queries.outgoing(batch, filters, blank=True), None)]
            triples += [(s if is_blank(s) else "_:" + s, p, o) for s, p, o in found]
            level = sorted({str(value) for _, _, value in found if is_blank(value)} - seen)
            seen.update(level)
        return triples

    def _passing_blanks(self, links: list[tuple[str, str]], filters: Filters) -> tuple[list[Triple], list[Cut]]:
        """Labels mean nothing outside one reply, so a structure has to come in one: ask deeper until it stops
        growing.
        """
        subjects = sorted({subject for subject, _ in links})
        triples: list[Triple] = []
        depth, reason = 2, f"its blank nodes are nested more than {MAX_BLANK_DEPTH} deep"
        while depth <= MAX_BLANK_DEPTH:
            try:
                deeper = self._triples(queries.blank_structures(subjects, filters, depth), 1)
            except CappedError:
                if len(subjects) > 1:
                    raise
                reason = "its blank nodes do not fit into one reply"
                break
            described = {subject for subject, _, _ in deeper}
            if len(deeper) == len(triples) or all(value in described for _, _, value in deeper if is_blank(value)):
                return deeper, []
            triples, depth = deeper, depth * 2
        return [], [Cut(subject, reason, predicate) for subject, predicate in links]

    def _count(self, query: str, size: int) -> Acquired:
        """The counts in the shape of tuples: (predicate, count) by object."""
        rows = all_rows(self.endpoint, query, MAX_PAGES if size > 1 else None)
        return Acquired(by_subject((str(row["o"]), str(row["p"]), row["n"]) for row in rows if "o" in row))

    def _links(self, pairs: Sequence[tuple[str, str]]) -> Acquired:
        rows = all_rows(self.endpoint, queries.incoming(pairs), MAX_PAGES if len(pairs) > 1 else None)
        triples = [(str(row["s"]), str(row["p"]), row["o"]) for row in rows]
        reason = "a blank node points at it, which cannot be looked up"
        cut = sorted({Cut(str(target), reason, predicate, True) for s, predicate, target in triples if is_blank(s)})
        return Acquired(by_subject(triple for triple in triples if not is_blank(triple[0])), cut)


def _split(items: Sequence[T], parts: int) -> list[Sequence[T]]:
    """Into parts of nearly equal size, the first one last, for a stack."""
    return [items[part * len(items) // parts : (part + 1) * len(items) // parts] for part in reversed(range(parts))]
