"""Opening the sources that a task names."""

import sys
from importlib.metadata import entry_points
from typing import Any, cast

from dllearn.task.loading import ENTRY_POINTS, load_task
from dllearn.task.schema import LinkedDataKeys, PathKeys, SparqlKeys, Task
from extractors.fragment.presets import PresetName, preset_for
from extractors.http.cache import Cache
from extractors.http.credentials import Credentials
from extractors.http.network import Connection, Network
from extractors.sources.protocol import Source
from extractors.sources.several import SeveralSources
from reasoning.errors import InputError


def open_source(source: Any, **keys: Any) -> Source:
    """Open anything that a task's `source` may be. `acquire(resources)` on the result gives their tuples."""
    task = load_task(None, source, keys=keys).task
    network = network_for(task)
    opened = [open_one(each, network, task.lenient) for each in task.source]
    return opened[0] if len(opened) == 1 else SeveralSources(opened)


def network_for(task: Task, warnings: list[str] | None = None) -> Network:
    cache = Cache(task.cache_days, ([] if warnings is None else warnings).append) if task.cache else None
    return Network(cache, task.offline, None if warnings is None else task.fragment.max_requests)


def _is_instance(value: object, module: str, name: str) -> bool:
    """Without importing the library: whoever has one of its objects has imported it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def preset_by_host(keys: object) -> PresetName:
    url = keys.url if isinstance(keys, SparqlKeys) else getattr(keys, "endpoint", None)
    return preset_for(url) if isinstance(url, str) else "none"


def _connection(keys: SparqlKeys | LinkedDataKeys) -> Connection:
    if keys.ca_bundle and not keys.ca_bundle.is_file():
        raise InputError(f"the ca_bundle {keys.ca_bundle} does not exist")
    if keys.proxy and not keys.proxy.startswith(("http://", "https://")):
        raise InputError("the proxy should be an http or https URL")
    credentials = Credentials.from_environment(keys.auth, keys.account) if keys.auth else None
    rate = keys.rate_limit if isinstance(keys, SparqlKeys) else None
    return Connection(credentials, keys.timeout, keys.retries, keys.proxy, keys.ca_bundle, keys.contact, rate)


def open_one(keys: Any, network: Network, lenient: bool = False) -> Source:
    if isinstance(keys, SparqlKeys) or _is_instance(keys, "SPARQLWrapper", "SPARQLWrapper"):
        from extractors.http.endpoint import Endpoint
        from extractors.sources.sparql import SparqlSource

        if isinstance(keys, SparqlKeys):
            return SparqlSource(Endpoint.at(keys.url, keys.graph, network, _connection(keys)))
        return SparqlSource(Endpoint(keys, network, Connection()))
    if isinstance(keys, LinkedDataKeys):
        from extractors.http.lookups import Lookups, Manners
        from extractors.sources.linked_data import LinkedDataSource

        if keys.auth and not keys.url:
            raise InputError("give the source a `url` that says which server the credentials are for")
        manners = Manners(keys.rewrite, tuple(keys.allow_hosts), keys.connections, keys.delay, keys.url)
        return LinkedDataSource(Lookups(network, _connection(keys), manners))
    if isinstance(keys, PathKeys):
        from extractors.sources.file import file_source
        from extractors.sources.store import StoreSource

        return StoreSource(keys.path) if keys.type == "store" else file_source(keys.path, lenient)
    source = _third_party(keys) if isinstance(keys, dict) else copied_if_graph(keys)
    if not isinstance(source, Source):
        raise InputError(f"{type(source).__name__} is no source: it has no `acquire` method")
    return source


def copied_if_graph(source: object) -> object:
    if not _is_instance(source, "rdflib", "Graph"):
        return source
    from extractors.sources.rdflib_graph import graph_source

    return graph_source(cast(Any, source))


def _third_party(keys: dict[str, Any]) -> object:
    options = {key: value for key, value in keys.items() if key != "type"}
    try:
        return entry_points(group=ENTRY_POINTS)[keys["type"]].load()(**options)
    except (ImportError, TypeError, OSError) as error:
        raise InputError(f"the {keys['type']} source cannot be opened: {error}") from error
