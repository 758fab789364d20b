"""pymoo's other algorithms, and its other ways to run them."""

import numpy as np
import pytest
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.evaluator import Evaluator
from pymoo.optimize import minimize
from pymoo.problems.static import StaticProblem
from pymoo.util.archive import MultiObjectiveArchive
from pymoo.util.ref_dirs import get_reference_directions

import windopt as wo
from tests.support import KINDS, assert_feasible, small_problem

DIRECTIONS = get_reference_directions("das-dennis", 2, n_partitions=11)
SOUTH = wo.Constraint("mean_y_m", lambda layout: layout.xy[:, 1].mean(), at_most=-100)


def stock_moead(problem):
    operators = wo.default_operators(problem)
    del operators["eliminate_duplicates"]
    return MOEAD(DIRECTIONS, **operators)


def rvea(problem):
    return RVEA(DIRECTIONS, **wo.default_operators(problem))


def assert_improves(result, column):
    assert result.history[column].iloc[-1] > result.history[column].iloc[0]
    for layout in result.layouts:
        assert_feasible(result.scenario, layout.xy)
        assert layout.xy[:, 1].mean() <= -100


@pytest.mark.parametrize("encoding", KINDS)
@pytest.mark.parametrize("algorithm", ["nsga3", "moead", "sms-emoa", stock_moead, rvea])
def test_methods_for_several_objectives(algorithm, encoding):
    problem = small_problem(encoding, objectives="power,cable_length", constraints=SOUTH)
    options = {"population": 12} if isinstance(algorithm, str) else {}
    assert_improves(
        wo.optimize(problem, algorithm=algorithm, generations=12, seed=1, **options), "hypervolume"
    )


@pytest.mark.parametrize("name", ["nsga3", "moead", "sms-emoa"])
def test_three_objectives_repeat_and_resume(name, tmp_path):
    def stop(algorithm):
        if algorithm.n_gen == 3:
            raise KeyboardInterrupt

    problem = small_problem("variable", objectives="power,count,area", constraints=SOUTH)
    options = {"algorithm": name, "population": 10, "generations": 4, "seed": 1}
    wo.optimize(problem, callback=stop, out=tmp_path, **options)
    assert wo.resume(tmp_path).front.equals(wo.optimize(problem, **options).front)


@pytest.mark.parametrize("budget", [{"evaluations": 120}, {"seconds": 0.3}])
def test_rvea_takes_any_budget(budget):
    result = wo.optimize("mosetti-a", algorithm=rvea, seed=1, **budget)
    assert result.settings["budget"] == budget
    assert result.evaluations == budget.get("evaluations", result.evaluations) >= 12


@pytest.mark.parametrize("encoding", ["continuous", "variable"])
@pytest.mark.parametrize("kind", [DE, PSO])
def test_methods_for_real_numbers(kind, encoding):
    problem = small_problem(encoding, objectives="power", constraints=SOUTH)
    operators = {"sampling": wo.operators.LayoutSampling(), "repair": wo.operators.LayoutRepair()}
    algorithm = kind(pop_size=12, **operators)
    assert_improves(wo.optimize(problem, algorithm=algorithm, generations=15, seed=1), "power_kw")


@pytest.mark.parametrize(
    ("algorithm", "objectives", "message"),
    [
        (DE(), "power", "DE .* cannot search a grid"),
        (PSO(), "power", "PSO .* cannot search a grid"),
        ("moead", "power", "moead needs two or three objectives"),
        ("sms-emoa", "power", "sms-emoa needs two or three objectives"),
        (NSGA3(DIRECTIONS), "power,count,area", "are for 2 objectives, but the problem has 3"),
        (lambda problem: None, "power", "must return a pymoo algorithm"),
    ],
)
def test_a_pairing_that_cannot_work_gets_a_sentence(algorithm, objectives, message):
    with pytest.raises(wo.InputError, match=message):
        wo.optimize("mosetti-a", objectives=objectives, algorithm=algorithm)


def test_under_plain_minimize():
    problem = small_problem("grid", objectives="power,count")
    algorithm = wo.algorithms.ConstrainedMOEAD(DIRECTIONS, **wo.default_operators(problem))
    assert len(wo.Result.from_pymoo(minimize(problem, algorithm, ("n_gen", 5), seed=1))) > 4
    with pytest.raises(wo.InputError, match="cannot search a grid"):
        minimize(
            small_problem("grid", objectives="power"), DE(sampling=wo.operators.LayoutSampling())
        )


def test_ask_and_tell_is_judged_by_the_problem_whatever_it_was_told():
    problem = small_problem("variable", objectives="power,count", constraints=SOUTH)
    algorithm = NSGA2(pop_size=12, **wo.default_operators(problem)).setup(problem, seed=1)
    with pytest.raises(wo.InputError, match="no layouts yet"):
        wo.Result.from_pymoo(algorithm)
    for _ in range(3):
        asked = algorithm.ask()
        F, G = problem.evaluate(asked.get("X"))
        Evaluator().eval(StaticProblem(problem, F=F, G=0 * G), asked)
        algorithm.tell(infills=asked)
    result = wo.Result.from_pymoo(algorithm)
    assert result.front.equals(wo.Result.from_pymoo(algorithm.result()).front)
    assert all(layout.xy[:, 1].mean() <= -100 for layout in result.layouts)


def test_an_archive_adds_the_layouts_that_the_population_lost():
    problem = wo.GridProblem("mosetti-a")
    algorithm = NSGA2(pop_size=6, archive=MultiObjectiveArchive(), **wo.default_operators(problem))
    res = minimize(problem, algorithm, ("n_gen", 10), seed=1)
    counts = wo.Result.from_pymoo(res).front["n_turbines"]
    assert counts.tolist() == np.unique(res.archive.get("F")[:, 1]).tolist()
    assert len(counts) > 6
