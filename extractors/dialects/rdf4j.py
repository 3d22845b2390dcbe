"""Eclipse RDF4J's server, and GraphDB, which is built on it."""

from extractors.dialects.dialect import Dialect

RDF4J = Dialect(
    "rdf4j",
    signature=(("Server", "GraphDB|RDF4J"),),
    too_costly=("Query evaluation took too long",),
    time_out_status=503,
    broken_off=("Query evaluation took too long",),
)
