"""The one reader of a user's class expression."""

import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import cache, partial
from itertools import chain, repeat

from dllearn.graph.protocol import Graph, Property
from dllearn.task.draft import Place
from dllearn.task.loading import did_you_mean
from dllearn.workspace.terms import Terms
from extractors.fragment.presets import CATEGORY_RULES, SUBJECT, as_predicate
from extractors.fragment.rules import ReadAs
from reasoning.errors import InputError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.axioms import SubClassOf
from reasoning.model.literals import CALENDAR_PATTERNS
from reasoning.model.ontology import Ontology
from reasoning.model.ranges import TEXT_KINDS, kind_of
from reasoning.model.structure import individuals_in, names_in, ordered, parts, properties_in, rebuilt
from reasoning.model.terms import is_writable, local_name
from reasoning.model.value_sets import with_inner_changed
from reasoning.syntax.dl.reader import as_manchester, is_dl
from reasoning.syntax.manchester.plain_reader import PlainParser
from reasoning.syntax.manchester.reader import misplaced
from reasoning.syntax.manchester.writer import literal_text, manchester

_REMARK = re.compile(r"(  \[[a-z][a-z ,;-]+\])+\s*$")


def _in_manchester(text: str, terms: Terms) -> str:
    """Results also give an expression in functional syntax and in DL notation, and may put a remark after it."""
    text = _REMARK.sub("", text)
    if not re.match(r"\s*(Object|Data)[A-Z][A-Za-z]+\s*\(", text):
        return as_manchester(text) if is_dl(text) else text
    from reasoning.syntax.functional.reader import parse_functional

    declared = "".join(
        f"Prefix({name}:=<{space}>) " for name, space in terms.prefixes.namespaces.items() if f"{name}:" in text
    )
    axioms = parse_functional(f"{declared}Ontology(SubClassOf(owl:Nothing {text}))", "the expression", "_:").logical
    if len(axioms) != 1 or not isinstance(axiom := next(iter(axioms)), SubClassOf):
        raise InputError(f"{text[:200]!r} is not one class expression")
    return manchester(axiom.sup, lambda name: f"<{name}>")


def _first_look(text: str, terms: Terms, finds_properties: bool = False) -> list[object]:
    """Its parts, before anything is fetched. An unknown name stays as it is, and the real reading reports mistakes."""

    def resolve(name: str, **how: bool) -> str:
        with suppress(InputError):
            return terms.resolve(name, advise=False, **how)  # type: ignore[arg-type]
        return name

    with suppress(InputError):
        parser = PlainParser(_in_manchester(text, terms), str, (), datatypes_of=lambda _: [v.STRING])
        if finds_properties:
            parser.resolve_property = partial(resolve, is_property=True)
        else:
            parser.resolve = partial(resolve, is_class=True)
        return list(parts(parser.whole()))
    return []


def classes_named(text: str | None, terms: Terms) -> list[str]:
    """A category among them changes how the source is read."""
    return [part.iri for part in _first_look(text, terms) if isinstance(part, e.Class)] if text else []


def parse_expression(
    text: str, terms: Terms, known: Ontology, used: Ontology, renamed: Mapping[str, str] | None = None
) -> e.ClassExpression:
    """A bare name is first looked for among the `known` classes and properties. Their kinds and values are as they are
    `used`. Some properties may be `renamed`.
    """

    def resolve_property(name: str) -> str:
        iri = terms.resolve(name, known.object_properties | known.data_properties, is_property=True)
        return (renamed or {}).get(iri, iri)

    @cache
    def datatypes_of(prop: str) -> set[str]:
        return {literal.datatype for _, literal in used.values.get(prop, ())}

    @cache
    def values_of(role: e.ObjectPropertyExpression | None) -> set[str]:
        links = used.links.get(e.role_iri(role), ()) if role else ()
        return {pair[isinstance(role, e.ObjectProperty)] for pair in links}

    resolve = partial(terms.resolve, among=known.classes, is_class=True)
    parser = PlainParser(
        _in_manchester(text, terms), resolve, used.data_properties, used.object_properties, datatypes_of
    )
    parser.resolve_property = resolve_property
    parser.resolve_individual = lambda name: terms.value(name, lambda: values_of(parser.role))
    expression = parser.whole()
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
    return read_expressions([text], terms, graph)[0]


def read_expressions(
    texts: Sequence[str], terms: Terms, graph: Graph, places: Sequence[Place] = (), unchecked: Container[str] = ()
) -> list[e.ClassExpression]:
    """The source says which properties hold literals. A name that it lacks, or uses otherwise, gets a warning,
    unless its text is among the `unchecked`.
    """
    at_hand = graph.known.typed.ontology if graph.known else Ontology()

    def first_reading(text: str) -> e.ClassExpression:
        try:
            return parse_expression(text, terms, at_hand, at_hand)
        except InputError:  # What follows a property may be a plain value, which only the source can tell.
            found = _first_look(text, terms, finds_properties=True)
            properties = {each.iri for each in found if isinstance(each, e.ObjectProperty | e.DataProperty)}
            if not (properties := set(filter(is_writable, properties))):
                raise
            return parse_expression(text, terms, at_hand, graph.usage(properties, properties)[0])

    def read_all(read: Callable[[str], e.ClassExpression]) -> list[e.ClassExpression]:
        found = []
        for text, place in zip(texts, chain(places, repeat(Place())), strict=False):
            with place.blamed() if place.label else nullcontext():
                found.append(read(text))
        return found

    drafts = read_all(first_reading)
    names = {name for each in drafts for name in names_in(each) if not v.is_built_in(name)}
    properties = set[str]().union(*map(properties_in, drafts))
    used, unknown = graph.usage(names, properties)
    idle = properties - used.object_properties - used.data_properties
    if meant := {name: as_predicate(name) for name in idle if as_predicate(name) != name}:  # wd:P19 for wdt:P19
        used, unknown = graph.usage(*({meant.get(each, each) for each in own} for own in (names, properties)))
    expressions = read_all(lambda text: parse_expression(text, terms, at_hand, used, meant))
    if graph.uses_whole and CATEGORY_RULES[0] in graph.settings.rules:
        expressions = [_with_categories(each) for each in expressions]
    checked = [each for each, text in zip(expressions, texts, strict=True) if text not in unchecked]
    unknown &= set[str]().union(*map(names_in, checked))
    for name in sorted(unknown)[:5] if not graph.sources.task.fragment.rules else ():  # A rule may make up names.
        graph.sources.warn(terms.unknown(name))
    for each in checked:
        _warn_of_slips(each, used, terms, graph)
    return expressions


def _with_categories(expression: e.ClassExpression) -> e.ClassExpression:
    """A graph in memory that reads categories as classes has no dct:subject left, so its values are those classes."""
    if getattr(expression, "property", None) == e.ObjectProperty(SUBJECT) and (values := e.listed_values(expression)):
        return e.disjunction(*map(e.Class, values))
    return with_inner_changed(expression, _with_categories)


def read_properties(texts: Sequence[str], terms: Terms, graph: Graph) -> list[Property]:
    """Each is a name or a label, perhaps after `inverse`."""
    known = graph.known.typed.ontology if graph.known else Ontology()
    named = []
    for text in texts:
        inverse = re.fullmatch(r"(?s)\s*inverse\s+(.+)", text)
        name = terms.iri(inverse[1] if inverse else text, known.object_properties | known.data_properties, True)
        if v.is_built_in(name) or terms.names.is_misplaced(name, "property"):
            raise InputError(f"{terms.prefixes.shorten(name)} is no property of the data, so it cannot be a column")
        named.append((as_predicate(name), bool(inverse)))
    used, unknown = graph.usage(*[{name for name, _ in named}] * 2) if named else (known, set())
    for name in sorted(name for name in unknown if not graph.is_renamed(name)):
        graph.sources.warn(terms.unknown(name))
    found: list[Property] = []
    for name, is_inverse in named:
        if is_inverse and name in used.data_properties:
            raise InputError(f"the values of {terms.prefixes.shorten(name)} are literals, so it has no inverse")
        role = e.ObjectProperty(name)
        found.append(e.inverse(role) if is_inverse else e.DataProperty(name) if name in used.data_properties else role)
    return found


def _warn_of_slips(expression: e.ClassExpression, used: Ontology, terms: Terms, graph: Graph) -> None:
    for rule in graph.settings.preset.rules:
        if isinstance(rule, ReadAs) and rule.predicate in properties_in(expression):
            renamed, read_as = map(terms.prefixes.shorten, (rule.predicate, rule.as_predicate))
            graph.sources.warn(
                f"the preset reads {renamed} as {read_as}. For the members of a class, write just that class."
            )
    slips = [*misplaced(expression, used, terms.prefixes.shorten), *_confused(expression, used, terms)]
    for message in chain(slips, _unheard_of(expression, used) if graph.uses_whole else ()):
        graph.sources.warn(message)


def _confused(expression: e.ClassExpression, used: Ontology, terms: Terms) -> Iterator[str]:
    """A property where a class belongs, or the other way round."""
    for name in sorted(each.iri for each in parts(expression) if isinstance(each, e.Class)):
        if terms.names.is_misplaced(name, "class"):
            kinds = {each.datatype for _, each in used.values.get(name, ())}
            rest = "value true" if kinds == {v.BOOLEAN} else "value …"
            yield f"{(short := terms.prefixes.shorten(name))} is a property, and no class. Write: {short} {rest}"
    for name in sorted(properties_in(expression)):
        if terms.names.is_misplaced(name, "property"):
            yield f"{terms.prefixes.shorten(name)} is a class, and no property"


def _unheard_of(expression: e.ClassExpression, used: Ontology) -> Iterator[str]:
    """A text that its property never has is probably misspelt, and a range of another kind than its values a slip."""
    for part in ordered(each for each in parts(expression) if isinstance(each, e.DataHasValue | e.DataQuantifier)):
        name, values = local_name(part.property.iri), {each for _, each in used.values.get(part.property.iri, ())}
        texts = {each.lexical: each for each in values if each.datatype in TEXT_KINDS}
        for literal in sorted(e.listed_values(part) - values) if texts else ():
            close = did_you_mean(literal.lexical, texts) if len(texts) < 20_000 and literal.lexical not in texts else ""
            close = f"Write {literal_text(texts[literal.lexical], str)}." if literal.lexical in texts else close
            yield f"nothing has {literal_text(literal, local_name)} for {name}. {close}".removesuffix(". ")
        kinds = {kind_of(e.Datatype(each.datatype)): each.datatype for each in sorted(values)}
        yield from _of_other_dates(part, set(kinds.values()))
        filler = getattr(part, "filler", None)
        if kinds and isinstance(filler, e.DatatypeRestriction) and kind_of(filler.datatype) not in kinds:
            own = local_name(min(kinds.values()))
            yield f"the values of {name} are {own}, and not {local_name(filler.datatype.iri)}. Write {own}[…]."


def _of_other_dates(part: e.DataHasValue | e.DataQuantifier, datatypes: set[str]) -> Iterator[str]:
    """A year, a date and a moment never match each other. `datatypes` are those of the property's values."""
    name, filler = local_name(part.property.iri), getattr(part, "filler", None)
    if not (dated := datatypes & CALENDAR_PATTERNS.keys()):
        return
    for literal in sorted(e.listed_values(part)) if dated == datatypes else ():
        if literal.datatype not in dated:
            own = local_name(min(dated))
            yield f"the values of {name} are {own}, and {literal.lexical} is none. For a period, write {own}[…]."
    if isinstance(filler, e.DatatypeRestriction) and filler.datatype.iri in dated and len(dated) > 1:
        others = " and ".join(sorted(map(local_name, dated - {filler.datatype.iri})))
        yield f"some values of {name} are {others}, and {local_name(filler.datatype.iri)}[…] does not match those"
