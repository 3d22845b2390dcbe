"""The closed world of an ontology: inference, the index, and evaluation of class expressions."""
