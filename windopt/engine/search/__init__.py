"""Local searches that move one turbine at a time."""
