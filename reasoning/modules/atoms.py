"""The atomic decomposition, after Martín-Recuerda and Walther.

The strongly connected components of the simple edges are collapsed first. Complex hyperedges are then settled by mutual
reachability, for all components at once: each node of the circuit gets a bitset of those whose module lights it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from reasoning.collector import collector_paused
from reasoning.modules.circuit import Circuit, adjacency
from reasoning.modules.dags import components, edge_lists, reduced, topological
from reasoning.world.bitsets import Ints

#: How many components' modules are followed at a time. It bounds the memory: a bitset for each node.
BLOCK = 40_000


@dataclass
class Atoms:
    #: By axiom: its atom, or -1 for a tautology. Atoms are numbered in the order of their first axioms.
    of: Ints
    #: By atom: those that it directly depends on.
    depends: list[list[int]]


@collector_paused()
def decompose(circuit: Circuit) -> Atoms:
    size, live = circuit.size, np.flatnonzero(~circuit.tautologies)
    simple = circuit.needs[circuit.targets] == 1
    sources, targets = circuit.sources[simple], circuit.targets[simple]
    if (circuit.sources == circuit.always).any():  # What is in every module, every axiom depends on.
        sources = np.concatenate((sources, live))
        targets = np.concatenate((targets, np.full(len(live), circuit.always)))
    count, part = components(adjacency(sources, targets, size))
    sources, targets = part[sources], part[targets]
    if not simple.all():
        gates: dict[int, tuple[int, list[int]]] = {}
        for source, gate in zip(
            part[circuit.sources[~simple]].tolist(), circuit.targets[~simple].tolist(), strict=True
        ):
            gates.setdefault(int(part[gate]), (int(circuit.needs[gate]), []))[1].append(source)
        more = _Reachability(edge_lists(sources, targets, count), gates, set(part[live].tolist())).edges()
        sources, targets = np.concatenate((sources, more[:, 0])), np.concatenate((targets, more[:, 1]))
        count, merged = components(adjacency(sources, targets, count))
        part, sources, targets = merged[part], merged[sources], merged[targets]
    used, first = np.unique(part[live], return_index=True)
    atom = np.full(count, -1)
    atom[used[np.argsort(first)]] = np.arange(len(used))
    of = np.where(circuit.tautologies, -1, atom[part[: circuit.axioms]])
    return Atoms(of, reduced(_between_atoms(sources, targets, atom, len(used))))


def _between_atoms(sources: Ints, targets: Ints, atom: Ints, count: int) -> list[list[int]]:
    """The edges, with the symbols and gates between two atoms skipped."""
    onward = adjacency(sources[atom[sources] < 0], targets[atom[sources] < 0], len(atom))
    onward.setdiag(False)
    onward.eliminate_zeros()
    starts, ends = sources[atom[sources] >= 0], targets[atom[sources] >= 0]
    found = [(starts, ends)]
    while (open_ := atom[ends] < 0).any():
        starts, ends = (
            each.astype(np.int64) for each in (adjacency(starts[open_], ends[open_], len(atom)) @ onward).nonzero()
        )
        found.append((starts, ends))
    starts, ends = (atom[np.concatenate(side)] for side in zip(*found, strict=True))
    return edge_lists(starts[ends >= 0], ends[ends >= 0], count)


class _Reachability:
    def __init__(self, children: list[list[int]], gates: dict[int, tuple[int, list[int]]], starts: set[int]) -> None:
        """`starts` are the components that hold an axiom. A gate has no simple edge into it, and so is one alone."""
        self.children, self.gates = children, gates
        self.order = topological(children)
        self.starts = [each for each in reversed(self.order) if each in starts]
        self.fed: dict[int, list[int]] = defaultdict(list)
        for gate, (_, inputs) in gates.items():
            for each in set(inputs):
                self.fed[each].append(gate)
        self.parents: list[list[int]] = [[] for _ in children]
        for node, others in enumerate(children):
            for other in others:
                self.parents[other].append(node)

    def _blocks(self) -> Iterator[tuple[list[int], list[int]]]:
        for at in range(0, len(self.starts), BLOCK):
            yield self.starts[at : at + BLOCK], self._rows(self.starts[at : at + BLOCK])

    def _rows(self, block: list[int]) -> list[int]:
        """By component: which of the block have it in their module."""
        order, children, rows = self.order, self.children, [0] * len(self.children)
        place = dict(zip(order, range(len(order)), strict=True))
        for bit, node in enumerate(block):
            rows[node] = 1 << bit
        waiting = sorted(map(place.__getitem__, block))
        while waiting:
            queued, touched = set(waiting), set[int]()
            while waiting:
                row = rows[node := order[heappop(waiting)]]
                touched.update(self.fed.get(node, ()))
                for child in children[node]:
                    if (wider := rows[child] | row if rows[child] else row) != rows[child]:
                        rows[child] = wider
                        if place[child] not in queued:
                            queued.add(place[child])
                            heappush(waiting, place[child])
            for gate in touched:
                if (row := self._opened(gate, rows)) != rows[gate]:
                    rows[gate] = row
                    heappush(waiting, place[gate])
        return rows

    def _opened(self, gate: int, rows: list[int]) -> int:
        need, inputs = self.gates[gate]
        if need == len(inputs):
            row = -1
            for each in inputs:
                row &= rows[each]
            return row
        reached = [-1] + [0] * need
        for each in inputs:
            for number in range(need, 0, -1):
                reached[number] |= reached[number - 1] & rows[each]
        return reached[need]

    def edges(self) -> Ints:
        """Further simple edges, with which plain reachability says what the hyperedges say."""
        labels: dict[int, int] = dict.fromkeys(self.starts, 0)
        kept = []
        for block, rows in self._blocks():
            names: dict[tuple[int, int], int] = {}
            labels = {node: names.setdefault((label, rows[node]), node) for node, label in labels.items()}
            kept = [(block, rows)] if len(self.starts) <= BLOCK else []
        # Those in the same modules are one atom.
        found = [pair for node, label in labels.items() if node != label for pair in ((node, label), (label, node))]
        members: dict[int, list[int]] = defaultdict(list)
        for node, label in labels.items():
            members[label].append(node)
        for block, rows in kept or self._blocks():
            bits = {node: bit for bit, node in enumerate(block)}
            for label, nodes in members.items():
                if any(parent not in labels for node in nodes for parent in self.parents[node]):
                    found += ((start, label) for start in self._through_gates(nodes, block, bits, rows, labels))
        return np.array(found, np.int64).reshape(-1, 2)

    def _through_gates(
        self, nodes: list[int], block: list[int], bits: dict[int, int], rows: list[int], labels: dict[int, int]
    ) -> Iterator[int]:
        """Those that have this atom in their module, but through no other atom that has an edge to it."""
        own, pending, seen, opened, known = labels[nodes[0]], list(nodes), set(nodes), 0, 0
        while pending:
            for parent in self.parents[pending.pop()]:
                if parent in seen:
                    continue
                seen.add(parent)
                if parent in labels and labels[parent] != own:
                    known |= rows[parent]
                elif parent in self.gates:
                    opened |= rows[parent]
                else:
                    pending.append(parent)
        if opened := opened & ~known:
            for node in nodes:
                opened &= ~(1 << bits[node]) if node in bits else -1
        while opened:
            start = block[(opened & -opened).bit_length() - 1]
            opened &= ~rows[start]
            yield start
