"""The OWL 2 model.

Conventions, stated once:

- Types carry the names of the OWL 2 structural specification, and all are immutable and hashable.
- An IRI is a plain `str`. So is an individual: its IRI, or `_:label` when it is anonymous.
- Where the specification has a set, the model has a `frozenset`, so equality is structural equivalence.
  Writers sort the members; nothing may depend on the order of iteration.
- A cardinality restriction always has a filler: owl:Thing or rdfs:Literal when it is unqualified.
"""
