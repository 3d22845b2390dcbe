"""Consequence-based classification for OWL 2 EL. What it derives from any other axiom is sound, but may not be all."""
