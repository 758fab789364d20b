"""The operators of Browning (2025), for NSGA-II and SPEA2 on a grid."""

from __future__ import annotations

from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.sampling import Sampling
from pymoo.core.survival import Survival

from windopt.engine.geometry.spacing import clear
from windopt.engine.search.farm import farm_power, move, positions
from windopt.model.common.checks import count_range, number, whole
from windopt.operators.legal import random_layout
from windopt.operators.pairing import require_encoding
from windopt.operators.search_budget import count_evaluations, evaluations_left
from windopt.problems.grid import GridProblem


class BrowningSampling(Sampling):
    """The sampling of Browning (2025), section 5.1: a random number of turbines in random cells.

    It needs the grid encoding.

    Args:
        turbines: The (fewest, most) turbines in a layout. The range is cut to what the problem
            allows.
    """

    def __init__(self, *, turbines: tuple[int, int] = (30, 60)) -> None:
        super().__init__()
        self.turbines = count_range(turbines)

    def _do(
        self, problem: GridProblem, n_samples: int, *, random_state: np.random.Generator, **_: Any
    ) -> np.ndarray:
        require_encoding("Browning's method", problem, ("grid",))
        fewest, most = np.clip(self.turbines, *problem.turbines)
        counts = random_state.integers(fewest, most + 1, n_samples).tolist()
        layouts = [random_layout(problem.space, n, random_state) for n in counts]
        return np.array([problem.encode(xy) for xy in layouts])


class ThresholdMutation(Mutation):
    """The mutation of Browning (2025), section 5.2, which works only on weak layouts.

    While a layout's power is not above a threshold, random turbines move to free cells. A move
    that loses power is undone. It needs the grid encoding.

    Args:
        threshold_kw: The farm's mean power in kW above which a layout is left alone. By default it
            is the mean power of the offspring, so it rises as they improve.
        tries: The most moves for each offspring. Each counts as one evaluation.
    """

    def __init__(self, *, threshold_kw: float | None = None, tries: int = 10) -> None:
        super().__init__()
        self.threshold_kw = None if threshold_kw is None else number("threshold_kw", threshold_kw)
        self.tries = whole("tries", tries)

    def _do(
        self,
        problem: GridProblem,
        X: np.ndarray,
        *,
        random_state: np.random.Generator,
        algorithm: Algorithm | None = None,
        **_: Any,
    ) -> np.ndarray:
        require_encoding(type(self).__name__, problem, ("grid",))
        farms = [problem.space.farm(problem.decode(x)) for x in X]
        spacing = problem.scenario.site.spacing
        powers_kw = [farm_power(farm) for farm in farms]
        mutants = X.copy()
        made = len(X)
        threshold_kw = float(np.mean(powers_kw)) if self.threshold_kw is None else self.threshold_kw
        tries = int(min(self.tries, evaluations_left(algorithm) / len(X)))
        for x, farm, power_kw in zip(mutants, farms, powers_kw, strict=True):
            n = int(farm.n[0])
            if power_kw > threshold_kw or n == farm.fixed:
                continue
            for c in random_state.permutation(np.flatnonzero(~x))[:tries].tolist():
                i = int(random_state.integers(farm.fixed, n))
                east, north = problem.candidates[c]
                if power_kw <= threshold_kw and clear(farm.xs, farm.ys, n, i, east, north, spacing):
                    home = (farm.xs[i], farm.ys[i], farm.cells[i])
                    made = made + 1
                    change_kw = move(farm, i, east, north, c)
                    if change_kw < 0:
                        change_kw += move(farm, i, *home)
                    power_kw += change_kw
            x[:] = problem.encode(positions(farm))
        count_evaluations(algorithm, made)
        return mutants


class DominanceCrossover(Crossover):
    """The crossover of Browning (2025), section 5.3, for the grid encoding.

    If the first parent is better in any objective, both children copy it. Otherwise every other
    gene i of one parent is swapped with gene n − i of the other, where n is the number of genes.
    In the first mating, even genes are swapped in place. The children may break the site's rules,
    so use it with `LayoutRepair`.

    Args:
        prob: The probability, from 0 to 1, that a pair of parents is crossed rather than copied.
    """

    def __init__(self, *, prob: float = 0.9) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=prob)

    def _do(
        self, problem: GridProblem, X: np.ndarray, *, algorithm: Any = None, **_: Any
    ) -> np.ndarray:
        require_encoding(type(self).__name__, problem, ("grid",))
        children = X.copy()
        even = np.arange(0, problem.n_var, 2)
        first = algorithm is None or algorithm.n_gen <= 2
        known = {} if first else {one.X.tobytes(): one.F for one in algorithm.pop}
        partner = even if first else -even % problem.n_var
        for k, (a, b) in enumerate(zip(X[0], X[1], strict=True)):
            if not first and (known[a.tobytes()] < known[b.tobytes()]).any():
                children[1, k] = a
            else:
                children[0, k, even] = b[partner]
                children[1, k, partner] = a[even]
        return children


class TighteningSurvival(Survival):
    """The survival of Browning (2025), section 6.2, which discards layouts with too few turbines.

    The least number of turbines rises with the share of the budget that is spent, from 0 to
    `fewest`. It needs the grid encoding.

    Args:
        survival: The pymoo survival that then chooses among the remaining layouts, such as
            `RankAndCrowding()`.
        fewest: The least number of turbines at the end of the run.
    """

    def __init__(self, survival: Survival, *, fewest: int = 30) -> None:
        super().__init__(filter_infeasible=False)
        self.survival = survival
        self.fewest = whole("fewest", fewest)

    def _do(
        self,
        problem: GridProblem,
        pop: Population,
        *,
        n_survive: int,
        algorithm: Any,
        **options: Any,
    ) -> Population:
        counts = pop.get("X").sum(axis=1)
        least = min(self.fewest * min(algorithm.termination.perc, 1.0), counts.max())
        return self.survival.do(
            problem, pop[counts >= least], n_survive=n_survive, algorithm=algorithm, **options
        )
