"""Getting triples: sources, the recursive extractor, and OWL DL typing."""
