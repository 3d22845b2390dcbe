"""Who counts as an individual, in SPARQL. This says of a source what OWL DL typing decides for a graph."""

from collections.abc import Callable, Iterable

from reasoning.model import vocabulary as v
from reasoning.syntax.sparql.layout import Lines, block, enclosed, union, values, wrapped
from reasoning.syntax.sparql.source_schema import SourceSchema
from reasoning.syntax.sparql.terms import Spelling

_BUILT_IN = (
    '"^http://www.w3.org/(1999/02/22-rdf-syntax-ns|2000/01/rdf-schema|2002/07/owl|2001/XMLSchema|2003/11/swrl)#"'
)


class Individuals:
    def __init__(self, schema: SourceSchema, name: Spelling, fresh: Callable[[str], str]) -> None:
        self.schema, self.name, self.fresh = schema, name, fresh

    def all(self, x: str) -> Lines:
        """Binds `x` to each individual, once."""
        p, other = self.fresh("p"), self.fresh("z")
        return self._select(x, [f"{x} {p} {other} ."], list)

    def among(self, x: str, binding: Callable[[], Lines]) -> Lines:
        """Binds `x` to each individual that the lines bind it to, once."""
        return self._select(x, binding(), binding)

    def _select(self, x: str, subjects: Lines, binding: Callable[[], Lines]) -> Lines:
        others = [[*self._as_value(x), f"FILTER(!isLiteral({x}))"], *self._declared(x)]
        if punned := sorted(self.schema.punned_examples()):
            others.append(block("", block(f"SELECT DISTINCT {x} WHERE", values(x, list(map(self.name, punned))))))
        branches = [subjects + self._outside_schema(x), *(binding() + branch for branch in others)]
        return block("", block(f"SELECT DISTINCT {x} WHERE", union(branches)))

    def _declared(self, x: str) -> list[Lines]:
        declaration = v.OWL + "NamedIndividual"
        return [[f"{x} a {self.name(declaration)} ."]] if self._used([declaration]) else []

    def _as_value(self, x: str) -> Lines:
        p, other = self.fresh("p"), self.fresh("z")
        linking = {*self.schema.spellings(v.TYPE), *self.schema.spellings(v.SUBCLASS_OF)}
        own = (f"{p} != {self.name(each)}" for each in sorted(linking) if not v.is_built_in(each))
        test = " && ".join([f"!REGEX(STR({p}), {_BUILT_IN})", *own])
        test += "".join(f" || {p} = {self.name(each)}" for each in self._used([v.SAME_AS, v.DIFFERENT_FROM]))
        return [f"{other} {p} {x} .", f"FILTER({test})", *self._outside_schema(other)]

    def _used(self, iris: Iterable[str]) -> list[str]:
        known = self.schema.vocabulary
        return sorted({each for iri in iris if known is None or iri in known for each in self.schema.spellings(iri)})

    def _outside_schema(self, x: str) -> Lines:
        if self.schema.all_are_individuals:
            return []
        k, z, w = self.fresh("k"), self.fresh("z"), self.fresh("z")
        lines = [f"FILTER NOT EXISTS {{ {z} {x} {w} }}"]
        for triple, iris in (
            (f"{x} a {k}", v.SCHEMA_TYPES),
            (f"{x} {k} {z}", v.SCHEMA_PREDICATES),
            (f"{z} {k} {x}", v.POINTS_AT_CLASS | v.POINTS_AT_PROPERTY),
        ):
            names = [self.name(each) for each in self._used(iris)]
            if len(names) == 1:
                lines.append(f"FILTER NOT EXISTS {{ {triple.replace(k, names[0])} }}")
            elif names:
                lines += enclosed(
                    f"FILTER NOT EXISTS {{ {triple} FILTER(IF({k} IN (", wrapped(names, ", "), "), true, false)) }"
                )
        return lines
