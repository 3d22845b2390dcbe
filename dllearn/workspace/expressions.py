"""The one reader of a user's class expression."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from dllearn.graph.protocol import Graph
from dllearn.workspace.terms import Terms
from extractors.fragment.presets import as_predicate
from extractors.fragment.rules import ReadAs
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.ontology import Ontology
from reasoning.model.structure import individuals_in, names_in, parts, properties_in, rebuilt
from reasoning.model.terms import is_writable
from reasoning.syntax.manchester.reader import misplaced, parse_manchester


def classes_named(text: str | None, terms: Terms) -> list[str]:
    """A first look, before anything is fetched: a category among them changes how the source is read."""

    def resolve(name: str) -> str:
        with suppress(InputError):
            return terms.resolve(name, advise=False)
        return name

    with suppress(InputError):  # The real reading reports it.
        return (
            [
                part.iri
                for part in parts(parse_manchester(text, resolve, resolve_property=str))
                if isinstance(part, e.Class)
            ]
            if text
            else []
        )
    return []


def parse_expression(
    text: str, terms: Terms, known: Ontology, data_properties: set[str], renamed: Mapping[str, str] | None = None
) -> e.ClassExpression:
    """A bare name is first looked for among the `known` classes and properties. Some properties may be `renamed`."""

    def resolve_property(name: str) -> str:
        iri = terms.resolve(name, among, is_property=True)
        return (renamed or {}).get(iri, iri)

    among = known.classes_and_properties()
    expression = parse_manchester(text, partial(terms.resolve, among=among), data_properties, resolve_property)
    if bad := sorted(name for name in names_in(expression) if not is_writable(name)):
        raise InputError(f"{bad[0]!r} is no IRI: it is relative, or holds a space or a quote")
    if built_in := sorted(filter(v.is_built_in, properties_in(expression))):
        raise InputError(
            f"{terms.prefixes.shorten(built_in[0])} belongs to the vocabulary of OWL, and cannot stand in a class "
            "expression. `dllearn query` can ask for it."
        )
    meant: dict[object, object] = {e.Datatype(e.THING.iri): e.ANY_LITERAL}
    classes = {part.iri for part in parts(expression) if isinstance(part, e.Class)}
    for name, target in terms.followed(sorted(individuals_in(expression) | classes)).items():
        meant |= {name: target, e.Class(name): e.Class(target)}
    return rebuilt(expression, lambda part: meant.get(part, part))


def read_expression(text: str, terms: Terms, graph: Graph) -> e.ClassExpression:
    """The source says which properties hold literals. A name that it lacks, or uses otherwise, gets a warning."""
    at_hand = graph.known.typed.ontology if graph.known else Ontology()
    expression = parse_expression(text, terms, at_hand, at_hand.data_properties)
    names = {name for name in names_in(expression) if not v.is_built_in(name)}
    used, unknown = graph.usage(names, properties_in(expression))
    idle = properties_in(expression) - used.object_properties - used.data_properties
    if meant := {name: as_predicate(name) for name in idle if as_predicate(name) != name}:  # wd:P19 for wdt:P19
        used, unknown = graph.usage(
            {meant.get(each, each) for each in names}, {meant.get(each, each) for each in properties_in(expression)}
        )
    expression = parse_expression(text, terms, at_hand, used.data_properties, meant)
    for name in sorted(unknown)[:5] if not graph.sources.task.fragment.rules else ():  # A rule may make up names.
        graph.sources.warn(terms.unknown(name))
    for rule in graph.settings.preset.rules:
        if isinstance(rule, ReadAs) and rule.predicate in properties_in(expression):
            renamed, read_as = map(terms.prefixes.shorten, (rule.predicate, rule.as_predicate))
            graph.sources.warn(
                f"the preset reads {renamed} as {read_as}. For the members of a class, write just that class."
            )
    for message in misplaced(expression, used, terms.prefixes.shorten):
        graph.sources.warn(message)
    return expression
