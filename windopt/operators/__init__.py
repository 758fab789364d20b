"""The parts from which to build a pymoo genetic algorithm for layouts.

pymoo keeps each layout as a genome, a flat array. A sampling makes the first genomes, a crossover
mixes two parents, a mutation changes one offspring, and a repair fixes it. The operators here
work on the turbines' positions, through the problem's `decode` and `encode`, so each serves every
encoding that it suits. A seed fixes all that they do.

- `LayoutSampling`, `SpatialCrossover`, `LayoutMutation`, `LayoutRepair` and `LayoutDuplicates` are
  the usual five, which `default_operators` returns together.
- `LatticeSampling` starts a run from good regular layouts.
- `TDAMutation`, `AnnealMutation`, `GradientMutation`, `ReinsertMutation` and, on a grid,
  `GridSearchMutation` are local searches: they try many moves to raise each offspring's power.
- `LocalSearch`, `SearchBudget` and `mutate` help you to write your own. Test it with
  `check_operator`.
- `BrowningSampling`, `ThresholdMutation`, `DominanceCrossover` and `TighteningSurvival` are the
  operators of Browning (2025).
- `ScaledSPEA2Survival` is a corrected survival for pymoo's SPEA2.

A layout is legal if its turbines are on the site, far enough apart and of an allowed number. That
is all that operators see to. Limits, such as one on the cable's length, are left to the algorithm.

Examples:
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> problem = wo.GridProblem("mosetti-a")
    >>> chosen = wo.default_operators(problem) | {"sampling": wo.operators.LatticeSampling(tries=5)}
    >>> method = NSGA2(pop_size=10, **chosen)
    >>> result = wo.optimize(problem, algorithm=method, generations=2, seed=1, progress=False)
    >>> all(layout.feasible for layout in result.layouts)
    True
"""

from windopt.operators.browning import (
    BrowningSampling,
    DominanceCrossover,
    ThresholdMutation,
    TighteningSurvival,
)
from windopt.operators.crossover import SpatialCrossover
from windopt.operators.duplicates import LayoutDuplicates
from windopt.operators.lattice import LatticeSampling
from windopt.operators.local.anneal import AnnealMutation
from windopt.operators.local.base import LocalSearch
from windopt.operators.local.gradient import GradientMutation
from windopt.operators.local.grid_search import GridSearchMutation
from windopt.operators.local.reinsert import ReinsertMutation
from windopt.operators.local.tda import TDAMutation
from windopt.operators.mutation import LayoutMutation, mutate
from windopt.operators.repair import LayoutRepair
from windopt.operators.sampling import LayoutSampling
from windopt.operators.search_budget import SearchBudget
from windopt.operators.survival import ScaledSPEA2Survival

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
