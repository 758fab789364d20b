"""The default algorithm: `pool` keeps layouts, `plan` picks jobs, and `jobs` carries them out."""

from windopt.algorithms.auto.algorithm import Auto

__all__ = ["Auto"]
