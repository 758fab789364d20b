"""Comparisons of algorithms over many scenarios and seeds."""
