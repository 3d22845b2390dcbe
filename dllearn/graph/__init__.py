"""Questions to the whole source. Nothing else in dllearn knows what kind of source it has, or writes a query."""
