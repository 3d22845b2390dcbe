"""What is to be learned from: the examples, drawn negatives, and the fragment around them."""
