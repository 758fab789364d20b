"""A scenario in words."""
