"""Back ends, one file each, behind the protocols in `protocol`."""
