"""A mutation of your own: send the weakest turbine to a random free cell."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.optimize import minimize

import windopt as wo


class WeakestMutation(Mutation):
    """Gets and returns one genome a row. `decode` turns a genome into positions."""

    def _do(
        self,
        problem: wo.GridProblem,
        X: np.ndarray,
        random_state: np.random.Generator,
        **kwargs: object,
    ) -> np.ndarray:
        mutants = X.copy()  # never change the parents
        for x in mutants:
            power_kw = problem.scenario.evaluate(problem.decode(x)).turbine_power_kw
            weakest = np.flatnonzero(x)[power_kw.argmin()]
            free = np.flatnonzero(~x)
            x[weakest] = False
            x[random_state.choice(free)] = True
        return mutants


if __name__ == "__main__":
    problem = wo.GridProblem("mosetti-b", turbines=(20, 50))
    print("Faults:", wo.check_operator(WeakestMutation(), problem))
    operators = wo.default_operators(problem) | {"mutation": WeakestMutation()}
    res = minimize(problem, NSGA2(pop_size=20, **operators), ("n_gen", 10), seed=1)
    print(wo.Result.from_pymoo(res).front)
