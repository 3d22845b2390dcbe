"""Learn OWL class expressions, and their SPARQL queries, from examples in a knowledge graph.

    import dllearn
    result = dllearn.learn(source="greeks.ttl", positive=["Plato", "Xenophon"], negative=["Aristotle"])
    print(result.best.manchester)

Only what `__all__` names is public. Everything is imported when it is first used, so that `--help` is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dllearn.result import Interrupted, Result, Solution
    from dllearn.sources import open_source
    from dllearn.workflows.cache import cache_clear, cache_info
    from dllearn.workflows.convert import convert
    from dllearn.workflows.evaluate import Evaluation, evaluate
    from dllearn.workflows.extract import Fragment, extract
    from dllearn.workflows.learn import learn
    from dllearn.workflows.store import store_info, store_load, store_remove
    from extractors.sources.protocol import Acquired, Cut
    from reasoning.errors import DllearnError, InputError, SourceError
    from reasoning.model.terms import Literal

_HOMES = {
    "dllearn.result": ("Interrupted", "Result", "Solution"),
    "dllearn.sources": ("open_source",),
    "dllearn.workflows.cache": ("cache_clear", "cache_info"),
    "dllearn.workflows.convert": ("convert",),
    "dllearn.workflows.evaluate": ("Evaluation", "evaluate"),
    "dllearn.workflows.extract": ("Fragment", "extract"),
    "dllearn.workflows.learn": ("learn",),
    "dllearn.workflows.store": ("store_info", "store_load", "store_remove"),
    "extractors.sources.protocol": ("Acquired", "Cut"),
    "reasoning.errors": ("DllearnError", "InputError", "SourceError"),
    "reasoning.model.terms": ("Literal",),
}

__all__ = [
    "Acquired",
    "Cut",
    "DllearnError",
    "Evaluation",
    "Fragment",
    "InputError",
    "Interrupted",
    "Literal",
    "Result",
    "Solution",
    "SourceError",
    "cache_clear",
    "cache_info",
    "convert",
    "evaluate",
    "extract",
    "learn",
    "open_source",
    "store_info",
    "store_load",
    "store_remove",
]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'dllearn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
