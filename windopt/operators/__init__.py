"""pymoo operators for layouts.

Each works on every encoding that it suits, through the problem's `decode` and `encode`, and
draws all its randomness from pymoo's `random_state`.
"""

from windopt.operators.crossover import SpatialCrossover
from windopt.operators.duplicates import LayoutDuplicates
from windopt.operators.local_search import GridSearchMutation, TDAMutation
from windopt.operators.mutation import LayoutMutation
from windopt.operators.repair import LayoutRepair
from windopt.operators.sampling import LayoutSampling

__all__ = [
    "GridSearchMutation",
    "LayoutDuplicates",
    "LayoutMutation",
    "LayoutRepair",
    "LayoutSampling",
    "SpatialCrossover",
    "TDAMutation",
]
