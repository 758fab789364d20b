"""Turbine files."""
