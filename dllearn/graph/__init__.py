"""Questions to the whole source, put in the same way whatever its kind."""
