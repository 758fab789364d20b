"""The formulas of single wakes. `parts` says how they fit together into a wake model."""
