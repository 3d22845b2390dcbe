"""A task's sources, open, as they are before any rule or filter."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, cast

from dllearn.graph.asking import PATIENCE, Asker
from dllearn.graph.opening import is_instance, open_one, with_tables_open
from dllearn.task.loading import Loaded, load_task
from dllearn.task.schema import LinkedDataKeys, SparqlKeys, Task
from extractors.dialects.dialect import Dialect
from extractors.fragment.presets import INSTANCE_OF, PRESETS, Preset, preset_for
from extractors.fragment.rules import Rewritten, Rule
from extractors.http.cache import Cache
from extractors.http.deadline import FETCHING, Deadline
from extractors.http.failures import TimedOutError
from extractors.http.headers import contact_of
from extractors.http.network import Network
from extractors.http.time_outs import TimeOuts
from extractors.sources.memory import MemorySource
from extractors.sources.protocol import Queryable, Server, Source, name_of, prefixes_of
from extractors.sources.several import SeveralSources
from reasoning.errors import InputError, SourceError
from reasoning.model import vocabulary as v
from reasoning.syntax.prefixes import WELL_KNOWN, Prefixes
from reasoning.world.schema import Inference

Tell = Callable[[str], None]
#: So many statements of Wikidata's `instance of` show whether they are about its own items.
_PROBED = 5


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

    @cached_property
    def has_tables(self) -> bool:
        return any(getattr(each, "is_table", False) for each in self.each)

    def is_of_table(self, name: str) -> bool:
        """Whether it was made of a table: one of these sources, or one that was converted or loaded into a store."""
        own = (prefixes_of(each).values() for each in self.each if getattr(each, "is_table", False))
        return name.startswith((v.TABLES, *chain.from_iterable(own)))

    @property
    def endpoint(self) -> Queryable | None:
        return self.raw if isinstance(self.raw, Queryable) else None

    @property
    def named_graph(self) -> str | None:
        """The one of an endpoint that the task reads, if it names one."""
        return next((each.graph for each in self.task.source if isinstance(each, SparqlKeys)), None)

    @property
    def inference(self) -> Inference:
        return self.task.inference or ("owl" if self.in_memory else "hierarchy")

    def asker(self, source: Queryable, dialect: Dialect | None = None) -> Asker:
        return Asker(source, self.network, self.warn, dialect)

    def preset(self, examples: Iterable[str] = ()) -> Preset:
        """The task's, or else by the host. Linked Data has no host of its own; its examples have."""
        urls = [*examples] if any(isinstance(each, LinkedDataKeys) for each in self.task.source) else []
        by_host = (name for url in urls + self._urls if (name := preset_for(url)) != "none")
        return PRESETS[self.task.fragment.preset or next(by_host, "none")]

    def recognised(self, examples: Sequence[str], classes: Sequence[str]) -> Preset:
        """As `preset`, or else Wikidata's on a mirror of it, unless the run is about names that are not Wikidata's."""
        preset, names = self.preset(examples), [name for name in (*examples, *classes) if not v.is_built_in(name)]
        is_open = not self.task.fragment.preset and preset is PRESETS["none"] and isinstance(self.endpoint, Server)
        if not (is_open and all(name.startswith(WELL_KNOWN["wd"]) for name in names)):
            return preset
        if self._is_mirror and not names:
            self.warn("the source holds Wikidata, and is read with that preset; fragment.preset=none says otherwise")
        return PRESETS["wikidata"] if self._is_mirror or (self._is_mirror is None and names) else preset

    @cached_property
    def _is_mirror(self) -> bool | None:
        """None if it does not tell."""
        assert self.endpoint
        for most in (_PROBED, 1):
            try:
                query = f"SELECT ?x {{ ?x <{INSTANCE_OF}> ?c }} LIMIT {most}"
                rows = self.asker(self.endpoint).rows("recognise Wikidata", query, PATIENCE, enough=0)
                return bool(rows) and all(str(row.get("x")).startswith(WELL_KNOWN["wd"]) for row in rows)
            except TimedOutError:
                continue
            except SourceError:
                if self.network.offline:  # The cache may be from a release that did not ask.
                    return False
                break
        self.warn("the source did not say whether it holds Wikidata. Set fragment.preset to wikidata or none.")
        return None

    @property
    def _urls(self) -> list[str]:
        urls = (
            each.url if isinstance(each, SparqlKeys) else getattr(each, "endpoint", "") for each in self.task.source
        )
        return [url for url in urls if isinstance(url, str)]


@contextmanager
def open_sources(
    loaded: Loaded, warn: Tell, progress: Tell, fetching: float = FETCHING, may_be_empty: bool = False
) -> Iterator[Sources]:
    """`fetching` is the share of the run's time that a fragment may take."""
    task, opened = loaded.task, []
    network = Network(Cache(task.cache_days, warn) if task.cache else None, task.offline, task.fragment.max_requests)
    network.on_wait, network.time_outs = progress, TimeOuts(warn)
    network.deadline = Deadline(task.max_seconds, warn, fetching)
    with ExitStack() as stack:
        if network.cache:
            stack.callback(network.cache.close)
        for number, keys in enumerate(with_tables_open(task.source)):
            with loaded.draft.place("source", number).blamed():
                opened.append(source := open_one(keys, network, task.lenient))
            if source is not keys and hasattr(source, "close"):  # What the user opened, the user closes.
                stack.callback(source.close)
            for each in source.sources if isinstance(source, SeveralSources) else [source]:
                if is_instance(each, "extractors.sources.store", "StoreSource"):
                    cast(Any, each).tables(progress)  # If they have to be built, this is where that is shown.
                if isinstance(own := getattr(each, "network", None), Network) and own is not network:
                    stack.enter_context(own.within(network))
            if (
                isinstance(keys, SparqlKeys)
                and preset_for(keys.url) == "wikidata"
                and not (task.offline or contact_of(keys.contact))
            ):
                warn("Wikimedia may block a client that names no contact. Set DLLEARN_CONTACT to your e-mail address.")
            if isinstance(source, MemorySource):
                if not (source.graph or task.source[1:] or may_be_empty):
                    raise InputError(f"{source.name} holds no triples")
                for message in source.warnings + [f"{source.name} holds no triples"] * (not source.graph):
                    warn(message)
        yield Sources(task, opened, network, warn, progress)


def open_source(source: Any, **keys: Any) -> Source:
    """Open anything that a task's `source` may be. `acquire(resources)` on the result gives their tuples."""
    task = load_task(None, source, keys=keys).task
    network = Network(Cache(task.cache_days) if task.cache else None, task.offline)
    opened = [open_one(each, network, task.lenient) for each in with_tables_open(task.source)]
    return opened[0] if len(opened) == 1 else SeveralSources(opened)
