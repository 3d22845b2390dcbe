"""Description logic notation."""
