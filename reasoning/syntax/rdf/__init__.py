"""The mapping between OWL 2 and RDF."""
