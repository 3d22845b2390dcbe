"""Asking an endpoint about its schema. Each question is asked once, and a failure costs only precision."""

from collections.abc import Callable, Collection

from extractors.dialects.dialect import Dialect
from extractors.dialects.virtuoso import listed, unplanned
from extractors.sources.protocol import Queryable
from extractors.sources.sparql_queries import batches
from reasoning.errors import SourceError
from reasoning.model import vocabulary as v
from reasoning.model.literals import INTEGER_BOUNDS
from reasoning.model.terms import Row, is_writable
from reasoning.syntax.sparql.terms import among, iri_ref

Children = dict[str, set[str]]
_ANY_SERVER = Dialect()
#: How many values of a property are looked through, on an endpoint and in a store.
_VALUES, _LOCAL_VALUES = 2000, 200_000


class EndpointSchema:
    def __init__(
        self,
        endpoint: Queryable,
        warn: Callable[[str], None],
        dialect: Dialect = _ANY_SERVER,
        classes: list[str] | None = None,
    ) -> None:
        """`classes` are all that have members, where the source knows them without a scan."""
        self.endpoint, self.dialect, self._warn, self._classes = endpoint, dialect, warn, classes
        self._has_failed, self.is_local = False, classes is not None
        self._is_mistyped: dict[str, bool] = {}
        #: By name: the rows of what lies directly below it; the predicates that give it members; whether it is a class.
        self._edges: dict[str, list[Row]] = {}
        self._typing: dict[str, set[str]] = {}
        self._is_punned: dict[str, bool] = {}
        self._used_by_schema: set[str] | None = None

    def children(
        self, classes: set[str], properties: set[str], subclass_of: Collection[str]
    ) -> tuple[Children, Children] | None:
        """The direct subclasses of the classes, and subproperties of the properties. None if it does not tell."""
        predicates = listed("?p", sorted({*subclass_of, v.SUBPROPERTY_OF}))
        link = "LATERAL { ?s ?p ?o }" if self.dialect.has_lateral else "?s ?p ?o"
        for batch in batches(filter(is_writable, (classes | properties) - self._edges.keys())):
            query = f"SELECT DISTINCT ?s ?p ?o WHERE {{ {listed('?o', batch)} {predicates} {link} FILTER(isIRI(?s)) }}"
            rows = self._select(query, "list its subclasses and subproperties, so a query may miss instances")
            if rows is None:
                self._has_failed = True
                return None
            self._edges |= {name: [] for name in batch}
            for row in rows:
                self._edges[str(row["o"])].append(row)

        def below(name: str, is_property: bool) -> set[str]:
            return {str(row["s"]) for row in self._edges.get(name, ()) if (row["p"] == v.SUBPROPERTY_OF) == is_property}

        return {name: below(name, False) for name in classes}, {name: below(name, True) for name in properties}

    def typing(self, classes: set[str], spellings: Collection[str]) -> dict[str, set[str]]:
        """By class: those spellings of rdf:type that give it members. Without them a query is only slower."""
        test = f"FILTER({unplanned(among('?p', spellings))})"
        for batch in batches(filter(is_writable, classes - self._typing.keys())):
            if (
                rows := self._select(f"SELECT DISTINCT ?p ?c WHERE {{ {listed('?c', batch)} ?x ?p ?c {test} }}")
            ) is None:
                break
            self._typing |= {name: {str(row["p"]) for row in rows if row["c"] == name} for name in batch}
        return self._typing

    def punned(self, names: set[str], pointing_at_classes: Collection[str]) -> set[str]:
        """Those of the names that are used as a class or a property."""
        uses = f"{{ ?s ?p ?x FILTER({unplanned(among('?p', pointing_at_classes))}) }} UNION {{ ?s ?x ?o }}"
        for batch in batches(names - self._is_punned.keys()):
            query = f"SELECT DISTINCT ?x WHERE {{ {listed('?x', batch)} {uses} }}"
            rows = self._select(query, "say which examples are classes too, so a query may leave those out")
            self._is_punned |= dict.fromkeys(batch, False) | {str(row["x"]): True for row in rows or ()}
        return {name for name in names if self._is_punned[name]}

    def has_mistyped_numbers(self, predicate: str) -> bool:
        """Among its first values: whether one is a number that its datatype does not allow."""
        if predicate not in self._is_mistyped:
            first = f"SELECT ?v {{ ?s {iri_ref(predicate)} ?v }} LIMIT {_LOCAL_VALUES if self.is_local else _VALUES}"
            test = f"isLiteral(?v) && !isNumeric(?v) && {among('DATATYPE(?v)', {*INTEGER_BOUNDS, v.DECIMAL})}"
            self._is_mistyped[predicate] = bool(
                self._select(f"SELECT ?v {{ {{ {first} }} FILTER({unplanned(test)}) }} LIMIT 1")
            )
        return self._is_mistyped[predicate]

    def used_by_schema(self, typing: tuple[str, ...], subclass_of: Collection[str]) -> set[str]:
        if self._used_by_schema is None:
            stating, known = sorted({*v.CLASS_AXIOMS, *v.PROPERTY_AXIOMS, *subclass_of}), self._classes
            classes = (
                f"{listed('?r', typing)} ?i ?r ?x" if known is None or typing != (v.TYPE,) else listed("?x", known)
            )
            declared = f"{listed('?t', sorted(v.SCHEMA_TYPES))} ?x a ?t"
            schema = f"{{ {declared} }} UNION {{ {listed('?q', stating)} ?x ?q ?z }} UNION {{ {classes} }}"
            uses = f"{{ ?x ?name ?o }} UNION {{ ?x ?p ?name FILTER({among('?p', typing)}) }}"
            query = f"SELECT DISTINCT ?name WHERE {{ {{ SELECT DISTINCT ?x WHERE {{ {schema} }} }} {uses} }}"
            rows = self._select(query, "say what its classes are used for, so a query may list classes too")
            self._used_by_schema = {str(row["name"]) for row in rows or ()}
        return self._used_by_schema

    def _select(self, query: str, purpose: str = "") -> list[Row] | None:
        """A source that has not listed its hierarchies is asked nothing more."""
        try:
            return None if self._has_failed else self.endpoint.select(query)
        except SourceError as error:
            if purpose:
                self._warn(f"the source did not {purpose}: {error}")
            return None
