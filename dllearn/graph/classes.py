"""Listing a source's classes, and which of them have members."""

from dllearn.graph.sparql import WholeSource
from extractors.sources.sparql_queries import listed
from reasoning.model import vocabulary as v
from reasoning.model.terms import is_writable
from reasoning.world.hierarchy import Hierarchy


def classes_of(source: WholeSource, branch: str | None) -> dict[str, bool]:
    """In the order of their IRIs, each with whether it may have members."""
    workspace = source.workspace
    if source.whole:
        world = source.whole.world
        used, known = {name for name, members in world.facts.members.items() if len(members)}, world.ontology.classes
        hierarchy = (source.whole.hierarchy_world if workspace.inference == "none" else world).schema.classes
    else:
        assert source.endpoint is not None
        select, spellings = source.endpoint.select, source.schema.dialect([]).spellings
        used = {
            str(row["c"]) for p in spellings(v.TYPE) for row in select(f"SELECT DISTINCT ?c WHERE {{ ?x <{p}> ?c }}")
        }
        links = (
            select(f"SELECT DISTINCT ?c ?d WHERE {{ ?c <{p}> ?d FILTER(isIRI(?c) && isIRI(?d)) }}")
            for p in spellings(v.SUBCLASS_OF)
        )
        edges = [(str(row["c"]), str(row["d"])) for rows in links for row in rows]
        declared = select(f"SELECT DISTINCT ?c WHERE {{ {listed('?t', sorted(v.CLASS_TYPES))} ?c a ?t }}")
        hierarchy, known = (
            Hierarchy(edges),
            {*used, *(name for edge in edges for name in edge), *(str(row["c"]) for row in declared)},
        )
    filled = used if workspace.inference == "none" else hierarchy.ancestors(*used)
    names = hierarchy.descendants(branch) if branch else known
    wanted = (
        name
        for name in names
        if is_writable(name) and not v.is_built_in(name) and name not in workspace.filters.exclude_objects
    )
    return {name: name in filled or bool(workspace.task.fragment.rules) for name in sorted(wanted)}
