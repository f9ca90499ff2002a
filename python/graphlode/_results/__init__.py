"""Results, and the ways to look at and store them."""
