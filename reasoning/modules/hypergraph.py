"""The axiom dependency hypergraph as a labelled graph: plain, partly condensed, or condensed to the atoms."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Literal

import numpy as np

from reasoning.modules.atoms import Atoms
from reasoning.modules.circuit import Circuit, adjacency
from reasoning.modules.dags import components, edge_lists
from reasoning.modules.formulas import ALWAYS, Formula, any_of, symbols_of, witness
from reasoning.world.bitsets import Ints

Level = Literal["plain", "partly_condensed", "condensed"]


class Hypergraph:
    """An edge says that the child is in every module that has the parent. Complex hyperedges lie in the labels."""

    def __init__(self, circuit: Circuit, atoms: Atoms, level: Level) -> None:
        self.circuit, live = circuit, np.flatnonzero(atoms.of >= 0)
        if level == "condensed":
            node, self.children = atoms.of, atoms.depends
        else:
            sources, targets = _simple_edges(circuit, live)
            own = (
                np.arange(circuit.axioms)
                if level == "plain"
                else components(adjacency(sources, targets, circuit.axioms))[1]
            )
            _, first, inverse = np.unique(own[live], return_index=True, return_inverse=True)
            node = np.full(circuit.axioms, -1)
            node[live] = np.argsort(np.argsort(first))[inverse]
            self.children = edge_lists(node[sources], node[targets], len(first))
        #: By node, like `children` and `parents`: the numbers of its axioms.
        self.axioms: list[list[int]] = [[] for _ in self.children]
        self.parents: list[list[int]] = [[] for _ in self.children]
        for axiom, number in zip(live.tolist(), node[live].tolist(), strict=True):
            self.axioms[number].append(axiom)
        for number, others in enumerate(self.children):
            for other in others:
                self.parents[other].append(number)

    def signature(self, node: int) -> set[int]:
        return {symbol for axiom in self.axioms[node] for symbol in self.circuit.symbols.of[axiom]}

    def non_local(self, node: int) -> Formula:
        return any_of(*map(self.circuit.formulas.__getitem__, self.axioms[node]))

    @cached_property
    def _watching(self) -> dict[int | None, list[tuple[int, Formula]]]:
        found: dict[int | None, list[tuple[int, Formula]]] = defaultdict(list)
        for node, axioms in enumerate(self.axioms):
            for formula in map(self.circuit.formulas.__getitem__, axioms):
                for symbol in symbols_of(formula) or [None]:
                    found[symbol].append((node, formula))
        return found

    def reached(self, seeds: Iterable[int]) -> list[int]:
        """The nodes of the module for these symbols."""
        present, found = set(seeds), set[int]()
        fresh: list[int | None] = [None, *present]
        while fresh:
            watchers = self._watching.get(fresh.pop(), ())
            pending = [
                node for node, formula in watchers if node not in found and witness(formula, present) is not None
            ]
            while pending:
                if (node := pending.pop()) not in found:
                    found.add(node)
                    pending += self.children[node]
                    fresh += (new := self.signature(node) - present)
                    present |= new
        return sorted(found)


def _simple_edges(circuit: Circuit, live: Ints) -> tuple[Ints, Ints]:
    """From each axiom to those that its signature alone makes non-local."""
    holders: dict[int, set[int]] = defaultdict(set)
    for axiom in live.tolist():
        for symbol in circuit.symbols.of[axiom]:
            holders[symbol].add(axiom)

    def satisfying(formula: Formula) -> set[int]:
        if isinstance(formula, int):
            return holders[formula]
        sets = sorted(map(satisfying, formula.inputs), key=len)
        if formula.need == len(sets):
            return set.intersection(*sets)
        every = set[int]().union(*sets)
        return {one for one in every if formula.need == 1 or sum(one in each for each in sets) >= formula.need}

    # Every axiom has an edge to each that is in every module. A ring through those says as much.
    everywhere = [axiom for axiom in live.tolist() if circuit.formulas[axiom] is ALWAYS]
    edges = list(zip(everywhere, everywhere[1:] + everywhere[:1], strict=True))
    edges += [(axiom, first) for first in everywhere[:1] for axiom in live.tolist()]
    for axiom in live.tolist():
        if circuit.formulas[axiom] is not ALWAYS:
            edges += [(other, axiom) for other in satisfying(circuit.formulas[axiom])]
    pairs = np.array(edges, np.int64).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1]
