"""A task's sources, open, as they are before any rule or filter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dllearn.graph.opening import open_one
from dllearn.task.loading import Loaded, load_task
from dllearn.task.schema import LinkedDataKeys, SparqlKeys, Task
from extractors.fragment.presets import PRESETS, Preset, preset_for
from extractors.fragment.rules import Rewritten, Rule
from extractors.http.cache import Cache
from extractors.http.network import Network
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Source, name_of, prefixes_of
from extractors.sources.several import SeveralSources
from reasoning.errors import InputError
from reasoning.syntax.prefixes import Prefixes
from reasoning.world.schema import Inference

Tell = Callable[[str], None]


@dataclass(frozen=True)
class Sources:
    task: Task
    each: list[Source]
    network: Network
    warn: Tell
    progress: Tell

    @cached_property
    def raw(self) -> Source:
        """All of them as one."""
        return self.each[0] if len(self.each) == 1 else SeveralSources(self.each)

    def rewritten(self, rules: Sequence[Rule]) -> Source:
        return Rewritten(self.raw, rules) if rules else self.raw

    @cached_property
    def prefixes(self) -> Prefixes:
        own = {prefix.removesuffix(":"): namespace.strip("<>") for prefix, namespace in self.task.prefixes.items()}
        return Prefixes(own, prefixes_of(self.raw))

    @property
    def names(self) -> list[str]:
        return list(map(name_of, self.each))

    @property
    def in_memory(self) -> bool:
        return all(isinstance(source, MemorySource) for source in self.each)

    @property
    def endpoint(self) -> Queryable | None:
        return self.raw if isinstance(self.raw, Queryable) else None

    @property
    def inference(self) -> Inference:
        return self.task.inference or ("owl" if self.in_memory else "hierarchy")

    def preset(self, examples: Iterable[str] = ()) -> Preset:
        """The task's, or else by the host. Linked Data has no host of its own; its examples have."""
        given = self.task.source
        urls = [*examples] if any(isinstance(each, LinkedDataKeys) for each in given) else []
        urls += [each.url if isinstance(each, SparqlKeys) else getattr(each, "endpoint", "") for each in given]
        by_host = (name for url in urls if isinstance(url, str) and (name := preset_for(url)) != "none")
        return PRESETS[self.task.fragment.preset or next(by_host, "none")]


@contextmanager
def open_sources(loaded: Loaded, warn: Tell, progress: Tell) -> Iterator[Sources]:
    task, opened = loaded.task, []
    network = Network(Cache(task.cache_days, warn) if task.cache else None, task.offline, task.fragment.max_requests)
    network.on_wait = progress
    with ExitStack() as stack:
        if network.cache:
            stack.callback(network.cache.close)
        for number, keys in enumerate(task.source):
            with loaded.draft.place("source", number).blamed():
                opened.append(source := open_one(keys, network, task.lenient))
            if source is not keys and hasattr(source, "close"):  # What the user opened, the user closes.
                stack.callback(source.close)
            if isinstance(source, MemorySource):
                if not source.graph and not task.source[1:]:
                    raise InputError(f"{source.name} holds no triples")
                for message in source.warnings + [f"{source.name} holds no triples"] * (not source.graph):
                    warn(message)
        yield Sources(task, opened, network, warn, progress)


def open_source(source: Any, **keys: Any) -> Source:
    """Open anything that a task's `source` may be. `acquire(resources)` on the result gives their tuples."""
    task = load_task(None, source, keys=keys).task
    network = Network(Cache(task.cache_days) if task.cache else None, task.offline)
    opened = [open_one(each, network, task.lenient) for each in task.source]
    return opened[0] if len(opened) == 1 else SeveralSources(opened)
