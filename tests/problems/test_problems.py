import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

import windopt as wo
from tests.support import KINDS, assert_feasible, small_problem


def test_objectives_are_negated_only_for_pymoo():
    problem = wo.GridProblem("mosetti-a", objectives="power,count,cost")
    F, G = problem.evaluate(problem.encode([(100, 100), (300, 100)]), return_values_of=["F", "G"])
    assert F.tolist() == pytest.approx([-2 * 518.4, 2, 2 * (2 + np.exp(-0.00174 * 4)) / 3])
    assert not G.any()


def test_each_constraint_has_its_column():
    problem = small_problem("variable", turbines=(2, 5))
    layouts = [[(0, 0), (130, 0)], [(0, 0), (1360, 0)], [(0, 0)]]
    G = problem.evaluate(np.array([problem.encode(xy) for xy in layouts]), return_values_of=["G"])
    assert G.tolist() == pytest.approx(np.diag([0.75, 1, 1]))


@pytest.mark.parametrize("encoding", KINDS)
def test_stock_operators_reach_feasible_layouts(encoding):
    if encoding == "grid":
        problem = wo.GridProblem("mosetti-b", turbines=(30, 45))
        stock = {"sampling": BinaryRandomSampling(), "crossover": TwoPointCrossover()}
        stock["mutation"] = BitflipMutation()
    else:
        problem, stock = small_problem(encoding), {}
    res = minimize(problem, NSGA2(pop_size=30, **stock), ("n_gen", 30), seed=1)
    for layout in wo.Result.from_pymoo(res).layouts:
        assert_feasible(problem.scenario, layout.xy)
        assert problem.turbines[0] <= layout.n_turbines <= problem.turbines[1]


def test_an_objective_of_your_own():
    east = wo.Objective("east_m", lambda layout: layout.xy[:, 0].mean(), maximize=True)
    result = wo.optimize(
        "mosetti-a", turbines=10, objectives=east, algorithm="ga", generations=60, seed=1
    )
    assert result.front["east_m"].tolist() == [result.best().xy[:, 0].mean()]
    assert result.front["east_m"][0] > 1800
    nan = wo.Objective("bad", lambda layout: np.nan)
    with pytest.raises(wo.InputError, match="bad gave NaN"):
        wo.optimize("mosetti-a", objectives=nan)


@pytest.mark.parametrize(
    ("name", "options", "encoding", "columns"),
    [
        ("mosetti-a", {"turbines": 30}, "grid", ["power_kw"]),
        ("iea37-16", {"turbines": (8, 12)}, "variable", ["aep_gwh", "n_turbines"]),
        ("pollini-1300", {"turbines": (20, 30)}, "grid", ["aep_gwh"]),
        ("windflo", {"turbines": 29}, "continuous", ["cost_of_energy"]),
    ],
)
def test_defaults_follow_the_count(name, options, encoding, columns):
    result = wo.optimize(name, algorithm="nsga2", population=4, generations=1, **options)
    assert result.settings["encoding"] == encoding
    assert [objective.name for objective in result.objectives] == columns


def test_counts_that_do_not_fit():
    with pytest.raises(wo.InputError, match="500 turbines do not fit iea37-16"):
        wo.ContinuousProblem("iea37-16", turbines=500)
    with pytest.raises(wo.InputError, match="holds 100"):
        wo.GridProblem("mosetti-a", turbines=101)
    with pytest.warns(UserWarning, match="holds 100"):
        assert wo.GridProblem("mosetti-a", turbines=(1, 200)).turbines == (1, 100)


def test_a_count_that_only_just_fits():
    square = wo.load_scenario("mosetti-a").replace(
        site=wo.Site.rectangle(400, 400, min_spacing_m=200)
    )
    result = wo.optimize(
        square, encoding="continuous", turbines=9, algorithm="ga", generations=2, population=4
    )
    assert_feasible(square, result.best().xy)
