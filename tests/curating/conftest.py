import pytest

import dllearn
from tests.support.servers import hosted


@pytest.fixture(params=["file", "store", "oxigraph", "virtuoso"])
def host(request, turtle, tmp_path):
    """Puts Turtle behind each kind of source that can list instances, and gives the keys of a task for it."""

    def put(text):
        path, kind = turtle(text), request.param
        source = (
            path
            if kind == "file"
            else tmp_path / path.stem
            if kind == "store"
            else hosted(request.getfixturevalue(kind), path)
        )
        if kind == "store":
            dllearn.store_load(source, path)
        return {"source": source, "prefixes": {"ex": "http://example.org/"}, "inference": "hierarchy"}

    return put
