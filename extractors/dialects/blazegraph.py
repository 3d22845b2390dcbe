"""Blazegraph, which serves Wikidata. A failed query is echoed in full, and only then comes a Java stack trace."""

from extractors.dialects.dialect import Dialect

_EXCEPTIONS = ("TimeoutException", "MemoryManagerOutOfMemory", "OutOfMemoryError", "StackOverflowError")

BLAZEGRAPH = Dialect(
    "blazegraph",
    signature=(("X-First-Solution-Millis", ""), ("X-Served-By", "^wdqs")),
    too_costly=_EXCEPTIONS,
    broken_off=_EXCEPTIONS,
    never_cuts=True,
)
