"""From triples to an OWL 2 DL ontology."""
