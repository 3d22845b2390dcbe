"""Fetching the triples around some examples."""
