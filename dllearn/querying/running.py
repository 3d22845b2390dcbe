"""Choosing the engine for a SELECT or an ASK. Whichever local one runs it, it sees the same inferred graph."""

from dataclasses import dataclass
from functools import lru_cache

from dllearn.graph.user_queries import LocalGraph
from dllearn.jobs.spreading import Crew
from dllearn.querying.answer import Answer
from dllearn.querying.on_tables import conflicts_in, in_parts, on_tables
from dllearn.task.loading import Loaded
from extractors.store import engine
from reasoning.errors import InputError
from reasoning.querying.algebra import Query, UnsupportedError
from reasoning.querying.inference import Inferred
from reasoning.querying.materialising import unstated
from reasoning.querying.parser import parse_query
from reasoning.querying.tables import TooManyRowsError

#: The engine streams rows, but it holds those that it sorts or groups, and knows no budget. It is given no more.
_MOST_HELD = 50_000_000
#: In characters: the longest query whose reading is remembered.
_SHORT = 10_000
Prefixes = tuple[tuple[str, str], ...]


def answer_of(found: engine.Rows | bool, by: str, reason: str) -> Answer:
    """Of an engine that runs the query as a whole."""
    answer = Answer([], [], found) if isinstance(found, bool) else Answer(*found)
    answer.engine = by
    rows = int(found) if isinstance(found, bool) else len(found[1])
    answer.plan = [{"step": f"the whole query, because {reason}", "expected": None, "rows": rows}]
    return answer


def check_query(sparql: str, prefixes: dict[str, str]) -> None:
    _read(sparql, prefixes)


def _read(sparql: str, prefixes: dict[str, str]) -> Query | str:
    """Or why only the engine can read it."""
    return (_remembered if len(sparql) <= _SHORT else _remembered.__wrapped__)(sparql, tuple(prefixes.items()))


@lru_cache(maxsize=64)
def _remembered(sparql: str, prefixes: Prefixes) -> Query | str:
    engine.check(sparql, dict(prefixes))
    try:
        return parse_query(sparql, dict(prefixes), engine.as_stored)
    except UnsupportedError as error:
        return str(error)


@dataclass(frozen=True)
class LocalRun:
    graph: LocalGraph
    inferred: Inferred
    budget: int
    loaded: Loaded
    crew: Crew

    def answer(self, sparql: str, prefixes: dict[str, str]) -> Answer:
        try:
            answer = self._by_either(sparql, prefixes)
        except MemoryError:
            raise InputError(
                f"the query's rows do not fit into the memory budget of {self.budget >> 20:,} MB. "
                "Narrow it, or raise the memory budget (--memory)."
            ) from None
        conflicts = {(c["subject"], c["property"]): c for c in answer.conflicts + conflicts_in(self.inferred)}
        answer.conflicts = [conflicts[key] for key in sorted(conflicts)]
        return answer

    def _by_either(self, sparql: str, prefixes: dict[str, str]) -> Answer:
        read, workers = _read(sparql, prefixes), self._workers()
        query = read if isinstance(read, Query) else None
        try:
            if query is None or query.beyond:
                raise UnsupportedError(query.beyond if query else read)
            if (workers > 1 or self.crew.scheduler) and not query.select.sorts_within:
                return in_parts(self.loaded.with_full_paths(), self.inferred, query, self.budget, self.crew, workers)
            return on_tables(self.inferred, query, self.budget)
        except UnsupportedError as error:
            reason = str(error)
        except RecursionError:
            reason = "it is nested too deeply"
        except TooManyRowsError as error:
            if query and error.rows > _MOST_HELD and (query.select.ordering or query.select.is_grouped):
                raise InputError(
                    f"the query would sort or group about {error.rows:,.0f} rows, which do not fit into the memory "
                    f"budget of {self.budget >> 20:,} MB. Narrow it, or raise the memory budget (--memory)."
                ) from None
            reason = "its joins do not fit into the memory budget"
        more = unstated(self.inferred, query.patterns if query else None)
        return answer_of(self.graph.run(sparql, prefixes, self.budget, more), "store", reason)

    def _workers(self) -> int:
        crew = self.crew
        if (crew.scheduler or (crew.workers or 1) > 1) and not (self.graph.can_be_shared and self.loaded.task.paths):
            raise InputError("only a query on a store's folder can be spread over workers")
        if crew.scheduler:
            from dllearn.jobs.cluster import cluster_size

            return max(1, cluster_size(crew.scheduler))
        return crew.workers or 1
