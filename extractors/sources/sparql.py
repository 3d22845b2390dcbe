"""A SPARQL endpoint."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from extractors.dialects.dialect import Dialect
from extractors.dialects.virtuoso import EXACT_COLUMNS, exact_object, is_lasting
from extractors.http.as_written import whole_reply
from extractors.http.endpoint import Endpoint
from extractors.http.failures import BudgetSpentError, CappedError, IncompleteError, TimedOutError, TimeUpError
from extractors.http.paging import Pager
from extractors.sources import sparql_queries as queries
from extractors.sources.filters import EVERYTHING, Filters
from extractors.sources.protocol import HUB, Acquired, Cut, describe
from extractors.sources.sparql_queries import BATCH
from extractors.sources.stored_form import from_json, term_from_json, to_json
from reasoning.model import vocabulary as v
from reasoning.model.terms import Literal, Row, Triple, by_subject, is_blank, is_writable

T = TypeVar("T")
#: Gives the answer for a batch. With a number, it reads only so many rows, and raises CappedError if there are more.
Fetch = Callable[[Pager, Sequence[T], int | None], Acquired]

MAX_BLANK_DEPTH = 32
#: In seconds, for the one query whose cost depends much on the engine.
_BLANK_PATIENCE = 15.0
#: How many rows are asked for where a single resource has failed.
_LAST_TRY = 5000
#: A server is given up on after so many failures in a row, which takes a full batch down to one resource; and after
#: so many single resources that it has not described.
_IN_A_ROW, _SINGLES = 10, 3
#: The subjects in a capped reply suggest how many parts a batch needs, but one of them may have filled it alone.
_MOST_PARTS = 8
#: Up to where the links that point at a hub are counted, and for how many predicates in one query. It is above the
#: usual limits, so that one entry of the cache serves them all.
_COUNTED, _PREDICATES = 60_000, 20
_UNASKABLE = "its IRI cannot stand in a query"
_TOO_SLOW = "the server did not answer in time"
_SLOW_BLANKS = "the server did not give its blank nodes in time"


class SparqlSource:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint, self.name, self.network = endpoint, endpoint.name, endpoint.network

    def close(self) -> None:
        self.endpoint.close()

    def dialect(self) -> Dialect:
        return self.endpoint.dialect()

    def select(self, query: str) -> list[Row]:
        return self.select_for("answer a question", query)

    def select_for(self, purpose: str, query: str, seconds: float | None = None, rows: int | None = None) -> list[Row]:
        pager = Pager(self.endpoint, purpose, seconds)

        def ask() -> list[Row]:
            if rows is not None and len(found := pager.ask(query).rows) >= rows:
                return found
            return pager.all_rows(query)

        return self._cached(query, ask)

    def select_as_written(self, query: str) -> tuple[list[str], list[Row]]:
        """A user's own SELECT or ASK: its variables and its rows."""
        stored = self.network.recall(key := self.endpoint.key("as written", query))
        if stored is not None:
            return stored["variables"], _rows_from_json(stored["rows"])
        if self.network.offline and (stored := self.network.recall(self.endpoint.key("select", query))) is not None:
            return [], _rows_from_json(stored)  # As version 1 of the cache has them.
        rows, variables, _ = whole_reply(Pager(self.endpoint, "answer yours"), query)
        self.network.remember(key, {"variables": variables, "rows": rows})
        return variables, rows

    def _cached(self, query: str, ask: Callable[[], list[Row]]) -> list[Row]:
        stored = self.network.recall(key := self.endpoint.key("select", query))
        if stored is not None:
            return _rows_from_json(stored)
        self.network.remember(key, rows := ask())
        return rows

    def acquire(self, resources: Sequence[str], filters: Filters = EVERYTHING) -> Acquired:
        found = Acquired(cut=[Cut(each, _UNASKABLE) for each in resources if not is_writable(each)])
        wanted, query = sorted(filter(is_writable, set(resources))), partial(queries.outgoing, filters=filters)
        found.add(
            self._batches(
                "fetch the facts of some names", wanted, filters, query, partial(self._describe, filters), Cut
            )
        )
        return found

    def incoming(self, resources: Sequence[str], filters: Filters, limit: int) -> Acquired:
        def cut(resource: str, reason: str, predicate: str | None = None) -> Cut:
            return Cut(resource, reason, predicate, incoming=True)

        def cut_pair(pair: tuple[str, str], reason: str) -> Cut:
            return cut(pair[0], reason, pair[1])

        found = Acquired(cut=[cut(each, _UNASKABLE) for each in resources if not is_writable(each)])
        wanted = sorted(each for each in set(resources) if is_writable(each) and each not in filters.exclude_objects)
        purpose, counting = "count incoming links", partial(queries.incoming_counts, filters=filters)
        counts = self._batches(purpose, wanted, filters, counting, partial(self._count, filters), cut)
        numbers = _numbers(counts)
        if capped := sorted(pair for pair, number in numbers.items() if number == _COUNTED <= limit):
            counting_on, count_on = partial(queries.capped_counts, most=limit + 1), partial(self._count_on, limit + 1)
            further = self._batches(purpose, capped, filters, counting_on, count_on, cut_pair)
            numbers = {pair: number for pair, number in numbers.items() if number != _COUNTED} | _numbers(further)
            found.cut += further.cut
        found.cut += counts.cut
        pairs = []
        for (target, predicate), number in sorted(numbers.items()):
            if number > limit:
                found.cut.append(cut(target, HUB, predicate))
            elif is_writable(predicate):
                pairs.append((target, predicate))
            else:
                found.cut.append(cut(target, _UNASKABLE, predicate))
        found.add(self._batches("fetch incoming links", pairs, filters, queries.incoming, self._links, cut_pair))
        return found

    def _batches(
        self,
        purpose: str,
        items: Sequence[T],
        filters: Filters,
        query: Callable[[Sequence[T]], str],
        fetch: Fetch[T],
        cut: Callable[[T, str], Cut],
    ) -> Acquired:
        """Fetch in batches, splitting any that is too much for the endpoint. Only whole batches are cached."""
        network, found, in_a_row = self.network, Acquired(), 0
        pager = Pager(self.endpoint, purpose, share=network.deadline.share(filters.is_essential))
        pending, failed, kind = _split(items, -(-len(items) // BATCH)), network.time_outs.of_kind, (self.name, purpose)
        while pending:
            batch = pending.pop()
            stored = network.recall(key := self.endpoint.key("batch", query(batch)))
            if stored is None and failed[kind] >= _SINGLES and not filters.is_essential:
                found.cut += [cut(item, _TOO_SLOW) for item in batch]
                continue
            try:
                if stored is None:
                    stored, has_failed = self._fetch(pager, batch, fetch, may_split=in_a_row < _IN_A_ROW)
                    in_a_row = in_a_row + 1 if has_failed else 0
                    if _SLOW_BLANKS not in (each[1] for each in stored.get("cut", ())):  # Another time they may come.
                        network.remember(key, stored)
            except BudgetSpentError as error:
                if isinstance(error, TimeUpError) and filters.is_essential:
                    raise
                found.cut += [cut(item, error.reason) for item in batch]
            except TimedOutError:
                if filters.is_essential:
                    raise
                failed[kind] += len(batch)
                found.cut += [cut(item, _TOO_SLOW) for item in batch]
            else:
                if "parts" in stored:
                    pending += _split(batch, stored["parts"])
                else:
                    found.add(from_json(stored))
        return found

    @staticmethod
    def _fetch(pager: Pager, batch: Sequence[T], fetch: Fetch[T], may_split: bool) -> tuple[dict[str, Any], bool]:
        """The batch's answer, or into how many parts to split it; and whether the server has failed."""
        try:
            return to_json(fetch(pager, batch, None)), False
        except IncompleteError as error:
            is_capped = isinstance(error, CappedError) and bool(error.rows)
            if len(batch) > 1 and (may_split or is_capped):
                seen = len({row.get("s") for row in error.rows}) if isinstance(error, CappedError) else 0
                parts = max(2, 5 * len(batch) // (4 * seen) + 1) if seen else 2
                return {"parts": min(len(batch), parts, _MOST_PARTS)}, not is_capped
            if len(batch) == 1:
                with suppress(CappedError):
                    return to_json(fetch(pager, batch, _LAST_TRY)), False
            raise

    def _rows(self, pager: Pager, query: str, may_page: bool, most: int | None, exact: bool = False) -> list[Row]:
        rows = pager.all_rows(f"{query} LIMIT {most}" if most else query, may_page, EXACT_COLUMNS if exact else None)
        if len(rows) == most:
            raise CappedError(f"{self.name} has more than {most:,} rows")
        return rows

    def _triples(self, pager: Pager, query: str, may_page: bool, most: int | None = None) -> list[Triple]:
        rows = self._rows(pager, query, may_page, most, exact=True)
        if not all({"s", "p", "o"} <= row.keys() for row in rows):
            raise IncompleteError(f"{self.name} gave rows that lack a column")
        return [(str(row["s"]), str(row["p"]), exact_object(row)) for row in rows]

    def _describe(self, filters: Filters, pager: Pager, batch: Sequence[str], most: int | None) -> Acquired:
        triples = self._triples(pager, queries.outgoing(batch, filters), len(batch) == 1, most)
        blanks = {str(value) for _, _, value in triples if is_blank(value)}
        cut: list[Cut] = []
        links = sorted({(subject, predicate) for subject, predicate, value in triples if is_blank(value)})
        pager = replace(pager, purpose="fetch blank nodes")
        try:
            if all(map(is_lasting, blanks)):
                triples += self._lasting_blanks(pager, blanks, filters)
            else:
                structures, cut = self._passing_blanks(pager, links, filters)
                triples = [triple for triple in triples if not is_blank(triple[2])] + structures
        except TimedOutError:  # The named things' own facts do not depend on these.
            triples = [triple for triple in triples if not is_blank(triple[2])]
            cut = [Cut(subject, _SLOW_BLANKS, predicate) for subject, predicate in links]
        graph = by_subject(triples)
        return Acquired(describe(batch, lambda subject: graph.get(subject, ()), filters).tuples, cut)

    def _lasting_blanks(self, pager: Pager, blanks: set[str], filters: Filters) -> list[Triple]:
        """By their labels, level by level."""
        triples: list[Triple] = []
        level, seen = sorted(blanks), set(blanks)
        while level:
            labels = _split([each[2:] for each in level], -(-len(level) // BATCH))
            asked = (queries.outgoing(batch, filters, blank=True) for batch in labels)
            found = [triple for query in asked for triple in self._triples(pager, query, may_page=True)]
            triples += [(s if is_blank(s) else "_:" + s, p, o) for s, p, o in found]
            level = sorted({str(value) for _, _, value in found if is_blank(value)} - seen)
            seen.update(level)
        return triples

    def _passing_blanks(
        self, pager: Pager, links: list[tuple[str, str]], filters: Filters
    ) -> tuple[list[Triple], list[Cut]]:
        """Labels mean nothing outside one reply, so a structure has to come in one: ask deeper until it stops
        growing.
        """
        subjects = sorted({subject for subject, _ in links})
        triples: list[Triple] = []
        depth, reason = 2, f"its blank nodes are nested more than {MAX_BLANK_DEPTH} deep"
        failed, kind = self.network.time_outs.of_kind, (self.name, pager.purpose)
        while depth <= MAX_BLANK_DEPTH:
            if failed[kind]:
                reason = _SLOW_BLANKS
                break
            try:
                query = queries.blank_structures(subjects, filters, depth, with_lists=depth > 2)
                deeper = self._triples(replace(pager, seconds=_BLANK_PATIENCE), query, may_page=False)
            except TimedOutError:
                failed[kind] += 1
                raise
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

    def _count(self, filters: Filters, pager: Pager, batch: Sequence[str], most: int | None) -> Acquired:
        """The counts in the shape of tuples: (predicate, count) by object. A hub's may stop at `_COUNTED`."""
        query = queries.incoming_counts(batch, filters, window := most or 2 * _COUNTED)
        rows = [row for row in pager.all_rows(query, len(batch) == 1) if "o" in row and "p" in row]
        if sum(int(row["n"][0]) for row in rows) < window:
            return Acquired(by_subject((str(row["o"]), str(row["p"]), row["n"]) for row in rows))
        if batch[1:]:
            raise CappedError(f"{self.name} has more than {window:,} links", rows)
        return self._count_at_hub(filters, pager, batch[0])

    def _count_at_hub(self, filters: Filters, pager: Pager, hub: str) -> Acquired:
        """Predicate by predicate, since one of them may fill any window."""
        if filters.only is None:
            predicates = [str(row["p"]) for row in pager.all_rows(queries.incoming_predicates(hub, filters))]
        else:
            predicates = list(filter(filters.allows_predicate, filters.only))
        found = _as_tuples({(hub, each): 1 for each in predicates if not is_writable(each)})
        for some in queries.batches(filter(is_writable, predicates), _PREDICATES):
            found.add(self._count_on(_COUNTED, pager, [(hub, each) for each in some], None))
        return found

    @staticmethod
    def _count_on(ceiling: int, pager: Pager, pairs: Sequence[tuple[str, str]], _most: int | None) -> Acquired:
        return _as_tuples(queries.read_counts(pairs, pager.all_rows(queries.capped_counts(pairs, ceiling))))

    def _links(self, pager: Pager, pairs: Sequence[tuple[str, str]], most: int | None) -> Acquired:
        rows = self._rows(pager, queries.incoming(pairs), len(pairs) == 1, most)
        triples = [(str(row["s"]), str(row["p"]), row["o"]) for row in rows]
        reason = "a blank node points at it, which cannot be looked up"
        cut = sorted({Cut(str(target), reason, predicate, True) for s, predicate, target in triples if is_blank(s)})
        return Acquired(by_subject(triple for triple in triples if not is_blank(triple[0])), cut)


def _as_tuples(counts: dict[tuple[str, str], int]) -> Acquired:
    return Acquired(by_subject((o, p, Literal(str(n), v.INTEGER)) for (o, p), n in counts.items() if n))


def _numbers(counts: Acquired) -> dict[tuple[str, str], int]:
    return {(o, p): int(n[0]) for o, tuples in counts.tuples.items() for p, n in tuples}


def _rows_from_json(stored: list[dict[str, Any]]) -> list[Row]:
    return [{name: term_from_json(value) for name, value in row.items()} for row in stored]


def _split(items: Sequence[T], parts: int) -> list[Sequence[T]]:
    """Into parts of nearly equal size, the first one last, for a stack."""
    return [items[part * len(items) // parts : (part + 1) * len(items) // parts] for part in reversed(range(parts))]
