"""Which back end answers for which sources."""

from typing import Any

from dllearn.graph.endpoint import EndpointGraph
from dllearn.graph.endpoint_schema import EndpointSchema
from dllearn.graph.memory import MemoryGraph
from dllearn.graph.opening import is_instance
from dllearn.graph.protocol import Graph
from dllearn.graph.sources import Sources
from dllearn.graph.store_schema import StoreSchema
from dllearn.graph.unaskable import UnaskableGraph
from dllearn.graph.windows import Counted
from dllearn.task.settings import Settings
from extractors.dialects.oxigraph import OXIGRAPH


def graph_over(sources: Sources, settings: Settings, examples: list[str]) -> Graph:
    if sources.in_memory:
        return MemoryGraph.of(sources, settings, examples)
    if (endpoint := sources.endpoint) is None:
        return UnaskableGraph(sources, settings, None, None)
    is_store = is_instance(endpoint, "extractors.sources.store", "StoreSource")
    store: Any = endpoint
    asker = sources.asker(endpoint, OXIGRAPH if is_store else None)
    asked = StoreSchema(asker, store.tables(sources.progress)) if is_store else EndpointSchema(asker)
    if any(map(callable, settings.rules)):  # A query could not mean what the learner saw.
        return UnaskableGraph(sources, settings, None, asked)
    if not is_store:
        return EndpointGraph(sources, settings, None, asked, {}, {}, Counted())
    from dllearn.graph.store import StoreGraph

    return StoreGraph(sources, settings, None, asked, {}, {}, store)
