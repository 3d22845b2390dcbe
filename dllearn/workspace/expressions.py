"""The one reader of a user's class expression."""

from contextlib import suppress

from dllearn.graph.protocol import Graph
from dllearn.workspace.terms import Terms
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
            [part.iri for part in parts(parse_manchester(text, resolve)) if isinstance(part, e.Class)] if text else []
        )
    return []


def parse_expression(text: str, terms: Terms, known: Ontology, data_properties: set[str]) -> e.ClassExpression:
    """A bare name is first looked for among the `known` classes and properties."""
    among = known.classes_and_properties()
    expression = parse_manchester(text, lambda name: terms.resolve(name, among), data_properties)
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
    expression = parse_expression(text, terms, at_hand, used.data_properties)
    for name in sorted(unknown)[:5] if not graph.sources.task.fragment.rules else ():  # A rule may make up names.
        graph.sources.warn(terms.unknown(name))
    for message in misplaced(expression, used, terms.prefixes.shorten):
        graph.sources.warn(message)
    return expression
