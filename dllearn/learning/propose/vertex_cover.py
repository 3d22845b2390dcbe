"""The lightest vertex cover of a bipartite graph, as a minimum cut."""

from collections.abc import Mapping, Sequence

import numpy as np


def least_cover(
    left: Mapping[int, int], right: Mapping[int, int], edges: Sequence[tuple[int, int]]
) -> tuple[set[int], set[int]]:
    """From the weights of the vertices on each side. Between equals, it takes those on the left."""
    ones, others = sorted({x for x, _ in edges}), sorted({y for _, y in edges})
    if len(edges) == len(ones) == len(others):  # No two edges meet.
        return {x for x, y in edges if left[x] <= right[y]}, {y for x, y in edges if left[x] > right[y]}
    from scipy.sparse import csgraph, csr_array

    one = {x: at for at, x in enumerate(ones, 2)}
    other = {y: at for at, y in enumerate(others, 2 + len(ones))}
    arcs = [(0, one[x], left[x]) for x in ones] + [(other[y], 1, right[y]) for y in others]
    starts, ends, weights = np.array([*arcs, *((one[x], other[y], 1 << 30) for x, y in edges)], np.int32).T
    network = csr_array((weights, (starts, ends)), shape=(2 + len(one) + len(other),) * 2)
    spare = (network - csgraph.maximum_flow(network, 0, 1).flow) > 0
    reached = set(csgraph.breadth_first_order(spare, 0, return_predecessors=False).tolist())
    return {x for x in ones if one[x] not in reached}, {y for y in others if other[y] in reached}
