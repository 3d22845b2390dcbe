"""A SPARQL endpoint. An expression becomes a query."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial

from dllearn.graph.batching import can_be_cut, covering, in_batches, limited
from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.joins import Joins
from dllearn.graph.name_index import closeness, words
from dllearn.graph.names import Names
from dllearn.graph.paths import Paths
from dllearn.graph.protocol import PATIENCE, UNKNOWN, Count, Expressions, Graph
from dllearn.graph.sampling import in_random_order
from dllearn.graph.schema import SchemaReader, listed_classes
from extractors.dialects.virtuoso import listed, unplanned
from extractors.fragment.rules import Rewritten, originals
from extractors.http.results import IncompleteError
from extractors.sources.filters import EVERYTHING
from extractors.sources.protocol import Impatient, name_of
from extractors.sources.several import incoming_from
from extractors.sources.sparql_queries import BATCH, batches
from extractors.typing.dl_typing import type_graph
from reasoning.errors import SourceError
from reasoning.model import axioms as a
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.labels import LABEL_PREDICATES, preferred_languages
from reasoning.model.ontology import Ontology
from reasoning.model.structure import ordered
from reasoning.model.terms import Literal, Row, Term, Tuples, by_subject, is_blank, is_writable
from reasoning.syntax.sparql.layout import block, union
from reasoning.syntax.sparql.terms import iri_ref, is_quotable, string
from reasoning.syntax.sparql.writer import SparqlWriter, is_anchored
from reasoning.world.hierarchy import Hierarchy

#: How many expressions one query counts, to the end and up to a cap, and how many are counted for one ranking.
_COUNTS_A_QUERY, _CAPPED_A_QUERY, _MOST_COUNTS = 12, 32, 180
#: How many conjuncts one query tests on some names.
_TESTED_A_QUERY = 40
#: After so many failed queries, a ranking does without its further counts.
_FAILURES = 3
#: For more labels than this, one query that repeats the expression takes fewer requests than asking by name.
_BY_NAME = 2000
#: So many values of a property decide whether it is a data property.
_VALUES = 5
#: How many labels a search inside names asks for, and how many seconds it has to find them.
_SCANNED, _SCAN_PATIENCE = 200, 3.0


@dataclass(frozen=True, eq=False)
class SparqlGraph(Graph):
    asked: EndpointSchema
    _counts: dict[e.ClassExpression, Count]
    #: By the names that were asked about, and then by conjunct.
    _covered: dict[frozenset[str], dict[e.ClassExpression, set[str]]]

    def can_list(self, expression: e.ClassExpression) -> bool:
        return is_anchored(expression)

    def count(self, expressions: Expressions, cap: int | None = None, patience: float = PATIENCE) -> list[Count]:
        wanted = self._uncounted(expressions[:_MOST_COUNTS] if patience else [], cap)
        pending, failures = in_batches(wanted, _CAPPED_A_QUERY if cap else _COUNTS_A_QUERY), 0
        while pending and failures < _FAILURES:
            try:
                self._ask_counts(batch := pending.pop(0), cap, patience)
            except SourceError as error:
                failures, failure = failures + 1, error
                if batch[1:] and isinstance(error, IncompleteError):  # The cheap ones come first.
                    pending += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]
        if failures and any(each not in self._counts for each in wanted):
            self.sources.warn(f"answers are ranked without some of their counts: {failure}")
        return [self._counts.get(each, UNKNOWN) for each in expressions]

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
        writer, branches, caps = (
            self._writer(expressions),
            [],
            [cap if can_be_cut(each) else None for each in expressions],
        )
        for at, each in enumerate(expressions):
            lines = writer.instances(each, x := f"?x{at}")
            if most := caps[at]:
                branches.append(block("", block(f"SELECT (COUNT(*) AS ?count{at}) WHERE", limited(x, lines, most))))
            else:
                branches.append(block("", block(f"SELECT (COUNT(DISTINCT {x}) AS ?count{at}) WHERE", lines)))
        rows = self._briefly(writer.query("SELECT *", union(branches)), len(branches), patience)
        numbers = {name: number for row in rows for name, number in row.items()}
        for at, each in enumerate(expressions):
            if not isinstance(number := numbers.get(f"count{at}"), Literal) or not number.lexical.isdigit():
                raise SourceError(f"{name_of(self.asked.endpoint)} did not count the instances of an expression")
            self._counts[each] = Count(int(number.lexical), int(number.lexical) < (caps[at] or math.inf))

    def members(self, expressions: Expressions, most: Sequence[int]) -> list[list[str]]:
        sizes, found = dict(zip(expressions, most, strict=True)), {each: list[str]() for each in expressions}
        for batch in in_batches(list(sizes), _CAPPED_A_QUERY):
            writer = self._writer(batch)
            branches = [
                limited(f"?x{at}", writer.instances(each, f"?x{at}"), sizes[each]) for at, each in enumerate(batch)
            ]
            rows = self._optional(writer.query("SELECT *", union(branches)), "list the instances of the likely answers")
            for variable, name in (pair for row in rows for pair in row.items()):
                found[batch[int(variable[1:])]] += [name] if isinstance(name, str) and not is_blank(name) else []
        return [sorted(found[each]) for each in expressions]

    def backward_paths(self, names: Sequence[str], least: int, links: int) -> Paths:
        assert self.known
        rules, values = self.settings.rules, defaultdict[str, list[frozenset[Term]]](list)
        for tuples in (self.known.triples.get(name, set()) for name in names):
            for p in {p for p, o in tuples if isinstance(o, str) and not v.is_built_in(p)}:
                values[p].append(frozenset(o for each, o in tuples if each == p))
        # Where one individual has only values that all have, these values say more than anything behind them.
        varied = (p for p, own in values.items() if len(own) >= least and frozenset.intersection(*own) not in own)
        onward = sorted(each for p in varied for each in originals(p, rules) if is_writable(each))
        select = partial(self._optional, purpose="say what points at the examples, so an answer may be missed")
        joins = Joins(select, Rewritten(self.sources.raw, rules), self.settings.plan.filters, self.asked.dialect)
        return joins.backward_paths(names, least, links, onward) if links and all(map(is_writable, names)) else Paths()

    def instances(self, expression: e.ClassExpression) -> list[str]:
        return sorted({str(row["x"]) for row in self._select(self._of_named(expression, "SELECT ?x"))})

    def census(self, expression: e.ClassExpression, named: int | None = None) -> tuple[int, int]:
        if named is None:
            named = int(self._select(self._of_named(expression, "SELECT (COUNT(*) AS ?n)"))[0]["n"][0])
        return named, self.count_exactly([expression])[0] - named

    def sample(self, expression: e.ClassExpression, size: int, seed: int) -> list[str]:
        query = self._of_named(expression, "SELECT ?x")
        try:
            rows = self._select(f'{query} ORDER BY MD5(CONCAT("{seed} ", STR(?x))) LIMIT {size}')
        except SourceError:
            rows = self._select(f"{query} LIMIT {size}")
            self.sources.warn("the source could not shuffle a class, so its first members stand in for a sample")
        return in_random_order(filter(is_writable, (str(row["x"]) for row in rows)), seed)

    def covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str] | None]:
        """Conjunct by conjunct. Answers share most of theirs, and side by side their matches would multiply."""
        if not all(map(is_writable, names)):
            return [None] * len(expressions)
        known = self._covered.setdefault(frozenset(names), {e.THING: set(names)})
        fresh = list(
            dict.fromkeys(part for each in expressions for part in ordered(e.conjuncts(each)) if part not in known)
        )
        pending, failures = in_batches(fresh, _TESTED_A_QUERY), 0
        while pending and failures < _FAILURES:
            try:
                known |= zip(batch := pending.pop(0), self._ask_covered(batch, names), strict=True)
            except SourceError as error:  # One costly answer must not cost the best its check.
                failures, failure = failures + 1, error
                own = [part for part in batch if part in e.conjuncts(expressions[0])] or batch[: len(batch) // 2]
                parts_of = [own, [part for part in batch if part not in own]]
                pending[:0] = parts_of if all(parts_of) and not self.sources.network.offline else []
        if failures and not known.keys() >= set(fresh):
            self.sources.warn(f"not every answer could be checked on the source: {failure}")
        told = ([known.get(part) for part in e.conjuncts(each)] for each in expressions)
        return [None if None in own else set(names).intersection(*(each or () for each in own)) for own in told]

    def _ask_covered(self, expressions: Expressions, names: Sequence[str]) -> list[set[str]]:
        found: list[set[str]] = [set() for _ in expressions]
        for batch in batches(names):
            writer, iris, lateral = self._writer(expressions), list(map(iri_ref, batch)), self.asked.dialect.has_lateral
            branches = [covering(writer, each, f"?x{at}", iris, lateral) for at, each in enumerate(expressions)]
            for row in self._select(writer.query("SELECT *", union(branches))):
                for variable, name in row.items():
                    found[int(variable[1:])].add(str(name))
        return [each.intersection(names) for each in found]  # A server may lose the list, and give other instances too.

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
            p: sum(isinstance(each, Literal) for each in uses[p]) / len(uses[p]) for p in properties & uses.keys()
        }
        unused = names - uses.keys()
        return Ontology(
            object_properties={name for name, share in shares.items() if share == 0},
            data_properties={name for name, share in shares.items() if share > 0.5},
        ), unused - self._uses(unused & properties, set()).keys()

    def _uses(self, names: set[str], properties: set[str]) -> dict[str, list[Term]]:
        """For each name that occurs at all: some values if it is a property, and else one predicate beside it."""

        def branch(at: int, name: str) -> str:
            iri, u = iri_ref(name), f"?u{at}"
            if name in properties:
                return f"{{ SELECT {u} WHERE {{ ?s {iri} {u} }} LIMIT {_VALUES} }}"
            return f"{{ SELECT {u} WHERE {{ {{ {iri} {u} ?o }} UNION {{ ?s {u} {iri} }} }} LIMIT 1 }}"

        found: dict[str, list[Term]] = {}
        for batch in batches(names, 6):
            for row in self._select(f"SELECT * WHERE {{ {' UNION '.join(map(branch, range(6), batch))} }}"):
                for variable, value in row.items():
                    found.setdefault(batch[int(variable[1:])], []).append(value)
        return found

    def classes(self, branch: str | None) -> dict[str, bool]:
        typing, below = self._schema.spellings(v.TYPE), self._schema.spellings(v.SUBCLASS_OF)
        used = {str(row["c"]) for p in typing for row in self._select(f"SELECT DISTINCT ?c WHERE {{ ?x <{p}> ?c }}")}
        links = (f"SELECT DISTINCT ?c ?d WHERE {{ ?c <{p}> ?d FILTER(isIRI(?c) && isIRI(?d)) }}" for p in below)
        edges = [(str(row["c"]), str(row["d"])) for query in links for row in self._select(query)]
        declared = self._select(f"SELECT DISTINCT ?c WHERE {{ {listed('?t', sorted(v.CLASS_TYPES))} ?c a ?t }}")
        known = {*used, *(name for edge in edges for name in edge), *(str(row["c"]) for row in declared)}
        return listed_classes(known, used, Hierarchy(edges), branch, self.sources, self.settings)

    def equivalents(self, name: str) -> set[str]:
        """Either side may be the one that says so."""
        found, level = {name}, [name]
        wanted, raw = EVERYTHING.narrowed([v.EQUIVALENT_CLASS]), self.sources.raw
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
        rows = self._optional(f"SELECT DISTINCT ?c {{ {names} {pattern} }}", "list its equivalent classes")
        return super().aliases(classes) | {str(row["c"]) for row in rows}

    def schema_axioms(self) -> set[a.Axiom]:
        """No link leads from a class to a group of disjoint classes, so a fragment lacks those."""
        groups, rows = f"?s a <{v.OWL}AllDisjointClasses>", []
        if self._select(f"SELECT ?s WHERE {{ {groups} }} LIMIT 1"):
            lists = f"?s <{v.FIRST}> ?first . ?s ?p ?o"
            rows = self._select(f"SELECT DISTINCT ?s ?p ?o WHERE {{ {{ {groups} . ?s ?p ?o }} UNION {{ {lists} }} }}")
        triples = by_subject((str(row["s"]), str(row["p"]), row["o"]) for row in rows)
        return super().schema_axioms() | type_graph(triples).ontology.axioms

    def _label_triples(self, names: list[str], among: e.ClassExpression | None, languages: Sequence[str]) -> Tuples:
        if among and len(names) > _BY_NAME and isinstance(self.asked.endpoint, Impatient):
            columns = {f"label{at}": p for at, p in enumerate(LABEL_PREDICATES)}
            tags = ", ".join(map(string, languages))
            branches = " UNION ".join(f"{{ ?x <{p}> ?{name} }}" for name, p in columns.items())
            tests = " && ".join(f"(!BOUND(?{name}) || LCASE(LANG(?{name})) IN ({tags}))" for name in columns)
            with suppress(SourceError):  # By name, then.
                rows = self._select(self._of_named(among, "SELECT DISTINCT *", [branches, f"FILTER({tests})"]))
                return by_subject(
                    (str(row["x"]), columns[key], row[key]) for row in rows for key in columns if key in row
                )
        return super()._label_triples(names, among, languages)

    def _named(self, text: str, names: Names) -> list[str]:
        """A part of a name takes a scan, which may be too slow."""
        found, endpoint = super()._named(text, names), self.asked.endpoint
        if isinstance(endpoint, Impatient) and len(text) > 2 and is_quotable(text):
            languages = ", ".join(map(string, preferred_languages(self.sources.task.language)))
            tests = f"isIRI(?x) && CONTAINS(LCASE(STR(?l)), {string(text.lower())}) && LCASE(LANG(?l)) IN ({languages})"
            query = f"SELECT ?x ?l {{ ?x <{v.LABEL}> ?l FILTER({tests}) }} LIMIT {_SCANNED}"
            try:
                hits = [(row["l"][0], str(row["x"])) for row in endpoint.select_briefly(query, None, _SCAN_PATIENCE)]
            except SourceError:
                self.sources.warn("the source is too slow to search inside names. Type the whole name.")
            else:
                ranked = sorted((closeness(words(text), words(label)), len(label), iri) for label, iri in hits)
                found += [iri for _, _, iri in ranked[:30]]
        return found

    def _of_named(self, expression: e.ClassExpression, select: str, more: Sequence[str] = ()) -> str:
        """A query in which ?x is each named instance once, with `more` lines about it."""
        writer = self._writer([expression])
        inner = block("", block("SELECT DISTINCT ?x WHERE", writer.instances(expression, "?x")))
        # Beside two OPTIONAL counts, a plain filter makes Virtuoso give wrong individuals. And inside IF,
        # it takes a blank node for an IRI.
        return writer.query(select, [*inner, f"FILTER({unplanned('isIRI(?x) && !isBlank(?x)')})", *more])

    def _writer(self, expressions: Expressions) -> SparqlWriter:
        return SparqlWriter(self._schema.of(expressions), self.sources.prefixes)

    def _select(self, query: str) -> list[Row]:
        return self.asked.endpoint.select(query)

    def _briefly(self, query: str, rows: int | None, patience: float | None) -> list[Row]:
        endpoint = self.asked.endpoint
        return (
            endpoint.select_briefly(query, rows, patience) if isinstance(endpoint, Impatient) else self._select(query)
        )

    def _optional(self, query: str, purpose: str) -> list[Row]:
        """For a query that only improves an answer, and of whose rows any part will do."""
        try:
            return self._briefly(query, None, PATIENCE)
        except SourceError as error:
            self.sources.warn(f"the source did not {purpose}: {error}")
            return []

    @cached_property
    def _schema(self) -> SchemaReader:
        return SchemaReader(self.sources, self.settings, self.known, self.asked)
