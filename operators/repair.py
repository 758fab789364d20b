"""A repair of your own: drop the turbines that break a rule."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.repair import Repair
from pymoo.optimize import minimize

import windopt as wo


class DroppingRepair(Repair):
    """pymoo may give a repair no random_state, so this one needs none."""

    def _do(self, problem: wo.VariableProblem, X: np.ndarray, **kwargs: object) -> np.ndarray:
        site = problem.scenario.site
        repaired = []
        for x in X:
            xy = problem.decode(x)
            kept = []
            for spot in xy[site.contains(xy)]:
                if not any(site.too_close(spot - other) for other in kept):
                    kept.append(spot)
            repaired.append(problem.encode(kept or [(0, 0)]))
        return np.array(repaired)


if __name__ == "__main__":
    problem = wo.VariableProblem("iea37-16", turbines=(1, 30))
    print("Faults:", wo.check_operator(DroppingRepair(), problem))
    operators = wo.default_operators(problem) | {"repair": DroppingRepair()}
    res = minimize(problem, NSGA2(pop_size=20, **operators), ("n_gen", 10), seed=1)
    print(wo.Result.from_pymoo(res).front)
