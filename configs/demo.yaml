# What do these four have in common that the others lack? Runs offline.
source: greeks.ttl
examples:
  positive: [Thales, Pythagoras, Aristarchus, Hippocrates of Chios]
  negative: [Heraclitus, Anaximenes, Epicurus, Archimedes, Archytas, Eudoxus, Plato]
