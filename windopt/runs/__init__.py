"""Running an optimisation, and what it leaves behind."""
