"""Directed graphs over numbered nodes, without recursion."""

from typing import TYPE_CHECKING

import numpy as np

from reasoning.world.bitsets import Ints
from reasoning.world.facts import join, split

if TYPE_CHECKING:
    from scipy import sparse


def components(graph: "sparse.csr_array[np.bool_]", strong: bool = True) -> tuple[int, Ints]:
    from scipy.sparse.csgraph import connected_components

    count, labels = connected_components(graph.astype(np.float64), connection="strong" if strong else "weak")
    return int(count), labels.astype(np.int64)


def edge_lists(sources: Ints, targets: Ints, size: int) -> list[list[int]]:
    """Sorted, and without loops and repeats."""
    sources, targets = split(join(sources[sources != targets], targets[sources != targets]))
    ends, listed = np.cumsum(np.bincount(sources, minlength=size)).tolist(), targets.tolist()
    return [listed[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def topological(children: list[list[int]]) -> list[int]:
    """Each node before its children. There must be no cycle."""
    waiting = [0] * len(children)
    for others in children:
        for other in others:
            waiting[other] += 1
    order = [node for node, number in enumerate(waiting) if not number]
    for node in order:
        for other in children[node]:
            waiting[other] -= 1
            if not waiting[other]:
                order.append(other)
    return order


def reduced(children: list[list[int]]) -> list[list[int]]:
    """Without the edges that longer paths imply."""
    found, heights = list(children), [0] * len(children)
    for node in reversed(topological(children)):
        others = children[node]
        if len(others) == 1:
            heights[node] = heights[others[0]] + 1
        elif others:
            levels = [heights[each] for each in others]
            heights[node], lowest = max(levels) + 1, min(levels)
            below: set[int] = set()
            pending = [each for each in others if heights[each] > lowest]
            while pending:
                for each in found[pending.pop()]:
                    if each not in below:
                        below.add(each)
                        if heights[each] > lowest:
                            pending.append(each)
            if below:
                found[node] = [each for each in others if each not in below]
    return found
