"""Tasks: their schema, and the files and flags that they are read from."""
