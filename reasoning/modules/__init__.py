"""Parts of an ontology: locality modules, atoms, segments and partitions."""
