"""What each SPARQL server does in its own way: one file a server.

A reply need not say which server sent it, so the signs of all are looked for, and a query keeps to the limits of all.
"""

from extractors.dialects.blazegraph import BLAZEGRAPH
from extractors.dialects.fuseki import FUSEKI
from extractors.dialects.neptune import NEPTUNE
from extractors.dialects.oxigraph import OXIGRAPH
from extractors.dialects.qlever import QLEVER
from extractors.dialects.rdf4j import RDF4J
from extractors.dialects.virtuoso import VIRTUOSO

#: By name.
DIALECTS = {each.name: each for each in (BLAZEGRAPH, FUSEKI, NEPTUNE, OXIGRAPH, QLEVER, RDF4J, VIRTUOSO)}
