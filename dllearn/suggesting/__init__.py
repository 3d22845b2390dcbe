"""What only `suggest` and `enrich` need."""
