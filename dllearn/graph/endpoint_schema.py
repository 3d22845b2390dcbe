"""Asking an endpoint about its schema. Each question is asked once, and a failure costs only precision."""

from collections.abc import Collection, Container

from dllearn.graph.asking import PATIENCE, Asker, whole_or_in_halves
from extractors.dialects.virtuoso import MOST_LISTED, listed, unplanned
from extractors.http.failures import TimedOutError
from extractors.sources.sparql_queries import BATCH, batches
from reasoning.model import vocabulary as v
from reasoning.model.literals import INTEGER_BOUNDS
from reasoning.model.terms import Row, is_writable
from reasoning.syntax.sparql.terms import among, iri_ref

Children = dict[str, set[str]]
#: How many values of a property are looked through.
_VALUES = 2000
#: How many links to subclasses one query gives.
_LINKS = 4 * MOST_LISTED
#: Below so few names, the level after the next is asked for too, if it has fewer links than so.
_FEW, _AHEAD = 100, 500
#: How many statements of each kind are looked through for classes and properties; and how many of rdf:type.
_AXIOMS, _TYPINGS = 100_000, 1_000_000


class EndpointSchema:
    def __init__(self, asker: Asker, is_local: bool = False) -> None:
        self.asker, self.is_local = asker, is_local
        self._is_mistyped: dict[str, bool] = {}
        #: By whether it is a property, and its name: what lies directly below it, or None if that was not told.
        self._children: dict[tuple[bool, str], set[str] | None] = {}
        self._parents: Children = {}
        #: By name: the predicates that give it members, or None if it was not told; whether it is a class.
        self._typing: dict[str, set[str] | None] = {}
        self._is_punned: dict[str, bool] = {}
        self._used_by_schema: set[str] | None = None

    def children(
        self, classes: set[str], properties: set[str], subclass_of: Collection[str]
    ) -> tuple[Children, Children]:
        """The direct subclasses of the classes, and subproperties of the properties, as far as it tells. Of a class
        that has more than can be listed in a query, it gives only more than that.
        """
        purpose = "list subclasses and subproperties"

        def ask(batch: list[tuple[bool, str]], is_last_try: bool) -> None:
            most = _LINKS if batch[1:] else MOST_LISTED + 1 + is_last_try
            branches = [
                f"{{ {listed('?o', names)} {self._then(f'?{variable} <{p}> ?o')} FILTER(isIRI(?{variable})) }}"
                for is_property, variable, predicates in ((False, "c", subclass_of), (True, "p", [v.SUBPROPERTY_OF]))
                if (names := [name for kind, name in batch if kind == is_property])
                for p in predicates
            ]
            is_small = len(batch) <= _FEW and len(subclass_of) == 1 and not (self.is_local or is_last_try)
            ahead = self._next_level(batch, min(subclass_of)) if is_small else {}
            more = "".join(f" ?above{kind:d} ?below{kind:d}" for kind in ahead)
            query = f"SELECT DISTINCT ?c ?p ?o{more} WHERE {{ {' UNION '.join([*branches, *ahead.values()])} }}"
            limit = "" if self.is_local else f" LIMIT {most + _AHEAD * len(ahead)}"
            every = self.asker.rows(purpose, query + limit, PATIENCE)
            rows, told = [row for row in every if "o" in row], {each: set[str]() for each in batch}
            for row in rows:
                told["p" in row, str(row["o"])].add(str(row.get("c") or row["p"]))
            if len(rows) >= most and not self.is_local:
                told = {each: names for each, names in told.items() if len(names) > MOST_LISTED}
            else:
                for kind in ahead:
                    self._keep_next_level(kind, told, every)
            self._children |= told
            if (rest := [each for each in batch if each not in told]) and batch[1:]:
                for part in filter(None, (rest,) if told else (rest[::2], rest[1::2])):
                    ask(part, False)

        wanted = {(False, name) for name in classes} | {(True, name) for name in properties}
        fresh = sorted(wanted - self._children.keys())
        self._children |= {each: None if is_writable(each[1]) else set() for each in fresh}
        fresh = [each for each in fresh if is_writable(each[1])]
        loss = "the source did not list its subclasses and subproperties, so a query may miss instances"
        self.asker.in_parts(purpose, (fresh[at : at + BATCH] for at in range(0, len(fresh), BATCH)), ask, loss)

        def below(names: set[str], is_property: bool) -> Children:
            return {name: set(own) for name in names if (own := self._children[is_property, name]) is not None}

        return below(classes, False), below(properties, True)

    def _next_level(self, batch: list[tuple[bool, str]], subclass_of: str) -> dict[bool, str]:
        """For classes and for properties: a pattern for their grandchildren. It halves the queries of a walk."""
        found = {}
        for kind, p in ((False, subclass_of), (True, v.SUBPROPERTY_OF)):
            if names := [name for is_property, name in batch if is_property == kind]:
                above, below = f"?above{kind:d}", f"?below{kind:d}"
                first = f"{listed('?top', names)} {self._then(f'{above} <{p}> ?top')} FILTER(isIRI({above}))"
                second = f"{self._then(f'{below} <{p}> {above}')} FILTER(isIRI({below}))"
                both = f"{{ SELECT DISTINCT {above} {{ {first} }} LIMIT {_FEW} }} {second}"
                found[kind] = f"{{ SELECT DISTINCT {above} {below} {{ {both} }} LIMIT {_AHEAD} }}"
        return found

    def _keep_next_level(self, kind: bool, told: dict[tuple[bool, str], set[str]], rows: list[Row]) -> None:
        """Unless one of its limits may have cut it."""
        found = {name: set[str]() for (is_property, _), own in told.items() if is_property == kind for name in own}
        pairs = [(str(row[f"above{kind:d}"]), str(row[f"below{kind:d}"])) for row in rows if f"above{kind:d}" in row]
        if len(found) <= _FEW and len(pairs) < _AHEAD and all(above in found for above, _ in pairs):
            for above, below in pairs:
                found[above].add(below)
            self._children |= {(kind, name): own for name, own in found.items() if is_writable(name)}

    def parents(self, classes: set[str], subclass_of: Collection[str], patience: float | None) -> Children:
        """Their direct superclasses. Raises SourceError."""

        def ask(some: tuple[str, ...]) -> list[Row]:
            links = (f"{{ {listed('?s', some)} {self._then(f'?s <{p}> ?o')} FILTER(isIRI(?o)) }}" for p in subclass_of)
            purpose, query = "list superclasses", f"SELECT DISTINCT ?s ?o WHERE {{ {' UNION '.join(links)} }}"
            try:
                return self.asker.rows(purpose, query, patience)
            except TimedOutError:  # A lone class cannot be halved, so its last try has a limit.
                if some[1:] or len(rows := self.asker.rows(purpose, f"{query} LIMIT {BATCH}", patience)) == BATCH:
                    raise
                return rows

        for batch in batches(filter(is_writable, classes - self._parents.keys())):
            rows = whole_or_in_halves(ask, tuple(batch))
            self._parents |= {name: set() for name in batch}
            for row in rows:
                self._parents[str(row["s"])].add(str(row["o"]))
        return {name: self._parents.get(name, set()) for name in classes}

    def typing(self, classes: set[str], spellings: Collection[str]) -> dict[str, set[str]]:
        """By class: those spellings of rdf:type that give it members. Without them a query is only slower."""
        self._typing |= dict.fromkeys(fresh := classes - self._typing.keys())
        for batch in batches(filter(is_writable, fresh)):
            pattern = f"{listed('?c', batch)} {listed('?p', sorted(spellings))} FILTER EXISTS {{ ?x ?p ?c }}"
            if (
                rows := self.asker.optional("find the classes that have members", f"SELECT ?p ?c {{ {pattern} }}")
            ) is not None:
                self._typing |= {name: {str(row["p"]) for row in rows if row["c"] == name} for name in batch}
        return {name: own for name in classes if (own := self._typing[name]) is not None}

    def punned(self, names: set[str], pointing_at_classes: Collection[str]) -> set[str]:
        """Those of the names that are used as a class or a property."""
        loss = "the source did not say which examples are classes too, so a query may leave those out"
        for batch in batches(names - self._is_punned.keys()):
            as_class = f"{listed('?x', batch)} {listed('?p', sorted(pointing_at_classes))} FILTER EXISTS {{ ?s ?p ?x }}"
            uses = f"{{ {as_class} }} UNION {{ {listed('?x', batch)} FILTER EXISTS {{ ?s ?x ?o }} }}"
            rows = self.asker.optional("find the examples that are classes", f"SELECT DISTINCT ?x {{ {uses} }}", loss)
            self._is_punned |= dict.fromkeys(batch, False) | {str(row["x"]): True for row in rows or ()}
        return {name for name in names if self._is_punned[name]}

    def has_mistyped_numbers(self, predicate: str) -> bool:
        """Among its first values: whether one is a number that its datatype does not allow."""
        if predicate not in self._is_mistyped:
            first = f"SELECT ?v {{ ?s {iri_ref(predicate)} ?v }} LIMIT {_VALUES}"
            test = f"isLiteral(?v) && !isNumeric(?v) && {among('DATATYPE(?v)', {*INTEGER_BOUNDS, v.DECIMAL})}"
            query = f"SELECT ?v {{ {{ {first} }} FILTER({unplanned(test)}) }} LIMIT 1"
            self._is_mistyped[predicate] = bool(self.asker.optional("look for mistyped numbers", query))
        return self._is_mistyped[predicate]

    def used_by_schema(self, typing: tuple[str, ...], subclass_of: Collection[str]) -> Container[str]:
        if self._used_by_schema is None:
            stating = sorted({*v.CLASS_AXIOMS, *v.PROPERTY_AXIOMS, *subclass_of})
            kinds = {
                f"{listed('?t', sorted(v.SCHEMA_TYPES))} ?x a ?t": _AXIOMS,
                f"{listed('?q', stating)} ?x ?q ?z": _AXIOMS,
                f"{listed('?r', typing)} ?i ?r ?x": _TYPINGS,
            }
            schema = " UNION ".join(f"{{ SELECT ?x {{ {each} }} LIMIT {most} }}" for each, most in kinds.items())
            uses = f"{{ ?x ?name ?o }} UNION {{ ?x ?p ?name FILTER({among('?p', typing)}) }}"
            query = f"SELECT DISTINCT ?name WHERE {{ {{ SELECT DISTINCT ?x WHERE {{ {schema} }} }} {uses} }}"
            loss = "the source did not say what its classes are used for, so a query may list classes too"
            rows = self.asker.optional("find what classes are used for", query, loss)
            self._used_by_schema = {str(row["name"]) for row in rows or ()}
        return self._used_by_schema

    def _then(self, pattern: str) -> str:
        return f"LATERAL {{ {pattern} }}" if self.asker.dialect.has_lateral else pattern
