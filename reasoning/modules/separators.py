"""Cutting the symbol graph at a small balanced vertex separator, by maximum flow.

Each axiom is a clique there, so a separator leaves every axiom on one side. The flow runs from the axioms at one end of
an ordering to those at the other, and each symbol lets one unit through.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from reasoning.modules.normalised_cut import Matrix, second_eigenvector
from reasoning.world.bitsets import Flags, Ints

#: The shares of the axioms that are pinned to either end. They bound how uneven the sides can be.
_PINNED = (0.15, 0.3)


def separate(incidence: Matrix) -> Flags:
    """One side of the cut that shares the fewest symbols for its balance. The axioms have to be connected."""
    size = incidence.shape[0]

    def cost(side: Flags) -> float:
        shared = np.count_nonzero((side @ incidence > 0) & (~side @ incidence > 0))
        return float(shared / min(side.sum(), size - side.sum()))

    ends = sorted({max(1, int(share * size)) for share in _PINNED})
    orders = _orderings(incidence)
    sides = (side for each in orders for end in ends for side in _minimum_cuts(incidence, each[:end], each[-end:]))
    return min(sides, key=cost)


def _orderings(incidence: Matrix) -> Iterator[Ints]:
    """By distance from a far corner, which suits long graphs; and by an eigenvector, which suits those with hubs."""
    size, order = incidence.shape[0], np.zeros(1, np.int64)
    graph = sparse.block_array([[None, incidence], [incidence.T, None]], format="csr")
    for _ in range(2):
        found = breadth_first_order(graph, int(order[-1]), return_predecessors=False)
        order = found[found < size].astype(np.int64)
    yield order
    spread = sparse.csr_array(incidence.T / incidence.sum(axis=0)[:, None])
    yield np.argsort(
        second_eigenvector(lambda vector: incidence @ (spread @ vector), incidence.sum(axis=1)), kind="stable"
    )


def _minimum_cuts(incidence: Matrix, sources: Ints, sinks: Ints) -> Iterator[Flags]:
    """The one nearest to the sources, and the one nearest to the sinks."""
    size, symbols = incidence.shape
    node = np.arange(size) + 2
    node[sources], node[sinks] = 0, 1
    holders, held = incidence.nonzero()
    entries = np.arange(symbols) + size + 2
    tails = np.concatenate((node[holders], entries[held] + symbols, entries))
    heads = np.concatenate((entries[held], node[holders], entries + symbols))
    total = size + 2 + 2 * symbols
    network = sparse.csr_array(
        (np.ones(len(tails), np.int32), (tails.astype(np.int32), heads.astype(np.int32))), shape=(total, total)
    )
    starts = np.repeat(np.arange(total), np.diff(network.indptr))
    network.data = np.where((starts >= size + 2) & (starts < size + 2 + symbols), 1, symbols + 1).astype(np.int32)
    residual = sparse.csr_array(network - maximum_flow(network, 0, 1).flow > 0).astype(np.int8)
    for start, graph in ((0, residual), (1, residual.T)):
        reached = np.zeros(total, np.bool_)
        reached[breadth_first_order(graph, start, return_predecessors=False)] = True
        yield reached[node]
