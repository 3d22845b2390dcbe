# Physicists against other scientists, on the public DBpedia endpoint.
source:
  url: https://dbpedia.org/sparql
  graph: http://dbpedia.org
examples:
  positive: [dbr:Albert_Einstein, dbr:Max_Planck, dbr:Niels_Bohr, dbr:Paul_Dirac]
  negative: [dbr:Charles_Darwin, dbr:Gregor_Mendel, dbr:Dmitri_Mendeleev, dbr:David_Hilbert]
fragment:
  depth: 1
