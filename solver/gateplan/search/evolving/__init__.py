"""The vectors that WMSDE evolves, and how they become plans."""
