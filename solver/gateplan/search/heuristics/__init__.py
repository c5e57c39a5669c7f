"""Ways to build and improve plans."""
