"""The local triple store: its folder, loading it, and its SPARQL engine."""
