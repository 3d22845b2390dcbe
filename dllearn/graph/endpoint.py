"""A SPARQL endpoint, which may be far too large to go through. The work of each query is bounded by a window."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from dllearn.graph.asking import PATIENCE
from dllearn.graph.batching import shape
from dllearn.graph.bounded import Bounded, Listed
from dllearn.graph.class_list import classes_at
from dllearn.graph.hubs import Hubs, backward_among, from_leaves, in_groups, leaves
from dllearn.graph.label_scan import containing
from dllearn.graph.listing import Listing
from dllearn.graph.names import Names
from dllearn.graph.paths import Paths
from dllearn.graph.protocol import UNKNOWN, Count, Expressions, First
from dllearn.graph.sparql import MOST_COUNTS, SparqlGraph
from dllearn.graph.upwards import Upwards
from dllearn.graph.windows import NARROW, WIDE, Counted, Windows
from extractors.dialects.virtuoso import limited
from extractors.fragment.rules import Rewritten
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model.terms import is_blank
from reasoning.syntax.sparql.layout import union
from reasoning.syntax.sparql.terms import is_quotable

#: Seconds for counting a class without whose size nothing can be done.
_SIZE_PATIENCE = 60.0


@dataclass(frozen=True, eq=False)
class EndpointGraph(SparqlGraph):
    _counted: Counted

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = PATIENCE) -> list[Count]:
        if patience:
            uncounted = [each for each in expressions[:MOST_COUNTS] if each not in self._counts]
            self._windows.ask_counts(uncounted, cap or WIDE, patience)
        return [self._counts.get(each) or self._windows.count(each) for each in expressions]

    def size(self, named: e.Class) -> Count:
        self._windows.window_at_any_price(named, _SIZE_PATIENCE)
        (count,) = self.count([named], patience=_SIZE_PATIENCE)
        if count == UNKNOWN:
            raise SourceError(f"{self._asker.name} did not count the members of the class{self._asker.last_failure}")
        return count

    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        sizes, found = dict(zip(expressions, most, strict=True)), {each: list[str]() for each in expressions}
        counted = {each: self._counted.instances[each][1] for each in sizes if each in self._counted.instances}
        windows = {
            each: own if own.limit is None else own.at_most(min(own.limit, NARROW)) for each, own in counted.items()
        }
        windows |= self._windows.windows([each for each in sizes if each not in counted], NARROW, PATIENCE)

        def ask(batch: list[e.ClassExpression], is_last_try: bool) -> None:
            own = [(each, self._windows.fit_for(each, windows[each], is_last_try)) for each in batch]
            if (listed := self._upwards.listed(own, PATIENCE)) is not None:
                writer = self._bounded(batch, listed)
                branches = [
                    limited(f"?x{at}", writer.instances(each, window, f"?x{at}"), sizes[each])
                    for at, (each, window) in enumerate(own)
                ]
                for row in self._asker.rows(purpose, writer.query("SELECT *", union(branches)), PATIENCE, enough=0):
                    for variable, name in row.items():
                        found[batch[int(variable[1:])]] += (
                            [name] if isinstance(name, str) and not is_blank(name) else []
                        )

        purpose, loss = (
            "list the instances of the likely answers",
            "the likely answers are compared without their instances",
        )
        self._asker.in_parts(purpose, self._windows.batches(list(sizes), windows), ask, loss, shape)
        whole = {each for each in sizes if self._windows.count(each).exact == len(found[each])}
        return [
            sorted(found[each]) if each in whole else self._listing(each).confirmed(sorted(found[each]))
            for each in expressions
        ]

    def instances(self, expression: e.ClassExpression) -> list[str]:
        return self._listing(expression, is_asked_for=True).every()

    def first(self, expression: e.ClassExpression, limit: int | None) -> First:
        return self._listing(expression, is_asked_for=True).first(limit)

    def at_most(self, expression: e.ClassExpression, limit: int) -> tuple[list[str], bool]:
        return self._listing(expression).at_most(limit)

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        return self._listing(expression).sample(size, seed)

    def clusters(self, sample: Sequence[str], seed: int) -> list[list[str]]:
        wanted = set(sample)
        for (_, own_seed), stretches in self._counted.pools.items():
            if own_seed == seed and wanted <= set[str]().union(*stretches):
                return [own for each in stretches if (own := sorted(wanted.intersection(each)))]
        return super().clusters(sample, seed)

    def classes(self, branch: str | None) -> dict[str, bool]:
        return classes_at(self.asked, self._schema, branch)

    def backward_paths(self, names: Sequence[str], least: int, links: int) -> Paths:
        self._hubs.note(paths := super().backward_paths(names, least, links), names)
        return paths

    def _test(self, conjuncts: Expressions, names: Sequence[str]) -> None:
        degrees = self._hubs.degrees(conjuncts, names)
        apart = [each for each in conjuncts if any(own.property in degrees for own in backward_among([each]))]
        pieces = list(dict.fromkeys(leaf for each in apart for leaf in leaves(each)))
        backward = {each: degrees[each.property] for each in backward_among(pieces) if each.property in degrees}
        super()._test([each for each in dict.fromkeys([*conjuncts, *pieces]) if each not in {*apart, *backward}], names)
        told = {each: self._covered.setdefault(each, {}) for each in pieces}
        for (restriction, hub), verdict in self._hubs.settled(backward, told).items():
            told[restriction][hub] = verdict
        for group, joined in in_groups(backward, names, told).items():
            super()._test(joined, group)
        for each in apart:
            self._covered[each] |= from_leaves(each, told)

    def _named(self, text: str, names: Names) -> list[str]:
        found = super()._named(text, names)
        return (
            found + containing(text, self._asker, self.sources, self.settings.names)
            if len(text) > 2 and is_quotable(text)
            else found
        )

    def _listing(self, expression: e.ClassExpression, is_asked_for: bool = False) -> Listing:
        return Listing(expression, self._windows, self._hubs, self.sources, self.verdicts, is_asked_for)

    def _listed_for(self, expressions: Expressions, names: tuple[str, ...]) -> Listed | None:
        return self._upwards.listed([(each, names) for each in expressions], PATIENCE)

    def _bounded(self, expressions: Expressions, listed: Listed) -> Bounded:
        return Bounded(self._writer(expressions), self._asker.dialect.has_lateral, self._counted.partly, listed)

    @cached_property
    def _hubs(self) -> Hubs:
        return Hubs(
            self._windows, Rewritten(self.sources.raw, self.settings.rules).before_rules(self.settings.plan.filters)
        )

    @cached_property
    def _upwards(self) -> Upwards:
        return Upwards(self.asked, self._schema, self._bounded, self._counted.stated)

    @cached_property
    def _windows(self) -> Windows:
        return Windows(self._asker, self._schema, self._bounded, self._upwards, self._counted)
