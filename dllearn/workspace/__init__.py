"""A task made ready: its sources open, its names resolved, its warnings gathered."""
