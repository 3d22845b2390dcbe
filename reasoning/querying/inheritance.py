"""Values that pass down the class hierarchy, by inferential distance."""

import numpy as np

from reasoning.querying.relations import Closure, Identity, Relation, Run, Sequence, either, for_each
from reasoning.querying.tables import Pairs, Tables, among, matches, once
from reasoning.world.bitsets import Ints
from reasoning.world.facts import distinct, join, split

#: By heir: by each nearest holder, its values, where they disagree.
Conflicts = dict[int, dict[int, list[int]]]


class Inherited(Relation):
    """A holder's values count unless another holder lies between it and the heir, on any path."""

    goes_last = True

    def __init__(self, values: Relation, types: Relation, superclasses: Relation, tables: Tables) -> None:
        self.values, self.conflicts = values, Conflicts()
        self._higher = Closure(superclasses, tables, False)
        self._upwards = Sequence([either([Identity(tables), types]), Closure(superclasses, tables, True)], True)

    def lookup(self, wanted: Ints, forwards: bool, run: Run) -> Pairs:
        return for_each(wanted, lambda starts: (self._values if forwards else self._heirs)(starts, run), run)

    def origins(self, forwards: bool, run: Run) -> Ints:
        own = self.values.origins(forwards, run)
        return self._upwards.reach(own, False, run) if forwards else own

    def fan_out(self, forwards: bool) -> float:
        return self.values.fan_out(True) if forwards else self.size()

    def size(self) -> float:
        return self.values.size() * self._upwards.fan_out(False)

    def _heirs(self, values: Ints, run: Run) -> Pairs:
        heirs, found = self._values(self._upwards.reach(self.values.reach(values, False, run), False, run), run)
        return split(join(found[kept := among(found, values)], heirs[kept]))

    def _values(self, heirs: Ints, run: Run) -> Pairs:
        holders = self.values.ends(False, run)
        has_own = among(heirs, holders)
        rows, above = self._upwards.lookup(others := heirs[~has_own], True, run)
        below, above = others[rows[is_held := among(above, holders)]], above[is_held]
        rows, higher = self._higher.lookup(lower := distinct(above), True, run)
        lower, higher = split(np.setdiff1d(join(lower[rows], higher), join(higher, lower[rows])))
        rows, places = matches(lower, above, run.most)
        direct = np.setdiff1d(join(below, above), join(below[rows], higher[places]))
        below, above = split(distinct(direct, join(heirs[has_own], heirs[has_own])))
        contested = once(below[1:][below[1:] == below[:-1]])
        rows, places = matches(below, contested)
        said = {
            holder: self.values.reach(np.array([holder]), True, run).tolist() for holder in set(above[places].tolist())
        }
        nearest: Conflicts = {}
        for heir, holder in zip(contested[rows].tolist(), above[places].tolist(), strict=True):
            nearest.setdefault(heir, {})[holder] = said[holder]
        conflicts = {heir: own for heir, own in nearest.items() if len(set(map(tuple, own.values()))) > 1}
        self.conflicts |= conflicts
        is_clear = ~among(below, np.array(list(conflicts), np.int64))
        rows, values = self.values.lookup(above[is_clear], True, run)
        return split(join(below[is_clear][rows], values))
