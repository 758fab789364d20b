import numpy as np
import pytest
import shapely
from pymoo.core.population import Population

import windopt as wo
from tests.support import KINDS, SITES, assert_feasible, scenario_on, small_problem
from windopt import operators


def run(operator, problem, argument, seed=1):
    return operator.do(problem, argument, random_state=np.random.default_rng(seed)).get("X")


def assert_all_feasible(problem, X):
    for x in X:
        assert_feasible(problem.scenario, problem.decode(x))
        assert problem.turbines[0] <= len(problem.decode(x)) <= problem.turbines[1]


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("encoding", KINDS)
def test_offspring_are_feasible_on_any_site(encoding, site):
    problem = small_problem(encoding, site)
    parents = run(operators.LayoutSampling(), problem, 12)
    pairs = Population.new(X=parents).reshape(6, 2)
    assert_all_feasible(problem, parents)
    assert_all_feasible(problem, run(operators.SpatialCrossover(), problem, pairs))
    for local_search in (False, True):
        mutation = wo.default_operators(problem, local_search=local_search)["mutation"]
        assert_all_feasible(problem, run(mutation, problem, Population.new(X=parents)))

    noise = np.random.default_rng(1).uniform(-0.2, 1.2, (12, problem.n_var))
    wild = problem.xl + noise * (problem.xu - problem.xl)
    wild[0], wild[1] = problem.xl, problem.xu
    assert_all_feasible(problem, run(operators.LayoutRepair(), problem, Population.new(X=wild)))
    assert (run(operators.LayoutRepair(), problem, Population.new(X=parents)) == parents).all()


@pytest.mark.parametrize("encoding", KINDS)
def test_fixed_turbines_are_kept_clear_of(encoding):
    kind, turbines = KINDS[encoding]
    problem = kind(scenario_on("circle", fixed=[(0, 0), (500, 0), (1200, 0)]), turbines=turbines)
    X = run(operators.LayoutSampling(), problem, 8)
    search = wo.default_operators(problem, local_search=True)["mutation"]
    assert_all_feasible(problem, np.concatenate([X, run(search, problem, Population.new(X=X))]))


def test_a_nearly_full_site_still_samples_feasibly():
    problem = wo.ContinuousProblem("wagner-100", turbines=115)
    assert_all_feasible(problem, run(operators.LayoutSampling(), problem, 4))


def test_crossover_keeps_a_region_of_each_parent():
    problem = wo.GridProblem("mosetti-a")
    even = np.arange(100) % 2 == 0
    pairs = Population.new(X=np.array([even, ~even] * 10)).reshape(10, 2)
    children = run(operators.SpatialCrossover(prob=1), problem, pairs)
    mixed = 0
    for child in children:
        sides = [problem.candidates[child & parent] for parent in (even, ~even)]
        if min(map(len, sides)) > 2:
            hulls = [shapely.MultiPoint(side).convex_hull for side in sides]
            assert not hulls[0].intersects(hulls[1])
            mixed += 1
    assert mixed > 10


def test_duplicates_ignore_the_order_of_turbines():
    problem = small_problem("variable")
    xy = np.array([(0.0, 0), (400, 0), (0, 400)])
    pop = Population.new(X=np.array([problem.encode(p) for p in (xy, xy[::-1], xy + 1)]))
    duplicates = operators.LayoutDuplicates(problem)
    assert len(duplicates.do(pop)) == 2
    assert len(duplicates.do(pop, pop[[1]])) == 1


def test_tda_never_loses_power_and_usually_gains():
    problem = small_problem("continuous")
    before = run(operators.LayoutSampling(), problem, 10)
    after = run(operators.TDAMutation(moves=300), problem, Population.new(X=before))
    assert (problem.evaluate(after)[0] < problem.evaluate(before)[0]).all()


def test_tda_steps_away_from_the_nearest_neighbour_unless_reversed():
    calm = scenario_on("circle", wind=wo.WindRose([0], 2, [1]))  # every move is accepted
    problem = wo.ContinuousProblem(
        calm.replace(site=wo.Site.circle(9000, min_spacing_m=260)), turbines=2
    )
    for reversal, sign in (0, 1), (1, -1):
        pop = Population.new(X=np.tile([-3000.0, 0, 3000, 0], (60, 1)))
        X = run(operators.TDAMutation(moves=1, reversal=reversal), problem, pop)
        assert np.mean(np.sign(abs(X[:, 2] - X[:, 0]) - 6000) == sign) > 0.9


def test_a_mutation_refuses_the_wrong_encoding():
    with pytest.raises(wo.InputError, match="TDAMutation needs the continuous or variable"):
        run(operators.TDAMutation(), small_problem("grid"), Population.new(X=np.zeros((1, 5))))
