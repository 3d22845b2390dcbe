"""All axioms' formulas as one circuit: symbols switch axioms on, and axioms their symbols. A module is what is lit."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from reasoning.collector import collector_paused
from reasoning.modules.formulas import ALWAYS, NEVER, Formula, Gate
from reasoning.modules.locality import Locality, Side
from reasoning.modules.symbols import Symbols
from reasoning.world.bitsets import Flags, Ints

if TYPE_CHECKING:
    from scipy import sparse

#: The round of what is never lit.
DARK = np.iinfo(np.int32).max


class Circuit:
    """Its nodes are the axioms, then the symbols, then one that is always on, and then the inner gates."""

    @collector_paused()
    def __init__(self, symbols: Symbols, side: Side) -> None:
        self.symbols, self.axioms = symbols, len(symbols.of)
        self.always = self.axioms + len(symbols.numbers)
        locality, axioms = Locality(symbols, side), symbols.axioms
        #: By axiom: the signatures under which it is not local.
        self.formulas: list[Formula] = (
            [own[0] if own else ALWAYS for own in symbols.of]
            if side == "bot"
            else [own[1] if len(own) == 2 else Gate(1, own[1:]) for own in symbols.of]
        )
        for number in symbols.complex:
            self.formulas[number] = locality.non_local(axioms[number])
        self._needs: list[int] = []
        self._gates: dict[Gate, int] = {}
        self._wires: list[tuple[int, int]] = []
        single = np.array([each if type(each) is int else -1 for each in self.formulas], np.int64)
        for number in np.flatnonzero(single < 0).tolist():
            formula = self.formulas[number]
            assert isinstance(formula, Gate)
            self._wires += [
                (self._node(each), number) for each in (formula.inputs if formula.need == 1 else (formula,))
            ]
        holders, held = symbols.incidence
        wires = np.array(self._wires, np.int64).reshape(-1, 2)
        self.sources: Ints = np.concatenate((holders, single[single >= 0] + self.axioms, wires[:, 0]))
        self.targets: Ints = np.concatenate((held + self.axioms, np.flatnonzero(single >= 0), wires[:, 1]))
        #: By node: how many of its inputs have to be on.
        self.needs: Ints = np.concatenate((np.ones(self.always + 1, np.int64), np.array(self._needs, np.int64)))
        self.size = len(self.needs)

    def _node(self, formula: Formula) -> int:
        if isinstance(formula, int):
            return self.axioms + formula
        if formula is ALWAYS:
            return self.always
        if formula not in self._gates:
            inputs = list(map(self._node, formula.inputs))
            self._gates[formula] = node = self.always + 1 + len(self._needs)
            self._needs.append(formula.need)
            self._wires += [(each, node) for each in inputs]
        return self._gates[formula]

    @cached_property
    def tautologies(self) -> Flags:
        """The axioms that are local under every signature."""
        flags = np.zeros(self.axioms, np.bool_)
        flags[[number for number in self.symbols.complex if self.formulas[number] is NEVER]] = True
        return flags

    @cached_property
    def _fan_out(self) -> tuple[Ints, Ints]:
        starts = np.concatenate(([0], np.cumsum(np.bincount(self.sources, minlength=self.size))))
        return starts, self.targets[np.argsort(self.sources, kind="stable")]

    def rounds(self, seeds: Iterable[int], among: Flags | None = None) -> Ints:
        """For each node, the round in which these symbols light it, or DARK. Only axioms `among` can be lit."""
        (starts, targets), missing = self._fan_out, self.needs.copy()
        if among is not None:
            missing[: self.axioms][~among] = DARK
        lit, places = np.full(self.size, DARK), np.empty(self.size, np.int64)
        level, number = np.array([self.always, *{self.axioms + each for each in seeds}], np.int64), 0
        while len(level):
            lit[level], missing[level], number = number, DARK, number + 1
            first = starts[level]
            degrees = starts[level + 1] - first
            ends = degrees.cumsum()
            touched = targets[np.arange(ends[-1]) + (first - ends + degrees).repeat(degrees)]
            np.subtract.at(missing, touched, 1)
            level = touched[missing[touched] <= 0]
            places[level] = order = np.arange(len(level))
            level = level[places[level] == order]
        return lit


def adjacency(sources: Ints, targets: Ints, size: int) -> "sparse.csr_array[np.bool_]":
    from scipy import sparse

    return sparse.csr_array((np.ones(len(sources), np.bool_), (sources, targets)), shape=(size, size))
