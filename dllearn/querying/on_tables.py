"""Running a parsed query on a store's tables, in this process or in parts on workers."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from dllearn.graph.kept_open import kept_open
from dllearn.jobs.spreading import Crew, spread
from dllearn.querying.answer import Answer, plain
from dllearn.task.loading import Loaded
from extractors.store import engine
from reasoning.errors import DllearnError, InputError
from reasoning.querying.algebra import Query, UnsupportedError
from reasoning.querying.joins import Joining, Step
from reasoning.querying.paths import Inference
from reasoning.querying.tables import Tables
from reasoning.world.facts import distinct


class Part(NamedTuple):
    columns: list[list[str]]
    #: How many rows the joins left, which no column shows if none is wanted.
    size: int
    steps: list[Step]
    conflicts: list[dict[str, Any]]


def _wanted(query: Query) -> list[str]:
    """The variables that are needed after the joins."""
    everything = "*" in query.head + query.tail or not query.head
    needed = [name for name in query.variables if everything or name in query.head + query.tail]
    return [] if query.is_ask and not query.tail else needed


def _is_plain(query: Query) -> bool:
    """Whether it only picks columns and rows."""
    head = query.head[_is_distinct(query) :]
    return (head == ["*"] or set(head) <= set(query.variables)) and bool(
        re.fullmatch(r"((LIMIT|OFFSET) \d+ ?)*", " ".join(query.tail).upper())
    )


def _is_distinct(query: Query) -> bool:
    return bool(query.head) and query.head[0].upper() in ("DISTINCT", "REDUCED")


@contextmanager
def within(budget: int) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(
            f"the query's rows do not fit into the memory budget of {budget >> 20:,} MB. Narrow it, or raise --memory."
        ) from None


def joined(tables: Tables, query: Query, inference: Inference, share: tuple[int, int] = (0, 1)) -> Part:
    tables.begin()
    joining = Joining(tables, inference, engine.judge)
    with within(tables.budget):
        joining.run(query, share)
    terms, columns = tables.terms, [joining.columns[name] for name in _wanted(query)]
    if len(columns) == 1 and _is_plain(query) and _is_distinct(query):
        columns = [distinct(columns[0])]
    listed = [list(map(terms.__getitem__, column.tolist())) for column in columns]
    conflicts = []
    for (heir, name), said in joining.paths.conflicts.items():
        by_class = {plain(terms[holder]): sorted(plain(terms[each]) for each in said[holder]) for holder in said}
        conflicts.append({"subject": plain(terms[heir]), "property": name, "values": by_class})
    return Part(listed, joining.size, joining.steps, conflicts)


def _share(loaded: Loaded, query: Query, inference: Inference, budget: int, parts: int, number: int) -> Part | str:
    (store,) = kept_open(loaded).task.source
    try:
        with store.tables(budget) as tables:
            return joined(tables, query, inference, (number, parts))
    except UnsupportedError as error:
        return str(error)


def in_parts(loaded: Loaded, query: Query, inference: Inference, budget: int, crew: Crew, number: int) -> list[Part]:
    """Each worker takes a part of the table that drives the joins."""
    parts = []
    for _, part in sorted(
        spread(partial(_share, loaded, query, inference, budget, number), range(number), crew), key=lambda each: each[0]
    ):
        if isinstance(part, DllearnError | str):
            raise UnsupportedError(part) if isinstance(part, str) else part
        parts.append(part)
    return parts


def _rows(parts: list[Part]) -> list[Sequence[str]]:
    return [row for part in parts for row in (zip(*part.columns, strict=True) if part.columns else [()] * part.size)]


def _sorted(parts: list[Part], is_distinct: bool = False) -> list[Sequence[str]]:
    """The order must not depend on how the terms were numbered, or on the number of workers."""
    if len(parts[0].columns) == 1:  # Texts compare several times faster than tuples of them.
        terms = sorted(chain.from_iterable(part.columns[0] for part in parts))
        # `joined` has made a lone column distinct, so only different parts can share a term.
        return list(zip(dict.fromkeys(terms) if is_distinct and parts[1:] else terms))
    return sorted(set(_rows(parts)) if is_distinct else _rows(parts), key=tuple)


def merged(query: Query, parts: list[Part]) -> Answer:
    names, tail = _wanted(query), " ".join(query.tail)
    if query.is_ask and tail:
        answer = Answer([], [], bool(engine.over(names, _rows(parts), "(1 AS ?one__dllearn)", tail=tail)[1]))
    elif query.is_ask:
        answer = Answer([], [], any(part.size for part in parts))
    elif _is_plain(query):
        rows = _sorted(parts, _is_distinct(query))
        given = {word.upper(): int(number) for word, number in zip(query.tail[::2], query.tail[1::2], strict=True)}
        rows = rows[given.get("OFFSET", 0) :][: given.get("LIMIT")]
        shown = [each for each in query.head if each[0] == "?"] or names
        places = list(map(names.index, shown))
        answer = Answer(shown, rows if shown == names else [[row[at] for at in places] for row in rows])
    else:
        head = [each for token in query.head for each in (names if token == "*" and query.head[-1] == "*" else [token])]
        answer = Answer(*engine.over(names, _sorted(parts), " ".join(head), tail=tail))
    answer.plan = [
        {"step": step.text, "expected": None if step.expected is None else round(step.expected), "rows": step.rows}
        for step in parts[0].steps
    ]
    for entry in answer.plan if parts[1:] else ():  # Each worker plans for itself.
        entry["step"] += f"  (the first of {len(parts)} parts)"
    conflicts = {(each["subject"], each["property"]): each for part in parts for each in part.conflicts}
    answer.conflicts = [conflicts[key] for key in sorted(conflicts)]
    return answer
