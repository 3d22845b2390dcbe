"""How a task reads its sources: its keys with the names resolved, the preset applied, and the defaults settled."""

from dataclasses import dataclass, replace
from typing import Protocol

from dllearn.task.loading import Loaded
from dllearn.task.schema import RuleKeys, Task
from extractors.fragment.plan import Plan
from extractors.fragment.presets import CATEGORY_RULES, Preset
from extractors.fragment.rules import ReadAs, Replace, Rule, ValuesAsClasses
from extractors.sources.filters import Filters
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.labels import label_predicates
from reasoning.model.names import NameSet
from reasoning.world.schema import Inference

#: How many steps up a hierarchy is followed that a rule makes of something else. Categories have cycles and no end.
CATEGORY_DEPTH = 3


class Resolve(Protocol):
    """From a term as someone wrote it to its IRI."""

    def __call__(self, text: str, *, is_property: bool | None = None) -> str: ...


@dataclass(frozen=True)
class Settings:
    inference: Inference
    preset: Preset
    #: The preset's, the task's, and those that read categories as classes.
    rules: tuple[Rule, ...]
    plan: Plan
    #: The predicates that the task itself keeps, drops, and has rules for.
    included: frozenset[str]
    excluded: frozenset[str]
    ruled: frozenset[str]
    #: Whether answers may follow links backwards. Only if the plan says so does the fragment hold those links.
    looks_back: bool
    #: The predicates that give names.
    names: tuple[str, ...]


def settings_of(loaded: Loaded, inference: Inference, preset: Preset, has_categories: bool, iri: Resolve) -> Settings:
    keys, own = loaded.task.fragment, []
    for number, rule in enumerate(keys.rules):
        with loaded.draft.place("fragment", "rules", number).blamed():
            own.append(_rule(rule, iri) if isinstance(rule, RuleKeys) else rule)
    ruled = frozenset(getattr(rule, "predicate", "") for rule in own) - {""}
    own += [rule for rule in CATEGORY_RULES if has_categories and rule.predicate not in ruled]
    makes_subclasses = any(isinstance(rule, ReadAs) and rule.as_predicate == v.SUBCLASS_OF for rule in own)
    lists = "include_predicates", "exclude_predicates", "exclude_objects"
    included, excluded, objects = (names_of(loaded, "fragment", key, iri) for key in lists)
    dropped = _dropped_by(preset, included, inference) | excluded
    filters = Filters(
        included or preset.include_predicates, dropped, objects, keys.literals, _languages(loaded.task, preset)
    )
    learner = loaded.task.learner
    lists_inverse = "inverse" in learner.constructors and "constructors" in learner.model_fields_set
    forbids_incoming = "incoming" in keys.model_fields_set and not keys.incoming
    looks_back = lists_inverse or ("inverse" in learner.constructors and not forbids_incoming)
    plan = Plan(
        depth=2 if keys.depth is None else keys.depth,
        filters=filters,
        incoming=keys.incoming or lists_inverse,
        close_after_recursion=keys.close_after_recursion,
        superclasses=keys.superclasses,
        property_information=keys.property_information,
        owl=inference == "owl",
        class_types_as_subclasses=keys.class_types_as_subclasses,
        max_triples=keys.max_triples,
        max_fan_out=keys.max_fan_out,
        max_class_depth=keys.max_class_depth or (CATEGORY_DEPTH if makes_subclasses else None),
        bounds_only_categories=has_categories and not keys.max_class_depth and not keys.rules,
    )
    return Settings(
        inference,
        preset,
        (*preset.rules, *own),
        plan,
        included.iris,
        excluded.iris,
        ruled,
        looks_back,
        name_predicates(loaded, iri),
    )


def names_of(loaded: Loaded, section: str, key: str, iri: Resolve) -> NameSet:
    """A list of IRIs and namespaces in the task."""
    found = []
    for number, text in enumerate(getattr(getattr(loaded.task, section), key)):
        with loaded.draft.place(section, key, number).blamed():
            found.append(iri(text, is_property=key.endswith("predicates") or None))
    return NameSet.of(found)


def name_predicates(loaded: Loaded, iri: Resolve) -> tuple[str, ...]:
    found = []
    for number, text in enumerate(loaded.task.names):
        with loaded.draft.place("names", number).blamed():
            found.append(iri(text, is_property=True))
    return label_predicates(found)


def _rule(keys: RuleKeys, iri: Resolve) -> Rule:
    predicate = iri(keys.predicate, is_property=True) if keys.predicate else ""
    if keys.as_:
        return ReadAs(predicate, iri(keys.as_))
    if keys.values_as_classes:
        return ValuesAsClasses(predicate, iri(keys.values_as_classes))
    old, new = iri(keys.replace or ""), iri(keys.with_ or "")
    if bool(NameSet.of([old]).namespaces) != bool(NameSet.of([new]).namespaces) or "*" in (old[-1], new[-1]):
        raise InputError("`replace` and `with` must be two IRIs, or two namespaces that end in /, #, : or _")
    return Replace(old, new, predicate)


def _dropped_by(preset: Preset, included: NameSet, inference: Inference) -> NameSet:
    """What the task asks for by name, it gets, though the preset would drop it."""
    dropped = preset.exclude_predicates
    spaces = tuple(each for each in dropped.namespaces if not any(name.startswith(each) for name in included.iris))
    same_as = {v.SAME_AS} if preset.drops_same_as and inference != "owl" and v.SAME_AS not in included else set()
    return replace(dropped, iris=(dropped.iris - included.iris) | same_as, namespaces=spaces)


def _languages(task: Task, preset: Preset) -> tuple[str, ...]:
    return () if preset.other_languages is None else (task.language.lower(), *preset.other_languages)
