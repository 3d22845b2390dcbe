"""What an answer may name and say. Every proposer reads it from here."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import lru_cache, partial

from dllearn.problem.problem import Problem
from dllearn.task.loading import Loaded
from dllearn.task.options import BACKWARD_LINKS, DEFAULT_CONSTRUCTORS, Constructor
from dllearn.task.settings import names_of
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.literals import NUMBER, Value, value_of
from reasoning.model.names import NameSet
from reasoning.model.structure import names_in, parts
from reasoning.model.terms import Literal, is_blank, is_unknown_value, is_writable, namespace
from reasoning.model.value_sets import as_sets, union_with_sets
from reasoning.syntax.sparql.terms import is_quotable
from reasoning.world.world import World

_NEEDS: dict[type, tuple[Constructor, ...]] = {
    e.ObjectIntersectionOf: ("and",),
    e.ObjectUnionOf: ("or",),
    e.ObjectComplementOf: ("not",),
    e.ObjectSomeValuesFrom: ("some",),
    e.ObjectAllValuesFrom: ("only",),
    e.ObjectMinCardinality: ("min",),
    e.ObjectMaxCardinality: ("max",),
    e.ObjectHasValue: ("value",),
    e.ObjectOneOf: ("value", "or"),
    e.DataOneOf: ("or",),
    e.ObjectInverseOf: ("inverse",),
    e.DataProperty: ("data",),
    e.DataAllValuesFrom: ("only",),
}


_NAMED = str, Literal, e.Class, e.ObjectProperty, e.DataProperty


@lru_cache(maxsize=1 << 14)
def _said_by(expression: e.ClassExpression) -> tuple[frozenset[Constructor], frozenset[str | Literal]]:
    """Its constructors, and its names and literals."""
    constructors, named = set[Constructor](), set[str | Literal]()
    for part in parts(expression):
        constructors.update(_NEEDS.get(type(part), ()))
        if isinstance(part, _NAMED):
            named.add(part if isinstance(part, str | Literal) else part.iri)
    named -= {e.THING.iri, *v.FACET_NAMES}
    return frozenset(constructors), frozenset(named)


@dataclass(frozen=True)
class Language:
    constructors: frozenset[Constructor] = frozenset(DEFAULT_CONSTRUCTORS)
    ignored: NameSet = field(default_factory=NameSet)
    #: How many restrictions may stand inside each other.
    max_nesting: int | None = None
    #: How many links from an example may be followed backwards.
    backward_links: int | None = None
    #: Whether a restriction may ask for no more than that some literal is there, as `name some xsd:string` does.
    has_bare_data: bool = True
    ignored_texts: frozenset[Literal] = frozenset()

    def __contains__(self, constructor: Constructor) -> bool:
        return constructor in self.constructors

    def can_say(self, expression: e.ClassExpression) -> bool:
        return _said_by(expression)[0] <= self.constructors

    def can_name(self, term: str | Literal) -> bool:
        """It has to stand in a query, and mean something to a reader."""
        if isinstance(term, Literal):
            is_value = term.lexical != "NaN" and term not in self.ignored_texts
            return is_quotable(term.lexical) and is_writable(term.datatype) and is_value
        return term not in self.ignored and is_writable(term) and not is_unknown_value(term)

    def allows(self, expression: e.ClassExpression) -> bool:
        constructors, named = _said_by(expression)
        return constructors <= self.constructors and all(map(self.can_name, named))

    def union(self, *operands: e.ClassExpression) -> e.ClassExpression:
        """With the values of one property in a set, if the language has `some`."""
        return union_with_sets(*operands) if "some" in self else e.disjunction(*operands)

    def with_sets(self, expression: e.ClassExpression) -> e.ClassExpression:
        """Values of one property as a set in place of a union, if that can be said."""
        return shorter if self.can_say(shorter := as_sets(expression)) else expression

    def without(self, names: Iterable[str]) -> "Language":
        return replace(self, ignored=self.ignored | NameSet(frozenset(names)))

    def forwards(self) -> "Language":
        return replace(self, constructors=self.constructors - {"inverse"})


def ignored_in(problem: Problem) -> NameSet:
    """The task's `learner.ignore`."""
    workspace, known = problem.workspace, problem.knowledge.world.ontology.classes_and_properties()
    return names_of(
        Loaded(workspace.task, workspace.draft), "learner", "ignore", partial(workspace.terms.iri, among=known)
    )


def language_of(problem: Problem) -> Language:
    """As the task says. A class is not described by itself, or by its subclasses."""
    keys, hierarchy = problem.workspace.task.learner, problem.knowledge.world.schema.classes
    own = hierarchy.descendants(problem.described) if problem.described else ()
    backward = None if "constructors" in keys.model_fields_set else BACKWARD_LINKS
    language = Language(frozenset(keys.constructors), ignored_in(problem), keys.max_nesting, backward).without(own)
    language = _without_names(language.without(_telling_of(problem.withheld, problem.knowledge.world)), problem)
    return language if problem.graph.settings.looks_back else language.forwards()


def _telling_of(prop: str | None, world: World) -> set[str]:
    """The property, those that it is derived from, and those that are derived from it."""
    if prop is None:
        return set()
    schema, every = world.schema, world.ontology.object_properties | world.ontology.data_properties
    return schema.premises(prop) | {each for each in every if prop in schema.premises(each)}


def _without_names(language: Language, problem: Problem) -> Language:
    """A name describes nothing; except where blank nodes share it, as the brands on web pages do, which have no IRI."""
    values, kept = problem.knowledge.world.ontology.values, names_in(problem.start_class)
    ignored, texts = set[str](), set[Literal]()
    for prop in values.keys() & set(problem.graph.settings.names) - kept:
        uses = Counter(text for subject, text in values[prop] if is_blank(subject))
        if shared := {text for text, number in uses.items() if number > 1}:
            texts |= {text for _, text in values[prop]} - shared
        else:
            ignored.add(prop)
    return replace(language.without(ignored), ignored_texts=frozenset(texts))


def upper_properties(world: World) -> set[str]:
    """Those of an upper ontology, which the data never uses itself. Nobody means "is described by something"."""
    stated, hierarchy = world.ontology.links.keys() | world.ontology.values.keys(), world.schema.properties
    unused = hierarchy.ancestors(*stated) - stated
    own = {name: set(map(namespace, hierarchy.descendants(name) & stated)) for name in unused}
    return {name for name in own if namespace(name) not in own[name]}


def number_type(numbers: Iterable[Literal]) -> e.Datatype:
    """The datatype of a bound on these numbers: their own, since OWL keeps integers and doubles apart."""
    used = {each.datatype for each in numbers}
    return e.Datatype(next((each for each in (v.DOUBLE, v.FLOAT, v.DECIMAL) if each in used), v.INTEGER))


def boundable(values: Iterable[Value]) -> list[float]:
    """Those that are numbers, and not too large to be rounded."""
    numbers = (each.key for each in values if each.kind == NUMBER)
    return [each for each in numbers if isinstance(each, int | float) and abs(each) < 1e18]


def round_bounds(prop: e.DataProperty, datatype: e.Datatype, low: float, high: float) -> Iterator[e.ClassExpression]:
    """At least `low` and at most `high`, each rounded outwards to one digit: 83,000 gives >= 80,000 and <= 90,000."""
    for facet, limit, rounding in ((v.MIN_INCLUSIVE, low, ROUND_FLOOR), (v.MAX_INCLUSIVE, high, ROUND_CEILING)):
        bound = Literal(format(Context(prec=1, rounding=rounding).create_decimal(repr(limit)), "f"), datatype.iri)
        if value_of(bound):
            yield e.DataSomeValuesFrom(
                prop, e.DatatypeRestriction(datatype, frozenset({e.FacetRestriction(facet, bound)}))
            )
