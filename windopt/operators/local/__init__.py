"""Mutations that run a local search on each offspring."""
