"""The stages of the solver, one in each file. loop.py has their order."""
