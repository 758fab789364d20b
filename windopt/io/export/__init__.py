"""Writes layouts and cables for other programs."""
