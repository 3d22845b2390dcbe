"""Opening one source, from its keys or from an object of the user's. A library is loaded only when it is needed."""

import sys
from collections.abc import Callable, Sequence
from importlib.metadata import entry_points
from typing import Any

from dllearn.task.loading import ENTRY_POINTS
from dllearn.task.schema import FileKeys, LinkedDataKeys, PathKeys, Section, SparqlKeys
from extractors.dialects import DIALECTS
from extractors.http.credentials import Credentials
from extractors.http.headers import contact_of, filled_in
from extractors.http.network import Connection, Network
from extractors.sources.protocol import Source
from reasoning.errors import InputError


def open_one(given: Any, network: Network, lenient: bool = False) -> Source:
    if isinstance(given, Section):
        return OPENERS[dict(given)["type"]](given, network, lenient)
    source = _third_party(given) if isinstance(given, dict) else copied_if_graph(given)
    if is_instance(source, "SPARQLWrapper", "SPARQLWrapper"):
        return _endpoint(source, network, lenient)
    if not isinstance(source, Source):
        raise InputError(f"{type(source).__name__} is no source: it has no `acquire` method")
    return source


def _endpoint(given: Any, network: Network, _lenient: bool) -> Source:
    from extractors.http.endpoint import Endpoint
    from extractors.sources.sparql import SparqlSource

    if isinstance(given, SparqlKeys):
        if given.dialect and given.dialect not in DIALECTS:
            raise InputError(f"unknown dialect {given.dialect!r}. The dialects are {', '.join(DIALECTS)}.")
        dialect = DIALECTS.get(given.dialect or "")
        return SparqlSource(Endpoint.at(given.url, given.graph, network, _connection(given), dialect))
    return SparqlSource(Endpoint(given, network, Connection(contact=contact_of(None))))


def _linked_data(keys: LinkedDataKeys, network: Network, _lenient: bool) -> Source:
    from extractors.http.lookups import Lookups, Manners
    from extractors.sources.linked_data import LinkedDataSource

    if (keys.auth or keys.headers) and not keys.url:
        what = "credentials" if keys.auth else "headers"
        raise InputError(f"give the source a `url` that says which server the {what} are for")
    manners = Manners(keys.rewrite, tuple(keys.allow_hosts), keys.connections, keys.delay, keys.url)
    return LinkedDataSource(Lookups(network, _connection(keys), manners))


def _file(keys: FileKeys, _network: Network, lenient: bool) -> Source:
    return open_files([keys], lenient)[0]


def open_files(files: Sequence[FileKeys], lenient: bool) -> Sequence[Source]:
    from extractors.sources.file import file_sources

    return file_sources([(each.path, each.table_options()) for each in files], lenient)


def tables_among(listed: Sequence[Any]) -> dict[int, FileKeys]:
    """By their place in the list. They are opened together, since one may link to another."""
    from extractors.files.opening import is_table

    files = {at: each for at, each in enumerate(listed) if isinstance(each, FileKeys)}
    return {at: each for at, each in files.items() if is_table(each.path, each.table_options())}


def with_tables_open(listed: Sequence[Any]) -> list[Any]:
    tables = tables_among(listed) if sum(isinstance(each, FileKeys) for each in listed) > 1 else {}
    opened = dict(zip(tables, open_files(list(tables.values()), False), strict=True)) if tables else {}
    return [opened.get(at, each) for at, each in enumerate(listed)]


def _store(keys: PathKeys, _network: Network, _lenient: bool) -> Source:
    from extractors.sources.store import StoreSource

    return StoreSource(keys.path)


#: By a source's `type`, whose keys are in task/schema.py.
OPENERS: dict[str, Callable[[Any, Network, bool], Source]] = {
    "sparql": _endpoint,
    "linked-data": _linked_data,
    "file": _file,
    "store": _store,
}


def _connection(keys: SparqlKeys | LinkedDataKeys) -> Connection:
    if keys.ca_bundle and not keys.ca_bundle.is_file():
        raise InputError(f"the ca_bundle {keys.ca_bundle} does not exist")
    if keys.proxy and not keys.proxy.startswith(("http://", "https://")):
        raise InputError("the proxy should be an http or https URL")
    credentials = Credentials.from_environment(keys.auth, keys.account) if keys.auth else None
    rate = keys.rate_limit if isinstance(keys, SparqlKeys) else None
    contact, (headers, secrets) = contact_of(keys.contact), filled_in(keys.headers)
    if keys.auth and "authorization" in map(str.lower, headers):
        raise InputError("give the source either `auth` or an Authorization header, not both")
    limits = keys.timeout, keys.retries
    return Connection(credentials, *limits, keys.proxy, keys.ca_bundle, contact, rate, headers, secrets)


def is_instance(value: object, module: str, name: str) -> bool:
    """Without importing the library: whoever has one of its objects has imported it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def copied_if_graph(source: Any) -> object:
    if not is_instance(source, "rdflib", "Graph"):
        return source
    from extractors.sources.rdflib_graph import graph_source

    return graph_source(source)


def _third_party(keys: dict[str, Any]) -> object:
    options = {key: value for key, value in keys.items() if key != "type"}
    try:
        return entry_points(group=ENTRY_POINTS)[keys["type"]].load()(**options)
    except (ImportError, TypeError, OSError) as error:
        raise InputError(f"the {keys['type']} source cannot be opened: {error}") from error
