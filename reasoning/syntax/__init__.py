"""Reading and writing OWL, one file a format."""
