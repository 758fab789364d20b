"""The usual set of operators for a problem."""

from __future__ import annotations

from typing import Any

from pymoo.core.repair import NoRepair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import FloatRandomSampling

from windopt.operators.crossover import SpatialCrossover
from windopt.operators.duplicates import LayoutDuplicates
from windopt.operators.local.grid_search import GridSearchMutation
from windopt.operators.local.tda import TDAMutation
from windopt.operators.mutation import LayoutMutation
from windopt.operators.repair import LayoutRepair
from windopt.operators.sampling import LayoutSampling
from windopt.problems.base import LayoutProblem


def default_operators(problem: LayoutProblem, *, local_search: bool = False) -> dict[str, Any]:
    """Return the usual operators for a problem, as keyword arguments for a pymoo genetic algorithm.

    With them, every layout that the algorithm makes is on the site, keeps the spacing and has an
    allowed number of turbines. To try an operator of your own, replace one entry. For a
    `LatticeProblem` they are pymoo's own, and a lattice may then hold too few turbines.

    Args:
        problem: A `GridProblem`, `ContinuousProblem` or `VariableProblem`.
        local_search: Whether the mutation searches for more power, which costs many evaluations
            for each offspring. It is then `GridSearchMutation` on a grid, and otherwise
            `TDAMutation`. By default it is `LayoutMutation`, which makes one random change.

    Returns:
        A dictionary of "sampling", "crossover", "mutation", "repair" and "eliminate_duplicates".

    Examples:
        >>> from pymoo.algorithms.moo.nsga2 import NSGA2
        >>> from pymoo.optimize import minimize
        >>> problem = wo.GridProblem("mosetti-a")
        >>> method = NSGA2(pop_size=10, **wo.default_operators(problem))
        >>> result = wo.Result.from_pymoo(minimize(problem, method, ("n_gen", 3), seed=1))
        >>> result.evaluations, result.knee().feasible
        (30, True)
    """
    if problem.encoding == "lattice":
        return {
            "sampling": FloatRandomSampling(),
            "crossover": SBX(),
            "mutation": PM(),
            "repair": NoRepair(),
            "eliminate_duplicates": LayoutDuplicates(problem),
        }
    search = GridSearchMutation if problem.encoding == "grid" else TDAMutation
    return {
        "sampling": LayoutSampling(),
        "crossover": SpatialCrossover(),
        "mutation": search() if local_search else LayoutMutation(),
        "repair": LayoutRepair(),
        "eliminate_duplicates": LayoutDuplicates(problem),
    }
