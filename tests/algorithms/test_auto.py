import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

import windopt as wo
from tests import reference
from tests.support import ROOT, SITES, assert_feasible, scenario_on, small_problem
from windopt import operators
from windopt.engine.search.farm import new_farm
from windopt.engine.search.gradient import power_gradient


def test_the_gradient_matches_finite_differences_of_plain_numpy():
    scenario, rng = scenario_on("circle", fixed=[(0, 1200)]), np.random.default_rng(3)
    xy, gradient = rng.uniform(-1000, 1000, (12, 2)), np.empty(26)
    power_kw = power_gradient(new_farm(scenario.model.surrogate, scenario.fixed, xy), gradient)
    assert power_kw == pytest.approx(reference.power(scenario, xy).sum(), rel=1e-5)
    steps = 1e-3 * np.eye(24).reshape(24, 12, 2)
    slopes = [
        (reference.power(scenario, xy + s) - reference.power(scenario, xy - s)).sum() / 2e-3
        for s in steps
    ]
    assert gradient[2:] == pytest.approx(slopes, abs=0.01)


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize(
    "mutation",
    [
        operators.AnnealMutation(moves=1500),
        operators.GradientMutation(),
        operators.ReinsertMutation(moves=600),
    ],
    ids=lambda m: m.name,
)
def test_each_ingredient_works_in_a_users_own_nsga2(mutation, site):
    problem = small_problem("variable", site, turbines=(9, 12))
    ingredients = {
        "sampling": operators.LatticeSampling(tries=10),
        "mutation": mutation,
        "repair": None,
    }
    algorithm = NSGA2(pop_size=4, **wo.default_operators(problem) | ingredients)
    first, last = (minimize(problem, algorithm, ("n_gen", n), seed=1) for n in (1, 3))
    assert last.F[:, 0].min() < first.F[:, 0].min()
    for x in last.algorithm.off.get("X"):
        assert_feasible(problem.scenario, problem.decode(x))


def test_it_beats_the_winner_of_the_iea37_case_study():
    assert wo.optimize("iea37-36", generations=2, seed=1).best().aep_gwh > 863.676


def test_it_pays_for_cable():
    scenario = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=15)
    cheap, strong = (
        wo.optimize(
            scenario, turbines=10, objectives=name, generations=4, population=10, seed=1
        ).best()
        for name in ("lcoe", "aep")
    )
    assert cheap.cable_length < strong.cable_length
    assert cheap.lcoe < strong.lcoe


def test_it_climbs_an_objective_that_it_knows_nothing_of():
    east = wo.Objective("east_m", lambda layout: layout.xy[:, 0].mean(), maximize=True)
    result = wo.optimize(
        "mosetti-a", turbines=5, objectives=east, generations=3, population=10, seed=1
    )
    assert result.front["east_m"][0] >= 1800


def test_a_calm_site_with_one_turbine():
    calm = scenario_on("circle", wind=wo.WindRose([0], 1, [1]))
    for encoding in "grid", "continuous":
        assert (
            wo.optimize(calm, turbines=1, encoding=encoding, generations=3, population=2)
            .best()
            .power_kw
            == 0
        )
