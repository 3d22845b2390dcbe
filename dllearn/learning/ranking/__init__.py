"""Which candidate is best. Every tuned number of the rankings is in weights.py."""
