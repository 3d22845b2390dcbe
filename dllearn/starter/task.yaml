# yaml-language-server: $schema=task.schema.json
# A dllearn task. Run it with `dllearn learn` and this file's name. Paths are relative to this file.

# An RDF file, a store's folder, or the URL of a SPARQL endpoint. greeks.ttl is a small, model-written graph to try.
source: greeks.ttl

# Beside the source's own prefixes and the well-known ones: rdf, owl, dbr, dbo, wd, wdt, schema, skos, obo and more.
# prefixes: {my: "http://example.org/my/"}

examples:
  # Things that you mean: IRIs, CURIEs or names. Or the name of a file with one a line.
  positive: [Thales, Pythagoras, Aristarchus, Hippocrates of Chios]
  # Things that you do not mean. They are optional.
  negative: [Heraclitus, Anaximenes, Epicurus, Archimedes, Archytas, Eudoxus, Plato]

# inference: hierarchy         # none, hierarchy or owl

# fragment:
#   depth: 2                   # how many links from the examples are fetched
#   exclude_predicates: []     # IRIs or namespaces that are left out

# learner:
#   time_limit: 10             # seconds of search
#   noise: auto                # or the share of examples that may be wrong; 0 asks for an exact fit
#   results: 10                # how many answers are listed
#   ignore: []                 # classes and properties that no answer may name
