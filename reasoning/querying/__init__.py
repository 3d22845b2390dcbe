"""Conjunctive SPARQL with inference over two-column tables, after Stoffel, Taylor and Hendler's Parka."""
