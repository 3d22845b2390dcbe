"""The same files behind every kind of source."""

from contextlib import contextmanager

import dllearn
from extractors.sources.filters import EVERYTHING
from tests.support.servers import hosted, oxigraph
from tests.support.web import linked_data, serve


@contextmanager
def every_source(files, capped_virtuoso, folder):
    """By name. None of them uses the cache."""
    in_memory = dllearn.open_source(list(files))
    dllearn.store_load(folder / "store", *files)
    with oxigraph() as server, serve(linked_data(in_memory.everything(EVERYTHING))) as site:
        keys = {
            "store": folder / "store",
            "Oxigraph": hosted(server, *files),
            "Virtuoso, 37 rows": hosted(capped_virtuoso, *files),
            "Linked Data": {
                "type": "linked-data",
                "rewrite": {"http://": f"{site.url}/", "https://": f"{site.url}/https/"},
            },
        }
        yield {"file": in_memory, **{name: dllearn.open_source(each, cache=False) for name, each in keys.items()}}
