"""What `query` is made of: running a query on a store, and its result."""
