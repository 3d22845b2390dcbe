"""Finding definitions for a class: learn from a sample, ask the source for counterexamples, and learn again."""

from collections import Counter
from dataclasses import dataclass, replace

from dllearn.graph.knowledge import Knowledge
from dllearn.graph.sparql import WholeSource, shuffled
from dllearn.learning.problem import Language, Problem
from dllearn.learning.propose.shared_features import foreign_superproperties, shared_features
from dllearn.learning.search import Search
from dllearn.problem.problem import Posed
from dllearn.problem.start_class import with_start_class
from dllearn.suggesting.entailment import entailed_subclasses
from dllearn.task.options import Constructor
from extractors.sources.filters import EVERYTHING
from extractors.sources.several import incoming_from
from reasoning.errors import SourceError
from reasoning.model import expressions as e
from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.model.structure import individuals_in, length, order, ordered, parts
from reasoning.model.terms import category_name, is_writable, namespace
from reasoning.syntax.sparql.writer import is_anchored
from reasoning.world.schema import schema_of

#: How many members are sampled; and how many others at first from each pool, and then in each round.
MEMBERS, FROM_A_POOL, COUNTEREXAMPLES = 100, 25, 50
ROUNDS = 4
#: How many expressions of the last round are counted on the source.
_CONTENDERS = 10
#: A class with fewer members gets no suggestions, and with fewer than the second number, a caution.
FEWEST, FEW = 3, 10
#: The precision and the recall that a recommended definition has, and the recall of a necessary condition.
GOOD, NECESSARY = 0.8, 0.9
#: An OWL reasoner does not read `not`, `only` and `max` as the learner does, so they are the last resort.
_OPEN_WORLD: frozenset[Constructor] = frozenset({"and", "or", "some", "min", "value", "data"})
_CLOSED = e.ObjectComplementOf | e.ObjectAllValuesFrom | e.DataAllValuesFrom | e.ObjectMaxCardinality
#: A superclass with no more than this share of other members only stands for the class.
_STAND_IN = 0.05
#: In F1: the price of each `or`, of each bare data restriction, and of three flaws of a whole definition.
_ALTERNATIVE, _BARE_DATA = 0.025, 0.025
_NO_CLASS, _CIRCULAR, _CLOSED_WORLD = 0.004, 0.06, 0.1
#: Seconds for one count. A contender that takes longer would be no use as a definition.
_PATIENCE = 30.0


@dataclass(frozen=True)
class Fit:
    """An expression against a class, on the whole source."""

    expression: e.ClassExpression
    instances: int
    #: Those of its instances that are members, and all members.
    shared: int
    members: int
    #: Whether it names nothing but the class's superclasses, which the members have through the class itself.
    is_circular: bool

    @property
    def precision(self) -> float:
        return self.shared / self.instances if self.instances else 0.0

    @property
    def recall(self) -> float:
        return self.shared / self.members

    @property
    def f1(self) -> float:
        return 2 * self.shared / (self.instances + self.members)

    @property
    def is_good(self) -> bool:
        return min(self.precision, self.recall) >= GOOD

    @property
    def needs_closed_world(self) -> bool:
        return any(isinstance(part, _CLOSED) for part in parts(self.expression))

    @property
    def merit(self) -> float:
        """F1, less a price for all that makes it harder to accept as a definition."""
        inside, names = (
            list(parts(self.expression)),
            [each for each in e.conjuncts(self.expression) if isinstance(each, e.Class)],
        )
        price = max(0.002, 0.25 / self.members) * (length(self.expression) - 2 * bool(names))
        price += _ALTERNATIVE * sum(len(part.operands) - 1 for part in inside if isinstance(part, e.ObjectUnionOf))
        price += _BARE_DATA * sum(map(is_bare_data, inside)) + _CLOSED_WORLD * self.needs_closed_world
        return self.f1 - price - _NO_CLASS * (not names) - _CIRCULAR * self.is_circular


def is_bare_data(part: object) -> bool:
    """That some text or number is there says more about how the data was gathered than about the class."""
    return isinstance(part, e.DataSomeValuesFrom) and isinstance(part.filler, e.Datatype)


class Definer:
    def __init__(self, name: str, members: int, source: WholeSource) -> None:
        self.name, self.members, self.source, self.workspace = name, members, source, source.workspace
        workspace, self.seed = source.workspace, source.workspace.task.learner.seed
        source.tables.may_load = True
        workspace.progress("Sampling the members")
        positives = source.sample(e.Class(name), MEMBERS, self.seed)
        whole = source.whole if workspace.uses_whole else None
        knowledge = whole.grown(positives) if whole else Knowledge.around(workspace, positives)
        self.posed = Posed(workspace, positives, [], knowledge, source, described=name)
        source.schema.fragment = knowledge
        self._equivalents = self._stated_equivalents()
        self._entailed = entailed_subclasses(name, (source.whole or knowledge).world)
        self._stand_ins: set[str] = set()
        #: The class that a definition would begin with.
        self._genus: e.Class | None = None
        self._fits: dict[e.ClassExpression, Fit] = {}
        self.search: Search | None = None
        self.tested, self.search_seconds = 0, 0.0

    def learn(self) -> None:
        """There is no search if the source has nothing to tell the members from."""
        if not self.posed.positives:
            return
        self._add_negatives(self._hard_negatives())
        keys = self.workspace.task.learner
        chosen = "constructors" in keys.model_fields_set
        constructors = frozenset(keys.constructors) if chosen else _OPEN_WORLD
        self._learn(constructors, ROUNDS)
        if (ranked := self.ranked()) and ranked[0].is_circular and self._genus:
            self._stand_ins |= self._above() - self.posed.knowledge.world.schema.classes.ancestors(self._genus.iri)
            self._learn(constructors, ROUNDS - 1)
        if not chosen and not any(fit.is_good for fit in self._fits.values()):
            self._learn(frozenset(keys.constructors), 1)

    def conditions(self) -> list[Fit]:
        """What nearly all members have; the narrowest first."""
        world, language = (
            self.posed.knowledge.world,
            self._language(frozenset(self.workspace.task.learner.constructors)),
        )
        features = shared_features(world, self.posed.positives, NECESSARY - 0.05, language, nested=False)
        fits = [
            fit
            for fit in self._judge([each for each in features if not is_bare_data(each)][:16])
            if fit.recall >= NECESSARY
        ]
        return sorted(fits, key=lambda fit: (-fit.precision, order(fit.expression)))

    def ranked(self) -> list[Fit]:
        """All that has been counted, as definitions, best first."""
        fits = [fit for fit in self._fits.values() if fit.shared and fit.expression != e.THING]
        return sorted(
            fits, key=lambda fit: (-round(fit.merit, 9), -len(individuals_in(fit.expression)), order(fit.expression))
        )

    def _stated_equivalents(self) -> set[str]:
        """Either side may be the one that says so."""
        found, level = {self.name}, {self.name}
        wanted, raw = EVERYTHING.narrowed([v.EQUIVALENT_CLASS]), self.workspace.raw
        while level and not self.source.whole:
            others = {
                str(other) for tuples in raw.acquire(sorted(level), wanted).tuples.values() for _, other in tuples
            }
            level = (
                set(filter(is_writable, others | incoming_from(raw, sorted(level), wanted, 1000).tuples.keys())) - found
            )
            found |= level
        return found

    def _kin(self) -> set[str]:
        """The class, its equivalents, and all below them, whatever the level of inference."""
        ontology = (self.source.whole or self.posed.knowledge).typed.ontology
        below = self.source.schema.dialect(map(e.Class, self._equivalents)).below
        known = {each for name in self._equivalents for each in below(name) or (name,)} | self._entailed
        return schema_of(ontology.axioms, "owl").classes.descendants(*known)

    def _above(self) -> set[str]:
        return self.posed.knowledge.world.schema.classes.ancestors(self.name)

    def _language(self, constructors: frozenset[Constructor]) -> Language:
        workspace, keys = self.workspace, self.workspace.task.learner
        ignored = workspace.names("learner", "ignore", self.posed.knowledge.typed.ontology.classes_and_properties())
        nesting = 2 if keys.max_nesting is None else keys.max_nesting
        return Language(
            constructors,
            ignored
            | NameSet(frozenset(self._kin() | self._stand_ins | foreign_superproperties(self.posed.knowledge.world))),
            nesting,
        )

    def _hard_negatives(self) -> list[str]:
        """From the superclasses, and so the siblings; from the classes that members share; else from what they have."""
        world, positives, kin = self.posed.knowledge.world, self.posed.positives, self._kin()
        hierarchy, parents, level = world.schema.classes, [], {self.name}
        near = hierarchy.near_ancestors(self.name)
        while (
            level := {each for name in level for each in hierarchy.parents(name) if is_writable(each) and each in near}
            - self._stand_ins
            - kin
        ):
            listed = sorted(level)
            sizes = self.source.count([e.Class(name) for name in listed])
            level = {name for name, size in zip(listed, sizes, strict=True) if size <= (1 + _STAND_IN) * self.members}
            self._stand_ins |= level
            parents += [e.Class(name) for name in listed if name not in level]
        shared = shared_features(world, positives, 0.3, self._language(_OPEN_WORLD), nested=False)
        support = Counter({each: int(world.covers(each, positives).sum()) for each in shared})
        classes = [each for each, _ in support.most_common() if isinstance(each, e.Class)]
        others = [each for each, _ in support.most_common() if not isinstance(each, e.Class)]
        common = [each for each in classes if support[each] >= GOOD * len(positives)]
        space = namespace(self.name)
        self._genus = min(
            common, key=lambda each: (bool(category_name(each.iri)), not each.iri.startswith(space)), default=None
        )
        found: dict[str, None] = {}
        for pool in dict.fromkeys([*classes[:2], *parents[:2], *others[:1]]):
            found |= dict.fromkeys(self._outside(pool, FROM_A_POOL))
        if len(found) < FROM_A_POOL:  # The members' neighbours are at hand, and any of them is better than nothing.
            around = [each for each in world.instances(e.negation(e.Class(self.name))) if is_writable(each)]
            around = sorted(around, key=lambda name: shuffled(name, self.seed))[:FROM_A_POOL]
            (members,) = self.source.covered([e.Class(self.name)], around)
            found |= dict.fromkeys(each for each in around if members is not None and each not in members)
        return list(found) or self._outside(e.THING, FROM_A_POOL)

    def _outside(self, expression: e.ClassExpression, size: int) -> list[str]:
        return self.source.sample(e.conjunction(expression, e.negation(e.Class(self.name))), size, self.seed)

    def _add_negatives(self, names: list[str]) -> None:
        self.workspace.progress("Fetching what the class does not hold")
        self.posed.negatives = sorted({*self.posed.negatives, *names})
        self.posed.knowledge = self.source.schema.fragment = with_start_class(self.posed.knowledge.grown(names))

    def _problem(self, constructors: frozenset[Constructor]) -> Problem:
        return replace(self.posed.problem(), language=self._language(constructors))

    def _learn(self, constructors: frozenset[Constructor], rounds: int) -> None:
        keys, posed = self.workspace.task.learner, self.posed
        for number in range(rounds if posed.negatives else 0):
            self.workspace.progress(f"Searching, with {len(posed.negatives)} non-members")
            search = Search(self._problem(constructors), keys.time_limit / (1 if keys.algorithm == "auto" else ROUNDS))
            search.run(keys.algorithm, 6, passes=2)
            self.search = self.search if constructors != _OPEN_WORLD and self.search else search
            self.tested, self.search_seconds = self.tested + search.clock.tested, self.search_seconds + search.seconds
            contenders = search.contenders(4)
            fresh = self._counterexamples(contenders[0]) if number + 1 < rounds else []
            self.workspace.progress("Counting on the source")
            if not fresh:
                self._judge(contenders[:_CONTENDERS] + self._parts_of(contenders[0]))
                if self._genus and "and" in constructors:
                    self._judge([self._with_genus(fit.expression, self._genus) for fit in self.ranked()[:4]])
                break
            self._judge(contenders[:1])
            self._add_negatives(fresh)

    @staticmethod
    def _parts_of(expression: e.ClassExpression) -> list[e.ClassExpression]:
        """With one alternative less, which the sample cannot weigh as well as the source can."""
        unions = [each for each in ordered(e.conjuncts(expression)) if isinstance(each, e.ObjectUnionOf)]
        return [
            e.conjunction(*e.conjuncts(expression) - {union}, e.disjunction(*union.operands - {operand}))
            for union in unions
            for operand in ordered(union.operands)
        ][:4]

    def _with_genus(self, expression: e.ClassExpression, genus: e.Class) -> e.ClassExpression:
        named = {each for each in e.conjuncts(expression) if isinstance(each, e.Class) and not category_name(each.iri)}
        return expression if named else e.conjunction(genus, expression)

    def _counterexamples(self, expression: e.ClassExpression) -> list[str]:
        """Non-members that fit, at the rate at which members were sampled.

        So those that the class merely lacks stay a small share, which the learner takes for noise.
        """
        if not self.source.whole and not is_anchored(expression):
            return []
        posed, found = self.posed, self._outside(expression, COUNTEREXAMPLES)
        if len(posed.positives) < self.members:
            last = max(shuffled(name, self.seed) for name in posed.positives)
            found = [name for name in found if shuffled(name, self.seed) <= last]
        fresh = sorted(set(found) - set(posed.negatives))
        return fresh if len(fresh) > len(posed.positives) // 40 else []

    def _judge(self, expressions: list[e.ClassExpression]) -> list[Fit]:
        source, members = self.source, e.Class(self.name)
        # Counting what has no anchor would go through the whole source.
        wanted = [each for each in expressions if source.whole or is_anchored(each)]
        pairs = [(each, e.conjunction(each, members)) for each in wanted]
        try:
            source.count([each for pair in pairs for each in pair], _PATIENCE)
        except SourceError as error:
            if len(wanted) > 1:
                return [fit for each in wanted for fit in self._judge([each])]
            if not self._fits:
                raise
            self.workspace.warn(f"a suggestion is left out, since the source did not count it: {error}")
            return []
        above, fits = set(map(e.Class, self._above())), []
        for pair in pairs:
            instances, shared = source.count(pair)
            fits.append(Fit(pair[0], instances, shared, self.members, e.conjuncts(pair[0]) <= above))
        self._fits |= {fit.expression: fit for fit in fits}
        return fits
