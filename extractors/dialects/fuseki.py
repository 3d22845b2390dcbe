"""Apache Jena's Fuseki."""

from extractors.dialects.dialect import Dialect

FUSEKI = Dialect(broken_off=("## +Query cancelled",))
