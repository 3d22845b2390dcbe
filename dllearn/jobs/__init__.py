"""Running jobs in other processes: on this machine's cores, or on a cluster."""
