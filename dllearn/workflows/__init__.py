"""One file a public workflow. The command line is a thin layer over these."""
