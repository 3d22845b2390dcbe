"""What only `explain` and `diff` need."""
