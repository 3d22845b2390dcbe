"""Oxigraph, which is also the local store's engine. Without LATERAL it matches a pattern in full before it joins."""

from extractors.dialects.dialect import Dialect

OXIGRAPH = Dialect(
    too_costly=("has been cancelled",), broken_off=("The SPARQL operation has been cancelled",), has_lateral=True
)
