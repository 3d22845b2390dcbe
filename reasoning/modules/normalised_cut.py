"""Cutting the axiom graph, weighted by the Jaccard overlap of signatures, by its second eigenvector.

A property that 5,000 axioms use would alone give W 25 million entries, so W is only ever multiplied with. If two axioms
of m and n symbols share one, their weight is 1/(m + n − 1); that part is a product of three sparse factors. The few
pairs that share more are corrected one by one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from reasoning.world.bitsets import Flags, Floats, Ints

#: A sparse array by rows. Its stubs cannot follow indexing and products.
Matrix = Any
#: How many places along the eigenvector are tried for the cut, and the least share of a side among many axioms.
_CUTS, _LEAST = 24, 0.1


def second_eigenvector(times: Callable[[Floats], Floats], degrees: Floats) -> Floats:
    """Of (D − W)x = λDx, for a connected graph. `times` multiplies with W."""
    size, roots = len(degrees), np.sqrt(degrees)
    first = roots / np.linalg.norm(roots)

    def deflated(vector: Floats) -> Floats:
        """Shifted, so that no eigenvalue is negative; and with the first eigenvector taken out."""
        vector = vector.ravel()
        return np.asarray(times(vector / roots) / roots + vector - 2 * first * (first @ vector))

    vector: Floats = np.random.default_rng(0).standard_normal(size)
    try:
        if size > 2:
            operator = LinearOperator((size, size), deflated, dtype=np.float64)
            vector = eigsh(operator, 1, which="LA", v0=vector, tol=1e-4, maxiter=40, ncv=min(size, 30))[1][:, 0]
    except ArpackNoConvergence:  # The next eigenvalues are as small, as on a long chain; a blend of theirs will do.
        for _ in range(300):
            vector = deflated(vector)
            vector /= np.linalg.norm(vector)
    vector = vector / roots * (np.sign(vector[0]) or 1)
    return np.asarray(np.round(vector / np.abs(vector).max(), 9))


def _pairs(starts: Ints) -> tuple[Ints, Ints]:
    """All pairs of places within each run between two starts."""
    sizes = np.diff(starts)
    each = np.repeat(sizes, sizes)
    first = np.repeat(np.arange(starts[-1]), each)
    return first, np.arange(len(first)) - np.repeat(np.cumsum(each) - each - np.repeat(starts[:-1], sizes), each)


@dataclass
class AxiomGraph:
    #: Axioms × (symbol, size of axiom); and between two such columns of one symbol, their weight.
    grouped: Matrix
    weights: Matrix
    #: What that product lacks or has too much, its diagonal too.
    correction: Matrix

    @staticmethod
    def of(incidence: Matrix) -> "AxiomGraph":
        count, sizes = incidence.shape[0], np.diff(incidence.indptr).astype(np.int64)
        shared = incidence[:, np.flatnonzero(incidence.sum(axis=0) > 1)]
        shared.sort_indices()
        rows, symbols = np.repeat(np.arange(count), np.diff(shared.indptr)), shared.indices.astype(np.int64)
        keys, columns = np.unique(symbols << 32 | sizes[rows], return_inverse=True)
        grouped = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(count, len(keys)))
        first, second = _pairs(
            np.flatnonzero(np.diff(keys >> 32, prepend=-1, append=-1)) if len(keys) else np.zeros(1, np.int64)
        )
        own = keys & 0xFFFFFFFF
        weights = sparse.csr_array((1 / (own[first] + own[second] - 1), (first, second)), shape=(len(keys), len(keys)))
        first, second = _pairs(shared.indptr.astype(np.int64))
        first, second = first[first < second], second[first < second]
        twos, columns = np.unique(symbols[first] << 32 | symbols[second], return_inverse=True)
        by_twos = sparse.csr_array((np.ones(len(first)), (rows[first], columns)), shape=(count, len(twos)))
        more = sparse.triu(by_twos @ by_twos.T, 1, format="coo")
        overlap, total = np.round((1 + np.sqrt(1 + 8 * more.data)) / 2), sizes[more.row] + sizes[more.col]
        upper = sparse.csr_array(
            (overlap / (total - overlap) - overlap / (total - 1), (more.row, more.col)), shape=(count, count)
        )
        loops = sparse.diags_array(np.diff(shared.indptr) / np.maximum(1, 2 * sizes - 1))
        return AxiomGraph(grouped, weights, sparse.csr_array(upper + upper.T - loops))

    def among(self, rows: Ints) -> "AxiomGraph":
        grouped = self.grouped[rows]
        used = np.flatnonzero(grouped.sum(axis=0))
        return AxiomGraph(grouped[:, used], self.weights[used][:, used], self.correction[rows][:, rows])

    @cached_property
    def _transposed(self) -> Matrix:
        return sparse.csr_array(self.grouped.T)

    def times(self, vector: Floats) -> Floats:
        return np.asarray(self.grouped @ (self.weights @ (self._transposed @ vector)) + self.correction @ vector)

    def cut(self) -> Flags:
        """One side of the best normalised cut along the eigenvector. The graph has to be connected."""
        size = self.grouped.shape[0]
        degrees = self.times(np.ones(size))
        ranks = np.argsort(np.argsort(second_eigenvector(self.times, degrees), kind="stable"))
        least = max(1, int(_LEAST * size))

        def cost(place: int) -> float:
            inside = (ranks < place).astype(np.float64)
            volume = degrees @ inside
            return round(float((volume - inside @ self.times(inside)) * (1 / volume + 1 / (degrees.sum() - volume))), 9)

        return np.asarray(
            ranks < min(np.unique(np.linspace(least, size - least, _CUTS).round().astype(int)).tolist(), key=cost)
        )
