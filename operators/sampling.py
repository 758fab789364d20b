"""A sampling of your own: start with turbines near the edge, where the wind is freshest."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.sampling import Sampling
from pymoo.optimize import minimize

import windopt as wo


class EdgeSampling(Sampling):
    """Returns one genome a row: shape (n_samples, n_var)."""

    def _do(
        self,
        problem: wo.GridProblem,
        n_samples: int,
        random_state: np.random.Generator,
        **kwargs: object,
    ) -> np.ndarray:
        cells = problem.candidates
        weight = np.abs(cells - cells.mean(axis=0)).max(axis=1) ** 3 + 1
        X = np.zeros((n_samples, problem.n_var), dtype=bool)
        for x in X:
            count = random_state.integers(*problem.turbines, endpoint=True)
            x[random_state.choice(len(cells), count, replace=False, p=weight / weight.sum())] = True
        return X


if __name__ == "__main__":
    problem = wo.GridProblem("mosetti-b", turbines=(20, 50))
    print("Faults:", wo.check_operator(EdgeSampling(), problem))
    operators = wo.default_operators(problem) | {"sampling": EdgeSampling()}
    res = minimize(problem, NSGA2(pop_size=20, **operators), ("n_gen", 10), seed=1)
    print(wo.Result.from_pymoo(res).front)
