# Positive examples alone. Runs offline.
source: greeks.ttl
examples:
  positive: [Plato, Xenophon, Antisthenes, Aristippus]
