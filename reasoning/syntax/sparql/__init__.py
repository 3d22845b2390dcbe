"""Class expressions as SPARQL that every server answers rightly."""
