"""What a run gives, and the forms in which it is shown and saved."""
