"""Blazegraph, which serves Wikidata. A query that runs out of time ends in a Java stack trace."""

from extractors.dialects.dialect import Dialect

BLAZEGRAPH = Dialect(too_costly=("TimeoutException",), broken_off=("TimeoutException",))
