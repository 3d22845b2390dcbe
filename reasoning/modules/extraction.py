"""Locality modules, and why something is in one."""

from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

import numpy as np

from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.modules.circuit import DARK, Circuit
from reasoning.modules.formulas import witness
from reasoning.modules.locality import Side
from reasoning.modules.symbols import Symbols
from reasoning.world.bitsets import Flags, Ints

Method = Literal["bot", "top", "star"]


class Step(NamedTuple):
    axiom: a.Axiom
    #: The symbols that made it non-local: seeds, or those of earlier steps. None at all if it is in every module.
    because: list[e.Entity]


class Extractor:
    """For many modules of one ontology."""

    def __init__(self, axioms: Iterable[a.Axiom]) -> None:
        self.axioms = list(axioms)
        self.symbols = Symbols(self.axioms)
        self._circuits: dict[Side, Circuit] = {}

    def circuit(self, side: Side) -> Circuit:
        if side not in self._circuits:
            self._circuits[side] = Circuit(self.symbols, side)
        return self._circuits[side]

    def members(self, seeds: Iterable[e.Entity], method: Method, among: Flags | None = None) -> Flags:
        numbers, size = self.symbols.numbered(seeds), len(self.axioms)
        if method != "star":
            return self.circuit(method).rounds(numbers, among)[:size] < DARK
        while True:
            inner = self.circuit("bot").rounds(numbers, among)[:size] < DARK
            among = self.circuit("top").rounds(numbers, inner)[:size] < DARK
            if np.array_equal(among, inner):
                return inner

    def listed(self, members: Flags) -> list[a.Axiom]:
        return list(map(self.axioms.__getitem__, np.flatnonzero(members).tolist()))

    def why(
        self, goal: a.Axiom | Collection[e.Entity], seeds: Iterable[e.Entity], method: Method, members: Flags
    ) -> list[Step] | None:
        """The axioms that lead from the seeds to an axiom, or to a term, in order. None if it is not in the module."""
        circuit, symbols, size = self.circuit("top" if method == "top" else "bot"), self.symbols, len(self.axioms)
        lit, (holders, held) = circuit.rounds(symbols.numbered(seeds), members), symbols.incidence
        order = np.lexsort((lit[holders], held))
        first: Ints = holders[order][np.searchsorted(held[order], np.arange(len(symbols.numbers)))]
        if isinstance(goal, a.Axiom):
            nodes = [number for number, each in enumerate(self.axioms) if a.unannotated(each) == a.unannotated(goal)]
        else:
            nodes = [size + each for each in symbols.numbered(goal)]
        pending = sorted((node for node in nodes if lit[node] < DARK), key=lit.__getitem__)[:1]
        steps: dict[int, set[int]] = {}
        if not pending:
            return None
        while pending:
            if (node := pending.pop()) >= size:
                pending += [int(first[node - size])] if lit[node] else []
            elif node not in steps:
                earlier = {each for each in symbols.of[node] if lit[size + each] < lit[node]}
                steps[node] = witness(circuit.formulas[node], earlier) or set()
                pending += [size + each for each in steps[node]]
        return [
            Step(self.axioms[node], [symbols.entities[each] for each in sorted(steps[node])])
            for node in sorted(steps, key=lambda node: (lit[node], node))
        ]
