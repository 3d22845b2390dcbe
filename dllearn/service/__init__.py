"""The library over HTTP, and the Navigator."""
