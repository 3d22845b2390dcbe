import pytest

import dllearn
from reasoning.model import vocabulary as v
from reasoning.model.terms import local_name


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def saved(tmp_path):
    def write(content, name="t.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


def facts(*sources):
    """By row and column, all under their local names: the values, each a name or a lexical form with its datatype."""
    opened, found = dllearn.open_source(list(sources)), {}
    for source in getattr(opened, "sources", [opened]):
        for subject, tuples in source.graph.items():
            if any(p == v.TYPE and not v.is_built_in(o) for p, o in tuples):
                for p, o in tuples:
                    value = local_name(o) if isinstance(o, str) else f"{o.lexical}^{local_name(o.datatype)}"
                    found.setdefault(local_name(subject), {}).setdefault(local_name(p), set()).add(value)
    return found


def told(source):
    return dllearn.open_source(source).warnings


def members(expression, *sources, **keys):
    return sorted(map(local_name, dllearn.retrieve(expression, source=list(sources), **keys).instances))
