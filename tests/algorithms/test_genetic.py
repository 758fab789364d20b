import warnings

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.optimize import minimize

import windopt as wo
from tests.support import KINDS, assert_feasible, scenario_on, small_problem


@pytest.mark.parametrize("encoding", KINDS)
@pytest.mark.parametrize("name", ["auto", "nsga2", "spea2", "ga"])
def test_a_seed_fixes_the_result_whatever_the_workers(name, encoding):
    def run(seed, workers):
        return wo.optimize(
            scenario_on("holes"),
            turbines=KINDS[encoding][1],
            objectives="power" if name == "ga" else "power,count",
            encoding=encoding,
            algorithm=name,
            population=8,
            generations=4,
            seed=seed,
            workers=workers,
        )

    one, three = run(0, 1), run(0, 3)
    assert one.front.equals(three.front)
    assert one.evaluations == three.evaluations
    assert not one.front.equals(run(1, 1).front)
    for layout in one.layouts:
        assert_feasible(one.scenario, layout.xy)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("encoding", KINDS)
@pytest.mark.parametrize("kind", [NSGA2, SPEA2, GA])
def test_plain_pymoo_improves_on_its_first_generation(kind, encoding):
    problem = small_problem(encoding, objectives="power" if kind is GA else "power,efficiency")
    algorithm = kind(pop_size=12, **wo.default_operators(problem))
    first, last = (minimize(problem, algorithm, ("n_gen", n), seed=1) for n in (1, 15))
    best = [wo.Result.from_pymoo(res).best("power").power_kw for res in (first, last)]
    assert best[1] > best[0]
    assert best[1] == pytest.approx(-np.atleast_2d(last.F)[:, 0].min())


def test_spea2_copes_with_a_constant_objective_and_leaves_warnings_on():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        before = list(warnings.filters)
        result = wo.optimize(
            "mosetti-a", turbines=9, objectives="power,count", algorithm="spea2", generations=3
        )
        assert warnings.filters == before
    assert len(result) == 1


def test_moves_count_as_evaluations_under_plain_minimize():
    problem = small_problem("continuous")
    algorithm = GA(pop_size=10, **wo.default_operators(problem, local_search=True))
    res = minimize(problem, algorithm, ("n_eval", 15_000), seed=1)
    assert 15_000 <= res.algorithm.evaluator.n_eval < 15_100
    assert res.algorithm.n_gen < 6
