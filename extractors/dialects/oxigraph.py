"""Oxigraph, which is also the local store's engine. Without LATERAL it matches a pattern in full before it joins."""

from extractors.dialects.dialect import Dialect

OXIGRAPH = Dialect(
    "oxigraph",
    signature=(("Server", "^Oxigraph"),),
    too_costly=("The SPARQL operation has been cancelled",),
    broken_off=("The SPARQL operation has been cancelled",),
    never_cuts=True,
    has_lateral=True,
)
