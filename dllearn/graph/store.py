"""A local store. It answers from its tables, and where a rule changes the values, as an endpoint does."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar

from dllearn.graph.asking import PATIENCE, Asker
from dllearn.graph.batching import in_batches
from dllearn.graph.protocol import UNKNOWN, Count, Expressions
from dllearn.graph.sampling import in_random_order
from dllearn.graph.schema import listed_classes
from dllearn.graph.sparql import MOST_COUNTS, SparqlGraph
from dllearn.graph.windows import ROOM
from extractors.dialects.virtuoso import listed
from extractors.sources.store import StoreSource, TablesFirst
from extractors.store.name_search import NameIndex
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_writable
from reasoning.querying.dictionary import IRI
from reasoning.querying.expressions import Listed, TableEvaluator, can_evaluate
from reasoning.world.hierarchy import Hierarchy


@dataclass(frozen=True, eq=False)
class StoreGraph(SparqlGraph):
    store: StoreSource
    looked_at: ClassVar[int] = 200
    is_local: ClassVar[bool] = True

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = PATIENCE) -> list[Count]:
        """The tables stop at the cap only for very many instances. Without a cap they go on, even without patience."""
        begun = [each for each in expressions if cap is None and each in self._counts]
        self._count_on_tables(expressions if patience else begun, cap)
        wanted = self._uncounted(expressions[:MOST_COUNTS] if patience else [], cap)
        loss = "answers are ranked without some of their counts"
        self._asker.in_parts(
            "count", in_batches(wanted, ROOM), lambda batch, _: self._ask_counts(batch, cap, None), loss
        )
        return [self._counts.get(each, UNKNOWN) for each in expressions]

    def count_exactly(self, expressions: Expressions, patience: float | None = None) -> list[int]:
        self._count_on_tables(expressions)
        return super().count_exactly(expressions, patience)

    def _count_on_tables(self, expressions: Expressions, cap: int | None = None) -> None:
        if (wanted := self._uncounted(expressions, cap)) and (evaluator := self._evaluator(wanted)):
            for each in wanted:
                is_capped = cap and evaluator.at_least(each, cap)
                self._counts[each] = Count(cap or 0, False) if is_capped else Count(len(evaluator.instances(each)))

    def census(self, expression: e.ClassExpression, named: int | None = None) -> tuple[int, int]:
        if named is None and (evaluator := self._evaluator([expression])):
            named = len(evaluator.terms.of_kind(evaluator.instances(expression), IRI))
        return super().census(expression, named)

    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        wanted = zip(expressions, most, strict=True)
        if evaluator := self._evaluator(expressions):
            return [_named(evaluator, each, size) for each, size in wanted]
        return [self._listed(each, f"LIMIT {size}") for each, size in wanted]

    def instances(self, expression: e.ClassExpression) -> list[str]:
        evaluator = self._evaluator([expression])
        return _named(evaluator, expression) if evaluator else self._listed(expression)

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        evaluator, first = self._evaluator([expression]), f'ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}'
        found = _named(evaluator, expression) if evaluator else self._listed(expression, first)
        return in_random_order(filter(is_writable, found), seed, size)

    def verdicts(self, expressions: Expressions, names: Sequence[str]) -> list[dict[str, bool]]:
        if (evaluator := self._evaluator(expressions)) is None:
            return super().verdicts(expressions, names)
        things = evaluator.numbers(names)
        return [dict(zip(names, evaluator.holds(each, things).tolist(), strict=True)) for each in expressions]

    def classes(self, branch: str | None) -> dict[str, bool]:
        rows, spellings = partial(self._asker.rows, "list the classes"), self._schema.spellings
        used = {str(row["c"]) for p in spellings(v.TYPE) for row in rows(f"SELECT DISTINCT ?c {{ ?x <{p}> ?c }}")}
        links = (
            f"SELECT DISTINCT ?c ?d {{ ?c <{p}> ?d FILTER(isIRI(?c) && isIRI(?d)) }}" for p in spellings(v.SUBCLASS_OF)
        )
        edges = [(str(row["c"]), str(row["d"])) for query in links for row in rows(query)]
        declared = rows(f"SELECT DISTINCT ?c {{ {listed('?t', sorted(v.CLASS_TYPES))} ?c a ?t }}")
        known = {*used, *(name for edge in edges for name in edge), *(str(row["c"]) for row in declared)}
        return listed_classes(known, used, Hierarchy(edges), branch, self.sources, self.settings)

    def name_index(self) -> NameIndex:
        return self.store.names(self.sources.progress)

    @property
    def _joiner(self) -> Asker:
        return self.sources.asker(TablesFirst(self.store), self._asker.dialect)

    def _listed(self, expression: e.ClassExpression, modifiers: str = "") -> list[str]:
        query = f"{self._of_named(expression, 'SELECT ?x')} {modifiers}"
        return sorted({str(row["x"]) for row in self._asker.rows("list the instances of an expression", query)})

    def _evaluator(self, expressions: Expressions) -> TableEvaluator | None:
        """None where the engine has to answer."""
        if not can_evaluate((writer := self._writer(expressions)).schema):
            return None
        return TableEvaluator(self.store.tables(self.sources.progress), writer, self._remembered)

    @cached_property
    def _remembered(self) -> Listed:
        """A process that keeps the store open goes on from what its last run has listed, if that read it alike."""
        derived, inferred = self.store.tables(self.sources.progress).derived, self.known and self.known.typed.inferred
        reading = self.settings, self._schema.punned_examples(), set(inferred or ())
        if (last := derived.get(Listed)) is None or last[0] != reading:
            last = derived[Listed] = reading, Listed()
        found: Listed = last[1]
        return found


def _named(evaluator: TableEvaluator, expression: e.ClassExpression, most: int | None = None) -> list[str]:
    """The first instances that have a name."""
    terms = evaluator.terms
    return sorted(
        term[1:-1] for term in terms.texts(terms.first(terms.of_kind(evaluator.instances(expression), IRI), most))
    )
