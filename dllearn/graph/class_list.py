"""All classes of an endpoint, or those of one branch, for `enrich`."""

from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.schema import SchemaReader, listed_classes
from dllearn.graph.windows import WIDEST, number_in
from extractors.dialects.virtuoso import listed
from extractors.sources.sparql_queries import batches
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.terms import Row, is_writable
from reasoning.world.hierarchy import Hierarchy

#: At some seconds a class, more would keep a server busy for days.
MOST_CLASSES = 50_000
_PURPOSE = "list the classes"


def classes_at(asked: EndpointSchema, schema: SchemaReader, branch: str | None) -> dict[str, bool]:
    typing, below = schema.spellings(v.TYPE), listed("?p", schema.spellings(v.SUBCLASS_OF))
    link = f"{below} ?c ?p ?d FILTER(isIRI(?c) && isIRI(?d))"

    def check(number: int) -> None:
        if number > MOST_CLASSES:
            where = "in this branch" if branch else f"at {asked.asker.name}"
            raise InputError(
                f"there are too many classes {where}: over {MOST_CLASSES:,}. Name a narrower `branch` (--branch)."
            )

    def rows(columns: str, pattern: str) -> list[Row]:
        found = asked.asker.rows(_PURPOSE, f"SELECT DISTINCT {columns} {{ {pattern} }} LIMIT {MOST_CLASSES + 1}")
        check(len(found))
        return found

    used, is_whole = set[str](), branch is None
    if branch:
        edges, known, level = list[Row](), {branch}, {branch}
        while level:
            fresh = [
                row
                for batch in batches(filter(is_writable, level))
                for row in rows("?c ?d", f"{listed('?d', batch)} {link}")
            ]
            edges += fresh
            known |= (level := {str(row["c"]) for row in fresh} - known)
            check(len(known))
    else:
        edges = rows("?c ?d", link)
        for window in (f"{{ SELECT ?c {{ ?x <{p}> ?c }} LIMIT {WIDEST} }}" for p in typing):
            used |= {str(row["c"]) for row in rows("?c", window)}
            is_whole &= number_in(asked.asker.rows(_PURPOSE, f"SELECT (COUNT(*) AS ?n) {{ {window} }}"), "n") < WIDEST
        declared = rows("?c", f"{listed('?t', sorted(v.CLASS_TYPES))} ?c a ?t")
        known = used | {str(name) for row in edges + declared for name in row.values()}
        if not is_whole:
            schema.sources.warn(
                "the source is too large to look through, so a class may be missed that has neither a declaration, "
                "a superclass nor a subclass"
            )
    if not is_whole:
        told = asked.typing(known - used, typing)
        used |= {name for name in known if told.get(name, True)}
    hierarchy = Hierarchy([(str(row["c"]), str(row["d"])) for row in edges])
    return listed_classes(known, used, hierarchy, branch, schema.sources, schema.settings)
