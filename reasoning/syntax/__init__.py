"""Reading and writing OWL, one folder a format."""
