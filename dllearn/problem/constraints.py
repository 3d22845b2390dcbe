"""What a person has decided of the answer: the conditions to keep and to drop, and the answer that they prefer."""

from collections.abc import Iterator
from dataclasses import dataclass

from dllearn.graph.protocol import Graph
from dllearn.workspace.expressions import classes_named, read_expressions
from dllearn.workspace.workspace import Workspace
from extractors.fragment.presets import SUBJECT
from reasoning.model import expressions as e
from reasoning.model.structure import individuals_in, ordered, parts, properties_in
from reasoning.model.terms import category_name
from reasoning.model.value_sets import as_unions
from reasoning.syntax.manchester.writer import manchester
from reasoning.world.subsumption import subsumes
from reasoning.world.world import World


@dataclass(frozen=True)
class Constraints:
    kept: frozenset[e.ClassExpression] = frozenset()
    dropped: frozenset[e.ClassExpression] = frozenset()
    #: With all that is kept.
    preferred: e.ClassExpression | None = None

    def __bool__(self) -> bool:
        return bool(self.kept or self.dropped or self.preferred)

    def allows(self, answer: e.ClassExpression, world: World, start: e.ClassExpression = e.THING) -> bool:
        """Whether the learner may propose it."""
        own = e.conjuncts(answer)
        learned = (part for each in own - self.kept - e.conjuncts(start) for part in _alternatives(each))
        return self.kept <= own and not (
            self.dropped and any(_brings_back(part, each, world) for part in learned for each in self.dropped)
        )


def _alternatives(condition: e.ClassExpression) -> Iterator[e.ClassExpression]:
    yield condition
    if isinstance(union := as_unions(condition), e.Junction):
        for each in union.operands:
            yield from _alternatives(each)


def _brings_back(condition: e.ClassExpression, dropped: e.ClassExpression, world: World) -> bool:
    """It is the dropped one, that with another number, or a narrowing of a dropped class or value."""
    if as_unions(condition) in (as_unions(dropped), _as_subject(dropped)) or _without_numbers(
        condition
    ) == _without_numbers(dropped):
        return True
    return bool(isinstance(dropped, e.Class) or individuals_in(dropped)) and subsumes(dropped, condition, world)


def _as_subject(condition: e.ClassExpression) -> e.ClassExpression:
    """Where categories are not read as classes, this says what the category would."""
    if isinstance(condition, e.Class) and category_name(condition.iri):
        return e.ObjectHasValue(e.ObjectProperty(SUBJECT), condition.iri)
    return condition


def _without_numbers(condition: e.ClassExpression) -> object:
    match condition:
        case e.DataSomeValuesFrom(prop, e.DatatypeRestriction()):
            return "bound", prop
        case e.ObjectMinCardinality() | e.ObjectMaxCardinality() | e.ObjectExactCardinality():
            return "count", condition.property, condition.filler
        case e.ObjectSomeValuesFrom(role, filler):
            return role, _without_numbers(filler)
    return condition


def constraining_texts(workspace: Workspace) -> list[str]:
    keys = workspace.task.learner
    return [*keys.keep, *keys.drop, *filter(None, [keys.prefer])]


def constraining_classes(workspace: Workspace) -> list[str]:
    """A category among them changes how the source is read. A dropped one is in no answer, so it must not."""
    keys = workspace.task.learner
    return [name for text in (*keys.keep, keys.prefer) for name in classes_named(text, workspace.terms)]


def constraints_of(workspace: Workspace, graph: Graph) -> Constraints:
    """The task's `learner.keep`, `drop` and `prefer`."""
    keys, place = workspace.task.learner, workspace.draft.place
    if not (texts := constraining_texts(workspace)):
        return Constraints()
    names = ["keep"] * len(keys.keep) + ["drop"] * len(keys.drop) + ["prefer"]
    read = read_expressions(
        texts, workspace.terms, graph, [place("learner", name) for name in names], unchecked=keys.drop
    )
    kept = e.conjuncts(e.conjunction(*read[: len(keys.keep)])) - {e.THING}
    dropped = frozenset(read[len(keys.keep) : len(keys.keep) + len(keys.drop)]) - {e.THING}
    dropped = frozenset(part for each in dropped for part in e.conjuncts(each))
    for each in ordered(kept & dropped):
        text = manchester(each, workspace.prefixes.shorten)
        raise place("learner", "drop").error(f"{text} is both in learner.keep and in learner.drop")
    preferred = e.conjunction(read[-1], *kept) if keys.prefer else None
    if preferred and e.conjuncts(preferred) & dropped:
        workspace.warn("the preferred answer is passed over, since it has a condition that is dropped")
        preferred = None
    return Constraints(kept, dropped, preferred)


def warn_of_constraints(workspace: Workspace) -> None:
    """For a command that does not apply them."""
    if constraining_texts(workspace):
        workspace.warn("learner.keep, drop and prefer are left out here: they direct only `learn` and dialogues")


def telling_names(condition: e.ClassExpression) -> set[str]:
    """What a search must not name, if it is not to find the condition: its values, its classes, or its properties."""
    classes = {part.iri for part in parts(condition) if isinstance(part, e.Class) and part != e.THING}
    data = {part.iri for part in parts(condition) if isinstance(part, e.DataProperty)}
    return individuals_in(condition) or data or classes or properties_in(condition)
