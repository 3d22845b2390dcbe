"""A source that answers SPARQL. An expression becomes a query."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from dllearn.graph.asking import PATIENCE, Asker
from dllearn.graph.batching import in_batches, listing_load, shape
from dllearn.graph.bounded import Bounded, Listed
from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.joins import Joins
from dllearn.graph.paths import Paths
from dllearn.graph.protocol import UNKNOWN, Count, Expressions, Graph
from dllearn.graph.schema import SchemaReader
from dllearn.graph.windows import number_in
from extractors.dialects.virtuoso import is_named, limited, listed
from extractors.fragment.rules import Rewritten, originals
from extractors.http.failures import IncompleteError
from extractors.sources.filters import EVERYTHING
from extractors.sources.several import incoming_from
from extractors.sources.sparql_queries import BATCH, batches
from extractors.typing.dl_typing import type_graph
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.ontology import Ontology
from reasoning.model.structure import ordered
from reasoning.model.terms import Literal, Term, Tuples, by_subject, is_writable
from reasoning.syntax.sparql.layout import subquery, union
from reasoning.syntax.sparql.terms import iri_ref, string
from reasoning.syntax.sparql.writer import SparqlWriter, is_anchored

#: How many expressions one query counts to the end, and how many are counted for one ranking.
_COUNTS_A_QUERY, MOST_COUNTS = 12, 180
#: How many conjuncts one query tests on some names.
_TESTED_A_QUERY = 40
#: For more labels than this, one query that repeats the expression takes fewer requests than asking by name.
_BY_NAME = 2000
#: So many values of a property decide whether it is a data property.
_VALUES = 5
#: About how many names one query asks what they are used as: as a rule, and for a long value set.
_USES_A_QUERY = 6, 25
#: Of the things that a look-up has found, so many are tested for being classes.
_SHOWN = 16
#: How many triples of lists are read for the groups of disjoint classes.
_LIST_TRIPLES = 50_000


@dataclass(frozen=True, eq=False)
class SparqlGraph(Graph):
    """What an endpoint and a store have in common."""

    asked: EndpointSchema
    _counts: dict[e.ClassExpression, Count]
    #: By conjunct, and then by each name that it was tested on.
    _covered: dict[e.ClassExpression, dict[str, bool]]

    def can_list(self, expression: e.ClassExpression) -> bool:
        return is_anchored(expression)

    def count_exactly(self, expressions: Expressions, patience: float | None = None) -> list[int]:
        for batch in in_batches(self._uncounted(expressions, None), _COUNTS_A_QUERY):
            self._ask_counts(batch, None, patience)
        return [self._counts[each].number for each in expressions]

    def _uncounted(self, expressions: Expressions, cap: int | None) -> list[e.ClassExpression]:
        known = {each: self._counts.get(each, UNKNOWN) for each in expressions}
        wanted = [each for each, count in known.items() if not count.is_exact and count.number < (cap or math.inf)]
        self._schema.of(wanted)
        return wanted

    def _ask_counts(self, expressions: Expressions, cap: int | None, patience: float | None) -> None:
        writer, branches = self._writer(expressions), []
        for at, each in enumerate(expressions):
            lines = subquery(f"DISTINCT ?x{at}", writer.instances(each, f"?x{at}"))
            branches.append(subquery(f"(COUNT(*) AS ?count{at})", limited(f"?x{at}", lines, cap) if cap else lines))
        rows = self._asker.rows(
            "count all instances", writer.query("SELECT *", union(branches)), patience, len(branches)
        )
        for at, each in enumerate(expressions):
            self._counts[each] = Count(number := number_in(rows, f"count{at}"), number < (cap or math.inf))

    def backward_paths(self, names: Sequence[str], least: int, links: int) -> Paths:
        assert self.known
        rules, values = self.settings.rules, defaultdict[str, list[frozenset[Term]]](list)
        for tuples in (self.known.triples.get(name, set()) for name in names):
            for p in {p for p, o in tuples if isinstance(o, str) and not v.is_built_in(p)}:
                values[p].append(frozenset(o for each, o in tuples if each == p))
        # Where one individual has only values that all have, these values say more than anything behind them.
        varied = (p for p, own in values.items() if len(own) >= least and frozenset.intersection(*own) not in own)
        onward = sorted(each for p in varied for each in originals(p, rules) if is_writable(each))
        joins = Joins(self._joiner, Rewritten(self.sources.raw, rules), self.settings.plan.filters, self.asked.is_local)
        return joins.backward_paths(names, least, links, onward) if links and all(map(is_writable, names)) else Paths()

    def census(self, expression: e.ClassExpression, named: int | None = None) -> tuple[int, int]:
        if named is None:
            named = number_in(
                self._asker.rows("count all instances", self._of_named(expression, "SELECT (COUNT(*) AS ?n)")), "n"
            )
        return named, self.count_exactly([expression])[0] - named

    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        if not all(map(is_writable, names)):
            return [None] * len(expressions)
        return [
            {name for name in names if told[name]} if told.keys() >= set(names) else None
            for told in self.verdicts(expressions, names)
        ]

    def verdicts(self, expressions: Expressions, names: Sequence[str]) -> list[dict[str, bool]]:
        """For each expression: whether it holds, for those of the names that the source has told of.

        Conjunct by conjunct. Answers share most of theirs, and side by side their matches would multiply.
        """
        own = [[part for part in ordered(e.conjuncts(each)) if part != e.THING] for each in expressions]
        told = {part: self._covered.setdefault(part, {}) for conjuncts in own for part in conjuncts}
        self._schema.of(fresh := [part for part in told if not told[part].keys() >= set(names)])
        self._test(fresh, names)
        return [
            {
                name: all(told[part][name] for part in conjuncts)
                for name in names
                if all(name in told[part] for part in conjuncts)
            }
            for conjuncts in own
        ]

    def _test(self, conjuncts: Expressions, names: Sequence[str]) -> None:
        """By a join of the names with each."""
        told = {part: self._covered.setdefault(part, {}) for part in conjuncts}
        purpose = "test answers on some individuals"

        def ask(batch: list[e.ClassExpression], is_last_try: bool) -> None:
            untested = {name for name in names if any(name not in told[part] for part in batch)}
            for some in map(tuple, batches(untested, -(-min(len(untested), BATCH) // (1 + is_last_try)) or 1)):
                if (listed := self._listed_for(batch, some)) is None:
                    raise IncompleteError("the individuals have too many classes to be tested for a wide one")
                writer = self._bounded(batch, listed)
                branches = [writer.instances(each, some, f"?x{at}") for at, each in enumerate(batch)]
                query = writer.query("SELECT DISTINCT *" if is_last_try else "SELECT *", union(branches))
                found = {pair for row in self._asker.rows(purpose, query, PATIENCE) for pair in row.items()}
                for at, each in enumerate(batch):  # A server may lose the list, and give other instances too.
                    told[each] |= {name: (f"x{at}", name) in found for name in some}

        groups = ([each for each in conjuncts if self._schema.names_wide(each) == is_wide] for is_wide in (False, True))
        pending = [
            batch
            for group in groups
            for batch in in_batches(group, _TESTED_A_QUERY, partial(listing_load, schema=self._schema))
        ]
        self._asker.in_parts(purpose, pending, ask, "not every answer could be checked on the source", shape)

    def _listed_for(self, expressions: Expressions, names: tuple[str, ...]) -> Listed | None:
        """What stands for their wide classes in a test of these names; without that, the engine walks down."""
        return {}

    def verified(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        """A query applies the hierarchies only, so it can vouch only for an expression that needs no more."""

        def needs_owl(each: e.ClassExpression) -> bool:
            known = self.known if self.settings.plan.owl else None
            return bool(known and known.world.covered(each, names) != known.hierarchy_world.covered(each, names))

        plain = [each for each in expressions if not needs_owl(each) and not self._schema.rests_on_replacing(each)]
        return list(map(dict(zip(plain, self.covered(plain, names), strict=True)).get, expressions))

    def usage(self, names: set[str], properties: set[str]) -> tuple[Ontology, set[str]]:
        uses = self._uses(names, properties)
        shares = {
            p: sum(isinstance(each, Literal) for each in own) / len(own) for p in properties if (own := uses.get(p))
        }
        unused = {name for name, own in uses.items() if not own}
        return Ontology(
            object_properties={name for name, share in shares.items() if share == 0},
            data_properties={name for name, share in shares.items() if share > 0.5},
            values={p: [("", each) for each in uses[p] if isinstance(each, Literal)] for p in shares},
        ), unused - {name for name, own in self._uses(unused & properties, set()).items() if own}

    def _uses(self, names: set[str], properties: set[str]) -> dict[str, list[Term]]:
        """For each name that it tells of: some values if it is a property, and else one predicate beside it."""
        found, purpose = dict[str, list[Term]](), "find what names are used as"

        def branch(at: int, name: str, is_last_try: bool) -> str:
            iri, u = iri_ref(name), f"?u{at}"
            if name in properties:
                return f"{{ SELECT {u} WHERE {{ ?s {iri} {u} }} LIMIT {1 if is_last_try else _VALUES} }}"
            sides = f"{iri} {u} ?o", f"?s {u} {iri}"
            if is_last_try:
                return " UNION ".join(f"{{ SELECT {u} WHERE {{ {each} }} LIMIT 1 }}" for each in sides)
            return f"{{ SELECT {u} WHERE {{ {{ {sides[0]} }} UNION {{ {sides[1]} }} }} LIMIT 1 }}"

        def ask(batch: list[str], is_last_try: bool) -> None:
            branches = " UNION ".join(branch(at, name, is_last_try) for at, name in enumerate(batch))
            rows = self._asker.rows(purpose, f"SELECT * WHERE {{ {branches} }}", PATIENCE)
            found.update({name: [row[f"u{at}"] for row in rows if f"u{at}" in row] for at, name in enumerate(batch)})

        few, many = _USES_A_QUERY
        pending = batches(names, few if len(names) <= many else many)
        self._asker.in_parts(purpose, pending, ask, "the source did not say which names it has, and as what")
        return found

    def equivalents(self, name: str) -> set[str]:
        """Either side may be the one that says so."""
        found, level = {name}, [name]
        wanted, raw = replace(EVERYTHING.narrowed([v.EQUIVALENT_CLASS]), is_essential=False), self.sources.raw
        while level:
            others = {str(other) for tuples in raw.acquire(level, wanted).tuples.values() for _, other in tuples}
            level = sorted(
                filter(is_writable, (others | incoming_from(raw, level, wanted, 1000).tuples.keys()) - found)
            )
            found.update(level)
        return found

    def aliases(self, classes: set[str]) -> set[str]:
        unknown = classes - self.known.typed.ontology.classes if self.known else classes
        if self.settings.inference != "hierarchy" or self.settings.preset.all_are_individuals or not unknown:
            return super().aliases(classes)
        above, names = f"<{v.SUBCLASS_OF}>", listed("?c", sorted(filter(is_writable, unknown))[:BATCH])
        pattern = f"?d <{v.EQUIVALENT_CLASS}> ?c . ?d {above} ?e FILTER NOT EXISTS {{ ?c {above} ?f }}"
        loss = "the source did not list its equivalent classes"
        rows = self._asker.optional("list equivalent classes", f"SELECT DISTINCT ?c {{ {names} {pattern} }}", loss)
        return super().aliases(classes) | {str(row["c"]) for row in rows or ()}

    def schema_axioms(self) -> set[a.Axiom]:
        """No link leads from a class to a group of disjoint classes, so a fragment lacks those."""
        groups, loss = f"?s a <{v.OWL}AllDisjointClasses>", "the source did not list its groups of disjoint classes"
        ask = partial(self._asker.optional, "list disjoint classes", loss=loss)
        pattern = f"{{ {groups} . ?s ?p ?o }} UNION {{ ?s <{v.FIRST}> ?first . ?s ?p ?o }}"
        has_any = ask(f"SELECT ?s WHERE {{ {groups} }} LIMIT 1")
        rows = (has_any and ask(f"SELECT DISTINCT ?s ?p ?o WHERE {{ {pattern} }} LIMIT {_LIST_TRIPLES}")) or []
        if len(rows) == _LIST_TRIPLES:
            self.sources.warn("the source has too many lists to read all its groups of disjoint classes")
        triples = by_subject((str(row["s"]), str(row["p"]), row["o"]) for row in rows)
        return super().schema_axioms() | type_graph(triples).ontology.axioms

    def _label_triples(self, names: list[str], among: e.ClassExpression | None, languages: Sequence[str]) -> Tuples:
        if among and len(names) > _BY_NAME and not self.asked.is_local:
            columns = {f"label{at}": p for at, p in enumerate(self.settings.names)}
            tags = ", ".join(map(string, languages))
            branches = " UNION ".join(f"{{ ?x <{p}> ?{name} }}" for name, p in columns.items())
            tests = " && ".join(f"(!BOUND(?{name}) || LCASE(LANG(?{name})) IN ({tags}))" for name in columns)
            query = self._of_named(among, "SELECT DISTINCT *", [branches, f"FILTER({tests})"])
            if (rows := self._asker.optional("fetch the labels of a list", query)) is not None:  # Else by name.
                return by_subject(
                    (str(row["x"]), columns[key], row[key]) for row in rows for key in columns if key in row
                )
        return super()._label_triples(names, among, languages)

    def _with_members(self, names: list[str]) -> set[str]:
        pointing = [each for prop in (v.TYPE, v.SUBCLASS_OF) for each in self._schema.spellings(prop)]
        pairs = [(name, p) for name in names[:_SHOWN] for p in pointing]
        first = (
            f"{{ SELECT ?s{at} {{ ?s{at} <{p}> {iri_ref(name)} }} LIMIT 1 }}" for at, (name, p) in enumerate(pairs)
        )
        rows = self._asker.optional("tell classes from things", f"SELECT * {{ {' UNION '.join(first)} }}")
        return {pairs[int(variable[1:])][0] for row in rows or () for variable in row}

    def _of_named(self, expression: e.ClassExpression, select: str, more: Sequence[str] = ()) -> str:
        """A query in which ?x is each named instance once, with `more` lines about it."""
        writer = self._writer([expression])
        inner = subquery("DISTINCT ?x", writer.instances(expression, "?x"))
        named = [*inner, f"FILTER({is_named('?x')})"]
        return writer.query(select, [*named, *more])

    def _writer(self, expressions: Expressions) -> SparqlWriter:
        return SparqlWriter(self._schema.of(expressions), self.sources.prefixes)

    def _bounded(self, expressions: Expressions, listed: Listed) -> Bounded:
        return Bounded(self._writer(expressions), self._asker.dialect.has_lateral, {}, listed)

    @property
    def _asker(self) -> Asker:
        return self.asked.asker

    @property
    def _joiner(self) -> Asker:
        """For the joins that find shared paths."""
        return self._asker

    @cached_property
    def _schema(self) -> SchemaReader:
        return SchemaReader(self.sources, self.settings, self.known, self.asked)
