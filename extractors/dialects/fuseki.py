"""Apache Jena's Fuseki."""

from extractors.dialects.dialect import Dialect

FUSEKI = Dialect(
    "fuseki",
    signature=(("Fuseki-Request-Id", ""), ("Server", "Fuseki")),
    too_costly=("Query timed out",),
    time_out_status=503,
    broken_off=("## +Query cancelled",),
)
