"""Boarding gates, belts and the like: which may take a turn, which are held, and what a plan breaks of that."""
