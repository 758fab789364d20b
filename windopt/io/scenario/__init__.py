"""Scenario files, and scenarios as stored data."""
