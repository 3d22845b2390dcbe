"""Changing an answer by hand: what each condition can become, and what else the matches have."""
