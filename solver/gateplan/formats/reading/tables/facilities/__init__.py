"""Facilities in tables: a list of them, and the columns that name them in a schedule or a plan."""
