"""A task made ready: its sources open, its names resolved, its defaults settled."""

import time
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from typing import Self

from dllearn.graph.opening import network_for, open_one, preset_by_host
from dllearn.task.loading import Loaded
from dllearn.task.schema import LinkedDataKeys, RuleKeys
from dllearn.workspace.progress import Progress, silent
from dllearn.workspace.terms import Terms
from extractors.fragment.plan import Plan
from extractors.fragment.presets import CATEGORY_RULES, PRESETS, Preset, PresetName, preset_for
from extractors.fragment.rules import ReadAs, Replace, Rewritten, Rule, ValuesAsClasses
from extractors.sources.filters import Filters
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source, prefixes_of
from extractors.sources.several import SeveralSources
from reasoning.errors import InputError
from reasoning.model import vocabulary as v
from reasoning.model.names import NameSet
from reasoning.model.terms import category_name, is_writable
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes
from reasoning.world.schema import Inference

#: How many steps up a hierarchy is followed that a rule makes of something else. Categories have cycles and no end.
CATEGORY_DEPTH = 3


class Workspace(AbstractContextManager["Workspace"]):
    def __init__(self, loaded: Loaded, progress: Progress | None = None) -> None:
        self.started = time.perf_counter()
        self.task, self.draft = task, draft = loaded
        self.progress = progress or silent
        self.warnings = list(draft.warnings)
        self.network = network_for(task, self.warnings)
        self.network.on_wait = self.progress
        self.sources: list[Source] = []
        self._has_categories = False
        for prefix, namespace in task.prefixes.items():
            if not is_writable(namespace.strip("<>")):
                raise draft.place("prefixes", prefix).error(
                    f"the prefix {prefix} stands for {namespace!r}, which is no IRI"
                )
        self.progress("Opening the source")
        for number, keys in enumerate(task.source):
            with draft.place("source", number).blamed():
                self.sources.append(open_one(keys, self.network, task.lenient))
        for source in self.sources:
            self.warnings += source.warnings if isinstance(source, MemorySource) else []
            if isinstance(source, MemorySource) and not source.graph:
                if len(self.sources) == 1:
                    raise InputError(f"{source.name} holds no triples")
                self.warn(f"{source.name} holds no triples")
        self.load_seconds = time.perf_counter() - self.started
        #: The sources as one, before any rule.
        self.raw = self.sources[0] if len(self.sources) == 1 else SeveralSources(self.sources)
        own = {prefix.removesuffix(":"): namespace.strip("<>") for prefix, namespace in task.prefixes.items()}
        self.prefixes = Prefixes(own, prefixes_of(self.raw))
        #: Whether the whole of the data is at hand.
        self.in_memory = all(isinstance(source, MemorySource) for source in self.sources)
        self.inference: Inference = task.inference or ("owl" if self.in_memory else "hierarchy")
        homes = [*own.values(), *prefixes_of(self.raw).values()]
        homes += [WELL_KNOWN["dbr"], WELL_KNOWN["dbo"]] if self._preset_name == "dbpedia" else []
        homes += [WELL_KNOWN["wd"]] if self._preset_name == "wikidata" else []
        self.terms = Terms(
            self.prefixes, self.sources, (each for each in homes if not v.is_built_in(each)), task.language
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for source, keys in zip(self.sources, self.task.source, strict=True):
            if source is not keys and hasattr(source, "close"):  # What the user opened, the user closes.
                source.close()
        if self.network.cache:
            self.network.cache.close()

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    @cached_property
    def _preset_name(self) -> PresetName:
        by_host: list[PresetName] = [name for name in map(preset_by_host, self.task.source) if name != "none"]
        return self.task.fragment.preset or (by_host[0] if by_host else "none")

    def choose_preset_by(self, examples: Iterable[str]) -> None:
        """Linked Data has no host of its own; its examples have."""
        if self.task.fragment.preset is None and any(isinstance(each, LinkedDataKeys) for each in self.task.source):
            self._preset_name = next((name for name in map(preset_for, examples) if name != "none"), self._preset_name)

    @property
    def preset(self) -> Preset:
        return PRESETS[self._preset_name]

    @property
    def queryable(self) -> Queryable | None:
        return self.raw if isinstance(self.raw, Queryable) else None

    def names(self, section: str, key: str, among: Iterable[str] = ()) -> NameSet:
        """A list of IRIs and namespaces in the task."""
        found = []
        for number, text in enumerate(getattr(getattr(self.task, section), key)):
            with self.draft.place(section, key, number).blamed():
                found.append(self.iri(text, among))
        return NameSet.of(found)

    def iri(self, text: str, among: Iterable[str] = ()) -> str:
        iri = self.terms.resolve(text, among)
        if not is_writable(iri):
            raise InputError(f"{text!r} is no IRI: it is relative, or holds a space or a quote")
        return iri

    def expect_classes(self, names: Iterable[str]) -> None:
        """Before anything is fetched: if one of them is a Wikipedia category, categories are read as classes."""
        self._has_categories |= any(map(category_name, names))

    @cached_property
    def rules(self) -> list[Rule]:
        rules = list(self.preset.rules)
        for number, keys in enumerate(self.task.fragment.rules):
            with self.draft.place("fragment", "rules", number).blamed():
                rules.append(self._rule(keys) if isinstance(keys, RuleKeys) else keys)
        ruled = {getattr(rule, "predicate", None) for rule in rules}
        return rules + [rule for rule in CATEGORY_RULES if self._has_categories and rule.predicate not in ruled]

    def _rule(self, keys: RuleKeys) -> Rule:
        predicate = self.iri(keys.predicate) if keys.predicate else ""
        if keys.as_:
            return ReadAs(predicate, self.iri(keys.as_))
        if keys.values_as_classes:
            return ValuesAsClasses(predicate, self.iri(keys.values_as_classes))
        old, new = self.iri(keys.replace or ""), self.iri(keys.with_ or "")
        if bool(NameSet.of([old]).namespaces) != bool(NameSet.of([new]).namespaces) or "*" in (old[-1], new[-1]):
            raise InputError("`replace` and `with` must be two IRIs, or two namespaces that end in /, #, : or _")
        return Replace(old, new, predicate)

    @cached_property
    def source(self) -> Source:
        """As the rules show it."""
        return Rewritten(self.raw, self.rules) if self.rules else self.raw

    @cached_property
    def filters(self) -> Filters:
        preset, included = self.preset, self.names("fragment", "include_predicates")
        # What the task asks for by name, it gets, though the preset would drop it.
        dropped = replace(preset.exclude_predicates, iris=preset.exclude_predicates.iris - included.iris)
        dropped = replace(
            dropped, namespaces=tuple(n for n in dropped.namespaces if not any(i.startswith(n) for i in included.iris))
        )
        if preset.drops_same_as and self.inference != "owl" and v.SAME_AS not in included:
            dropped |= NameSet(frozenset({v.SAME_AS}))
        languages = () if preset.other_languages is None else (self.task.language.lower(), *preset.other_languages)
        return Filters(
            included or preset.include_predicates,
            dropped | self.names("fragment", "exclude_predicates"),
            self.names("fragment", "exclude_objects"),
            self.task.fragment.literals,
            languages,
        )

    @cached_property
    def plan(self) -> Plan:
        keys = self.task.fragment
        categories = any(
            isinstance(rule, ReadAs) and rule.as_predicate == v.SUBCLASS_OF
            for rule in self.rules[len(self.preset.rules) :]
        )
        return Plan(
            depth=2 if keys.depth is None else keys.depth,
            filters=self.filters,
            incoming=keys.incoming or "inverse" in self.task.learner.constructors,
            close_after_recursion=keys.close_after_recursion,
            superclasses=keys.superclasses,
            property_information=keys.property_information,
            owl=self.inference == "owl",
            class_types_as_subclasses=keys.class_types_as_subclasses,
            max_triples=keys.max_triples,
            max_fan_out=keys.max_fan_out,
            max_class_depth=keys.max_class_depth or (CATEGORY_DEPTH if categories else None),
            bounds_only_categories=self._has_categories and not keys.max_class_depth and not keys.rules,
        )

    @property
    def uses_whole(self) -> bool:
        return self.in_memory and self.task.fragment.depth is None
