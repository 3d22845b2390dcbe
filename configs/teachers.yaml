# Positive examples alone: dllearn draws the near misses itself. Runs offline.
source: greeks.ttl
examples:
  positive: [Plato, Xenophon, Antisthenes, Aristippus]
