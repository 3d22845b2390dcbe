# Pythagoreans against other Greek philosophers, on the public DBpedia endpoint.
source:
  url: https://dbpedia.org/sparql
  graph: http://dbpedia.org
examples:
  positive: [dbr:Pythagoras, dbr:Philolaus, dbr:Archytas]
  negative: [dbr:Socrates, dbr:Plato, dbr:Zeno_of_Elea, dbr:Heraclitus, dbr:Democritus]
fragment:
  depth: 1
