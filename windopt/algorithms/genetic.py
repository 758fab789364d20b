"""pymoo's genetic algorithms, set up with windopt's operators."""

import math
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.operators.selection.tournament import TournamentSelection
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.ref_dirs import get_reference_directions

from windopt.algorithms.moead import ConstrainedMOEAD
from windopt.engine.runtime.jit import Floats, Ints
from windopt.operators import browning
from windopt.operators.defaults import default_operators
from windopt.operators.pairing import require_one_objective, require_several_objectives
from windopt.operators.survival import ScaledSPEA2Survival
from windopt.problems.base import LayoutProblem


def nsga2(problem: LayoutProblem, population: int = 100) -> NSGA2:
    """Return NSGA-II (Deb et al. 2002)."""
    return NSGA2(pop_size=population, **default_operators(problem))


def spea2(problem: LayoutProblem, population: int = 100) -> SPEA2:
    """Return SPEA2 (Zitzler, Laumanns and Thiele 2001)."""
    return SPEA2(pop_size=population, survival=ScaledSPEA2Survival(), **default_operators(problem))


def nsga3(problem: LayoutProblem, population: int = 100) -> NSGA3:
    """Return NSGA-III (Deb and Jain 2014)."""
    directions = _directions("nsga3", problem, population)
    options = default_operators(problem) | {"selection": TournamentSelection(_less_violation)}
    return NSGA3(directions, pop_size=max(population, len(directions)), **options)


def moead(problem: LayoutProblem, population: int = 100) -> ConstrainedMOEAD:
    """Return MOEA/D (Zhang and Li 2007), with one layout for each of its weights."""
    directions = _directions("moead", problem, population)
    return ConstrainedMOEAD(directions, **default_operators(problem))


def sms_emoa(problem: LayoutProblem, population: int = 100) -> SMSEMOA:
    """Return SMS-EMOA (Beume, Naujoks and Emmerich 2007)."""
    require_several_objectives("sms-emoa", problem)
    return SMSEMOA(pop_size=population, **default_operators(problem))


def _directions(name: str, problem: LayoutProblem, population: int) -> Floats:
    """Return Das and Dennis's evenly spread weights, as many as the population has room for."""
    require_several_objectives(name, problem)
    parts = 1
    while math.comb(parts + problem.n_obj, problem.n_obj - 1) <= population:
        parts += 1
    return get_reference_directions("das-dennis", problem.n_obj, n_partitions=parts)


def _less_violation(pop: Population, pairs: Ints, **_: Any) -> Ints:
    """Be NSGA-III's tournament. pymoo's own breaks ties without the seed."""
    violation = pop.get("CV")[pairs, 0]
    return np.take_along_axis(pairs, violation.argmin(axis=1)[:, None], axis=1)


def ga(problem: LayoutProblem, population: int = 100) -> GA:
    """Return an elitist genetic algorithm, for one objective."""
    require_one_objective("ga", problem)
    return GA(pop_size=population, **default_operators(problem))


def _with_browning(kind: type, problem: LayoutProblem, population: int, survival: Survival) -> Any:
    operators = default_operators(problem) | {
        "sampling": browning.BrowningSampling(),
        "crossover": browning.DominanceCrossover(),
        "mutation": browning.ThresholdMutation(),
        "survival": browning.TighteningSurvival(survival),
    }
    algorithm = kind(pop_size=population, **operators)
    algorithm.mating.n_max_iterations = 2  # her crossover makes many copies; do not chase new ones
    return algorithm


def browning_nsga2(problem: LayoutProblem, population: int = 200) -> NSGA2:
    """Return NSGA-II with Browning's operators."""
    return _with_browning(NSGA2, problem, population, RankAndCrowding())


def browning_spea2(problem: LayoutProblem, population: int = 200) -> SPEA2:
    """Return SPEA2 with Browning's operators."""
    return _with_browning(SPEA2, problem, population, ScaledSPEA2Survival())
