"""HTTP: the cache, credentials, retries, and the SPARQL protocol."""
