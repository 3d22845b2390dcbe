"""Partitioning an ontology's axioms, after Pham, Le Thanh and Nguyen."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations
from typing import Literal

import numpy as np
from scipy import sparse

from reasoning.modules.dags import components
from reasoning.modules.normalised_cut import AxiomGraph, Matrix
from reasoning.modules.separators import separate
from reasoning.modules.symbols import Symbols
from reasoning.world.bitsets import Flags, Ints

Method = Literal["separator", "ncut"]


def partition(
    symbols: Symbols, method: Method, limit: int, on_part: Callable[[int], None] = lambda axioms: None
) -> list[list[int]]:
    """Parts of at most `limit` axioms, each axiom in exactly one, in the order of their first axioms."""
    holders, held = symbols.incidence
    shape = len(symbols.of), max(1, len(symbols.numbers))
    incidence = sparse.csr_array((np.ones(len(held)), (holders, held)), shape=shape)
    graph = AxiomGraph.of(incidence) if method == "ncut" and shape[0] > limit else None
    pending: list[tuple[Ints, Matrix, AxiomGraph | None]] = (
        [(np.arange(shape[0]), incidence, graph)] if shape[0] else []
    )
    parts: list[list[int]] = []
    while pending:
        rows, matrix, graph = pending.pop()
        if len(rows) <= limit:
            parts.append(rows.tolist())
            on_part(sum(map(len, parts)))
            continue
        matrix = matrix[:, np.flatnonzero(matrix.sum(axis=0) > 1)]  # What one axiom alone has connects nothing.
        side = _apart(matrix, limit)
        side = side if side is not None else graph.cut() if graph else separate(matrix)
        for own in map(np.flatnonzero, (side, ~side)):
            pending.append((rows[own], matrix[own], graph.among(own) if graph and len(own) > limit else None))
    return sorted(_without_crumbs(parts, symbols, limit))


def _without_crumbs(parts: list[list[int]], symbols: Symbols, limit: int) -> list[list[int]]:
    """A part of under a quarter of the limit joins the one with room that shares the most with it, or the smallest."""
    parts = sorted(parts, key=len)
    names = [{symbol for axiom in part for symbol in symbols.of[axiom]} for part in parts]
    for at, part in enumerate(parts):
        later = range(at + 1, len(parts)) if 4 * len(part) < limit else ()
        hosts = [other for other in later if len(parts[other]) + len(part) <= limit]
        if hosts:
            host = max(hosts, key=lambda other: (len(names[other] & names[at]), -len(parts[other])))
            parts[host], parts[at] = sorted(parts[host] + part), []
            names[host] |= names[at]
    return list(filter(None, parts))


def _apart(matrix: Matrix, limit: int) -> Flags | None:
    """Two sides that share no symbol, as even as they can be; None if all is connected."""
    size = matrix.shape[0]
    labels = (
        components(sparse.block_array([[None, matrix], [matrix.T, None]], format="csr"), strong=False)[1][:size]
        if matrix.shape[1]
        else np.arange(size)
    )
    sizes = np.bincount(labels)
    if np.count_nonzero(sizes) < 2:
        return None
    first, totals = np.zeros(len(sizes), np.bool_), [0, 0]
    for label in np.argsort(-sizes, kind="stable").tolist():
        first[label] = totals[1] <= totals[0] and (totals[1] == 0 or totals[1] + sizes[label] <= max(limit, size // 2))
        totals[int(first[label])] += int(sizes[label])
    return first[labels]


def shared_symbols(symbols: Symbols, parts: list[list[int]]) -> dict[tuple[int, int], list[int]]:
    users: dict[int, list[int]] = defaultdict(list)
    for number, axioms in enumerate(parts):
        for symbol in {each for axiom in axioms for each in symbols.of[axiom]}:
            users[symbol].append(number)
    links: dict[tuple[int, int], list[int]] = defaultdict(list)
    for symbol, numbers in users.items():
        for pair in combinations(numbers, 2):
            links[pair].append(symbol)
    return dict(sorted(links.items()))
