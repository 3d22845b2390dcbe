"""From a candidate to a shorter or plainer one that fits the examples as well."""
