"""Reading a user's expression against a source: which properties hold literals, and which names are unknown."""

from collections.abc import Iterable
from contextlib import suppress

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sparql import WholeSource
from dllearn.results.english import misplaced
from dllearn.workspace.workspace import Workspace
from extractors.sources.protocol import Queryable, name_of
from extractors.sources.sparql_queries import batches
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.structure import names_in, parts, rebuilt
from reasoning.model.terms import Literal, Term, is_writable
from reasoning.syntax.manchester.reader import parse_manchester
from reasoning.syntax.sparql.terms import iri_ref

#: So many values of a property decide whether it is a data property.
_VALUES = 5


def expect_expression(text: str, workspace: Workspace) -> None:
    """Before anything is fetched, since a category in it changes how the source is read."""

    def resolve(name: str) -> str:
        with suppress(InputError):
            return workspace.terms.resolve(name)
        return name

    with suppress(InputError):  # The real reading reports it.
        expression = parse_manchester(text, resolve)
        workspace.expect_classes(part.iri for part in parts(expression) if isinstance(part, e.Class))


def read_expression(text: str, source: WholeSource, fragment: Knowledge | None = None) -> e.ClassExpression:
    """`fragment` stands in for a source that cannot be asked."""
    workspace = source.workspace
    ontology = known.typed.ontology if (known := source.whole or fragment) else None
    among = ontology.classes_and_properties() if ontology else set()

    def parse(data_properties: set[str]) -> e.ClassExpression:
        expression = parse_manchester(text, lambda name: workspace.terms.resolve(name, among), data_properties)
        if bad := sorted(name for name in names_in(expression) if not is_writable(name)):
            raise InputError(f"{bad[0]!r} is no IRI: it is relative, or holds a space or a quote")
        return rebuilt(expression, lambda part: e.ANY_LITERAL if part == e.Datatype(e.THING.iri) else part)

    expression = parse(ontology.data_properties if ontology else set())
    for part in parts(expression):
        if isinstance(part, e.ObjectProperty | e.DataProperty) and v.is_built_in(part.iri):
            raise InputError(
                f"{workspace.prefixes.shorten(part.iri)} belongs to the vocabulary of OWL, and cannot stand in a class "
                "expression. `dllearn query` can ask for it."
            )
    names = {name for name in names_in(expression) if not v.is_built_in(name)}
    if source.endpoint:
        properties = {part.iri for part in parts(expression) if isinstance(part, e.ObjectProperty | e.DataProperty)}
        uses = _uses(source.endpoint, names, properties)
        shares = {
            name: sum(isinstance(each, Literal) for each in uses[name]) / len(uses[name])
            for name in properties & uses.keys()
        }
        expression = parse({name for name, share in shares.items() if share > 0.5})
        unknown, links = names - uses.keys(), {name for name, share in shares.items() if share == 0}
        unknown -= _mentioned(source.endpoint, unknown & properties)
    elif source.whole and ontology:
        unknown, links = names - among - ontology.individuals, ontology.links.keys() - ontology.data_properties
        for message in misplaced(expression, ontology.classes, ontology.individuals, workspace.prefixes.shorten):
            workspace.warn(message)
    else:
        return expression
    if not workspace.task.fragment.rules:  # A rule may make up names.
        warn_of_unknown(unknown, workspace)
    for part in parts(expression):
        if isinstance(part, e.DataProperty) and part.iri in links:
            workspace.warn(f"the values of {workspace.prefixes.shorten(part.iri)} are resources, not literals")
    return expression


def is_known(name: str, source: WholeSource) -> bool:
    if source.whole:
        ontology = source.whole.typed.ontology
        return name in ontology.classes_and_properties() or name in ontology.individuals
    return source.endpoint is None or bool(_mentioned(source.endpoint, [name]))


def unknown_name(name: str, workspace: Workspace) -> str:
    shorten, meant = workspace.prefixes.shorten, workspace.terms.likely_meant(name)
    return f"nothing is known of {shorten(name)} in {name_of(workspace.raw)}" + (
        f". Did you mean {shorten(meant)}?" if meant else ""
    )


def warn_of_unknown(names: Iterable[str], workspace: Workspace) -> None:
    for name in sorted(names)[:5]:
        workspace.warn(unknown_name(name, workspace))


def _mentioned(endpoint: Queryable, names: Iterable[str]) -> set[str]:
    return set(_uses(endpoint, names, set()))


def _uses(endpoint: Queryable, names: Iterable[str], properties: set[str]) -> dict[str, list[Term]]:
    """For each name that occurs at all: some values if it is a property, and else one predicate beside it."""
    found: dict[str, list[Term]] = {}
    for batch in batches(names, 6):
        branches = [
            f"{{ SELECT ?u{at} WHERE {{ ?s {iri_ref(name)} ?u{at} }} LIMIT {_VALUES} }}"
            if name in properties
            else f"{{ SELECT ?u{at} WHERE {{ {{ {iri_ref(name)} ?u{at} ?o }} "
            f"UNION {{ ?s ?u{at} {iri_ref(name)} }} }} LIMIT 1 }}"
            for at, name in enumerate(batch)
        ]
        for row in endpoint.select(f"SELECT * WHERE {{ {' UNION '.join(branches)} }}"):
            for variable, value in row.items():
                found.setdefault(batch[int(variable[1:])], []).append(value)
    return found
