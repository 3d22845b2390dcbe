"""Taking tuples from a source into a fragment, within the budgets."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import replace

from extractors.fragment.gathered import Gathered, with_blanks
from extractors.fragment.plan import Plan
from extractors.sources.filters import Filters
from extractors.sources.protocol import Acquired, Cut, Source
from extractors.sources.several import incoming_from
from extractors.typing.kinds import is_link
from reasoning.model.terms import Term, Tuple, is_blank, term_order
from reasoning.world.coverage import Coverage

FULL = "the triple budget is spent"
FAN_OUT = "it has more values than the fan-out budget allows"
#: How many resources are asked for before the triple budget is looked at again.
_ROUND = 4000


class Fetcher:
    def __init__(self, source: Source, plan: Plan, on_progress: Callable[[int], None]) -> None:
        self.source, self.plan, self._on_progress = source, plan, on_progress
        self.gathered = Gathered(Coverage(plan.depth))

    def outgoing(
        self,
        resources: Iterable[str],
        filters: Filters,
        share: float,
        whole: Container[str] = (),
        is_essential: bool = False,
    ) -> set[str]:
        """Fetch until `share` of the triple budget is used. Gives the resources that were taken in.

        The fan-out budget does not apply to the predicates in `whole`. Only what `is_essential` has to come in time.
        """
        gathered, limit = self.gathered, share * self.plan.max_triples
        wanted, done, full = sorted(resources), set(), False
        for start in range(0, len(wanted), _ROUND):
            batch, skipped = wanted[start : start + _ROUND], full
            found = Acquired() if skipped else self.source.acquire(batch, replace(filters, is_essential=is_essential))
            for subject in batch:
                if subject in found.tuples:
                    found.tuples[subject] = self._thinned(subject, found.tuples[subject], whole)
                nodes = list(with_blanks(subject, found.tuples))
                if skipped or gathered.triples + sum(len(found.tuples.get(node, ())) for node in nodes) > limit:
                    gathered.note(Cut(subject, FULL))
                    full = True
                    continue
                done.add(subject)
                gathered.make_way(subject, found.tuples.get(subject, set()))
                for node in nodes:
                    gathered.add(node, found.tuples.get(node, set()))
            for cut in found.cut:
                gathered.note(cut)
            done -= {cut.resource for cut in found.cut if cut.predicate is None}
            self._on_progress(gathered.triples)
        gathered.sweep()
        return done

    def _thinned(self, subject: str, tuples: set[Tuple], whole: Container[str]) -> set[Tuple]:
        """The same values are kept whatever the source, and whatever its order."""
        if len(tuples) <= self.plan.max_fan_out:
            return tuples
        values: dict[str, list[Term]] = defaultdict(list)
        for predicate, value in tuples:
            values[predicate].append(value)
        for predicate, many in values.items():
            if len(many) > self.plan.max_fan_out and is_link(predicate) and predicate not in whole:
                many.sort(key=lambda value: (is_blank(value), term_order(value)))
                del many[self.plan.max_fan_out :]
                self.gathered.note(Cut(subject, FAN_OUT, predicate))
        return {(predicate, value) for predicate, many in values.items() for value in many}

    def incoming(
        self,
        resources: Iterable[str],
        filters: Filters,
        share: float,
        wanted: Callable[[str], bool] = is_link,
        limit: int | None = None,
    ) -> set[str]:
        """Fetch the links that point at the resources, and give their subjects."""
        gathered = self.gathered
        found = self._incoming(resources, filters, self.plan.max_fan_out if limit is None else limit)
        links = sorted((str(o), p, s) for s, tuples in found.tuples.items() for p, o in tuples if wanted(p))
        subjects = set()
        for target, predicate, subject in links:
            if (predicate, target) in gathered.graph.get(subject, ()):
                subjects.add(subject)
            elif is_blank(subject):  # No source can be asked about it, and it may be held under another label.
                gathered.note(Cut(target, "a blank node points at it, which cannot be looked up", predicate, True))
            elif gathered.triples + 1 > share * self.plan.max_triples:
                gathered.note(Cut(target, FULL, predicate, incoming=True))
            else:
                gathered.add(subject, {(predicate, target)})
                subjects.add(subject)
        for cut in found.cut:
            if cut.predicate is None or wanted(cut.predicate):
                gathered.note(cut)
        self._on_progress(gathered.triples)
        return subjects

    def _incoming(self, resources: Iterable[str], filters: Filters, limit: int) -> Acquired:
        return incoming_from(self.source, sorted(resources), replace(filters, is_essential=False), limit)

    def incoming_predicates(self, resources: Iterable[str]) -> set[str]:
        """The predicates of the links that point at the resources, without the links."""
        found = self._incoming(resources, self.plan.filters, 0)
        for cut in found.cut:
            if cut.predicate is None:
                self.gathered.note(cut)
        return {cut.predicate for cut in found.cut if cut.predicate and is_link(cut.predicate)}
