"""A crossover of your own: keep what the parents agree on, and draw the rest from either."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.optimize import minimize

import windopt as wo


class ConsensusCrossover(Crossover):
    """Gets X of shape (parents, matings, n_var), and returns (children, matings, n_var)."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=1)

    def _do(
        self,
        problem: wo.GridProblem,
        X: np.ndarray,
        random_state: np.random.Generator,
        **kwargs: object,
    ) -> np.ndarray:
        children = X[0] & X[1]
        for child, a, b in zip(children, X[0], X[1], strict=True):
            missing = (a.sum() + b.sum()) // 2 - child.sum()
            child[random_state.choice(np.flatnonzero(a ^ b), missing, replace=False)] = True
        return children[None]


if __name__ == "__main__":
    problem = wo.GridProblem("mosetti-b", turbines=(20, 50))
    print("Faults:", wo.check_operator(ConsensusCrossover(), problem))
    operators = wo.default_operators(problem) | {"crossover": ConsensusCrossover()}
    res = minimize(problem, NSGA2(pop_size=20, **operators), ("n_gen", 10), seed=1)
    print(wo.Result.from_pymoo(res).front)
