"""The formulas of single wakes."""
