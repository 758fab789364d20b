"""The default algorithm.

`archive` keeps the best layouts, `plan` and `aims` choose the next job, `jobs` carries it out,
and `sizing` fits the jobs to the budget.
"""

from windopt.algorithms.auto.algorithm import Auto

__all__ = ["Auto"]
