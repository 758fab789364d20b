"""Joins turbines, a wind and a wake into a model of a farm's power."""
