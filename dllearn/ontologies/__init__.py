"""What the ontology workflows are made of: a loaded ontology, its names, and the writing of its parts."""
