"""Reading and writing RDF and ontology files."""
