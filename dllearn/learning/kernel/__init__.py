"""Evaluating many expressions at once, as arrays."""
