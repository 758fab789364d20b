"""Optimisation methods. Each is a pymoo algorithm, and runs through `pymoo.optimize.minimize`."""

from windopt.algorithms.auto import Auto
from windopt.algorithms.exact import exact_front

__all__ = ["Auto", "exact_front"]
