"""The usual set of operators for a problem."""

from typing import Any

from windopt.operators.crossover import SpatialCrossover
from windopt.operators.duplicates import LayoutDuplicates
from windopt.operators.grid_search import GridSearchMutation
from windopt.operators.mutation import LayoutMutation
from windopt.operators.repair import LayoutRepair
from windopt.operators.sampling import LayoutSampling
from windopt.operators.tda import TDAMutation
from windopt.problems.base import LayoutProblem


def default_operators(problem: LayoutProblem, *, local_search: bool = False) -> dict[str, Any]:
    """Return keyword arguments for any pymoo genetic algorithm.

    With `local_search`, the blind mutation gives way to the encoding's local search.
    """
    search = GridSearchMutation if problem.encoding == "grid" else TDAMutation
    return {
        "sampling": LayoutSampling(),
        "crossover": SpatialCrossover(),
        "mutation": search() if local_search else LayoutMutation(),
        "repair": LayoutRepair(),
        "eliminate_duplicates": LayoutDuplicates(problem),
    }
