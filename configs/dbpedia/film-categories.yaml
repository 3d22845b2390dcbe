# Wikipedia's categories read as classes, on the public DBpedia endpoint.
source:
  url: https://dbpedia.org/sparql
  graph: http://dbpedia.org
examples:
  positive: [dbr:Blade_Runner, dbr:RoboCop, dbr:The_Terminator]
  negative: [dbr:The_Godfather, dbr:Pulp_Fiction, dbr:Forrest_Gump]
fragment:
  depth: 1
  rules:
    - {predicate: dct:subject, as: rdf:type}
    - {predicate: skos:broader, as: rdfs:subClassOf}
