# English punk bands against other punk bands and other English bands, on the public DBpedia endpoint.
source:
  url: https://dbpedia.org/sparql
  graph: http://dbpedia.org
examples:
  positive: [dbr:The_Clash, dbr:Sex_Pistols, dbr:Buzzcocks, dbr:The_Jam, dbr:Sham_69]
  negative: [dbr:Ramones, dbr:Dead_Kennedys, dbr:Green_Day, dbr:Pink_Floyd, dbr:Led_Zeppelin, dbr:Coldplay]
learner:
  start_class: dbo:Band
