"""pymoo operators for layouts.

Each works on every encoding that it suits, through the problem's `decode` and `encode`, and
draws all its randomness from pymoo's `random_state`.
"""

from windopt.operators.anneal import AnnealMutation
from windopt.operators.browning import (
    BrowningSampling,
    DominanceCrossover,
    ThresholdMutation,
    TighteningSurvival,
)
from windopt.operators.crossover import SpatialCrossover
from windopt.operators.duplicates import LayoutDuplicates
from windopt.operators.gradient import GradientMutation
from windopt.operators.grid_search import GridSearchMutation
from windopt.operators.lattice import LatticeSampling
from windopt.operators.local_search import LocalSearch
from windopt.operators.mutation import LayoutMutation, mutate
from windopt.operators.reinsert import ReinsertMutation
from windopt.operators.repair import LayoutRepair
from windopt.operators.sampling import LayoutSampling
from windopt.operators.search_budget import SearchBudget
from windopt.operators.survival import ScaledSPEA2Survival
from windopt.operators.tda import TDAMutation

__all__ = [
    "AnnealMutation",
    "BrowningSampling",
    "DominanceCrossover",
    "GradientMutation",
    "GridSearchMutation",
    "LatticeSampling",
    "LayoutDuplicates",
    "LayoutMutation",
    "LayoutRepair",
    "LayoutSampling",
    "LocalSearch",
    "ReinsertMutation",
    "ScaledSPEA2Survival",
    "SearchBudget",
    "SpatialCrossover",
    "TDAMutation",
    "ThresholdMutation",
    "TighteningSurvival",
    "mutate",
]
