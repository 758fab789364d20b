import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.optimize import minimize

import windopt as wo
from tests.support import ROOT, assert_feasible, scenario_on
from windopt import algorithms, operators
from windopt.algorithms.published.densities import INTERPOLATIONS, Densities
from windopt.algorithms.registry import NAMES
from windopt.engine.geometry.particles import fly

REAL = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=15)


@pytest.mark.parametrize(
    "scenario",
    [scenario_on("holes"), scenario_on("islands"), REAL],
    ids=["holes", "islands", "real"],
)
@pytest.mark.parametrize("name", NAMES)
def test_every_method_is_feasible_repeatable_and_keeps_its_budget(name, scenario):
    options = {"turbines": 8, "objectives": "power", "algorithm": name, "seed": 0}
    options |= {"objectives": "power,area"} if name in ("nsga3", "moead", "sms-emoa") else {}
    options |= {"evaluations": 24} if name == "topology" else {"evaluations": 200}
    first, second = (wo.optimize(scenario, workers=workers, **options) for workers in (1, 2))
    assert first.best().n_turbines == 8
    assert_feasible(scenario, first.best().xy)
    assert np.array_equal(first.best().xy, second.best().xy)
    assert first.evaluations <= 1.15 * options["evaluations"]


@pytest.mark.parametrize(
    "name", ["Auto", "TDA", "EPS", "Particles", "CMAES", "OpenWind", "RandomSearch", "GridGA"]
)
def test_plain_minimize_improves_on_the_first_generation(name):
    problem = wo.ContinuousProblem(scenario_on("concave-utm"), turbines=14)
    first, last = (
        minimize(problem, getattr(algorithms, name)(), budget, seed=1)
        for budget in (("n_eval", 1), ("n_eval", 600))
    )
    assert last.F[0] < first.F[0]
    assert wo.Result.from_pymoo(last).best().aep_gwh == pytest.approx(-last.F[0])


@pytest.mark.parametrize(
    ("name", "message"), [("tda", "needs the continuous"), ("particles", "one objective")]
)
def test_an_unsuitable_method_says_why(name, message):
    with pytest.raises(wo.InputError, match=message):
        wo.optimize("mosetti-b", algorithm=name)


@pytest.mark.parametrize(
    ("n", "initial", "after_10k"), [(30, 2.015e5, 2.123e5), (100, 5.535e5, 6.015e5)]
)
def test_tda_meets_wagners_table(n, initial, after_10k):
    history = wo.optimize(f"wagner-{n}", algorithm="tda", evaluations=10_000, seed=1).history
    assert 15 * history["power_kw"].iloc[0] == pytest.approx(initial, rel=3e-4)
    assert 15 * history["power_kw"].iloc[-1] > 0.995 * after_10k
    assert history["evaluations"].iloc[-1] == 10_000


def test_tdas_stall_rule_ends_a_run():
    assert (
        wo.optimize("wagner-10", algorithm=algorithms.TDA(stall=100), seed=1).evaluations < 50_000
    )


@pytest.mark.parametrize(("count", "power_kw"), [(26, 12_806.2), (30, 14_507.8)])
def test_the_grid_pattern_search_finds_du_ponts_layouts(count, power_kw):
    result = wo.optimize(
        "dupont-a", algorithm=algorithms.EPS(runs=3), encoding="grid", turbines=count, seed=1
    )
    assert result.best().power_kw == pytest.approx(power_kw, abs=0.05)


def test_a_collision_keeps_momentum_and_loses_energy():
    region = wo.Site.rectangle(2000, 2000, min_spacing_m=100).region
    xs, ys, velocity = (
        np.array([900.0, 1005, 1995]),
        np.full(3, 500.0),
        np.array([[10.0, 0], [0, 0], [10, 3]]),
    )
    fly(region, xs, ys, 0, velocity, np.ones(3), 0.5)
    assert velocity == pytest.approx(np.array([[2.5, 0], [7.5, 0], [-5, 3]]))


@pytest.mark.parametrize("name", INTERPOLATIONS)
def test_density_gradients_match_finite_differences(name):
    model, rng = Densities(wo.GridProblem("pollini-1300")), np.random.default_rng(0)
    density = rng.uniform(0.1, 0.9, 124)
    penalised, slope = INTERPOLATIONS[name](density, 2.0)
    gradient = model.power(penalised)[1] * slope
    for step in 1e-6 * np.eye(124)[::9]:
        up, down = (
            model.power(INTERPOLATIONS[name](density + s, 2.0)[0])[0] for s in (step, -step)
        )
        assert gradient @ step == pytest.approx((up - down) / 2, abs=1e-10 * abs(gradient).max())


def test_crisp_densities_have_the_layouts_power():
    problem = wo.GridProblem("pollini-1300")
    on = np.arange(124) % 3 == 0
    exact = problem.scenario.evaluate(problem.decode(on)).power_kw
    assert Densities(problem).power(on * 1.0)[0] == pytest.approx(exact, rel=1e-5)


def test_mma_is_within_a_percent_of_pollini_and_a_sweep_gives_a_front():
    assert wo.optimize("pollini-1300", algorithm="topology", seed=1).best().aep_gwh > 0.99 * 580.638
    one_count = wo.optimize("iea37-16", algorithm="topology", seed=1).history["aep_gwh"]
    assert one_count.iloc[-1] > 1.01 * one_count.iloc[0]
    front = wo.optimize(
        "mosetti-b", algorithm=algorithms.Topology(solver="sqp"), turbines=(20, 23), seed=1
    ).front
    assert front["n_turbines"].tolist() == [20, 21, 22, 23]


def test_brownings_operators():
    problem = wo.GridProblem("mosetti-a")
    pop = operators.BrowningSampling().do(problem, 40, seed=1)
    X = pop.get("X")
    assert 30 <= X.sum(axis=1).min() < X.sum(axis=1).max() <= 60
    before = problem.evaluate(X)[0]
    mutants = (
        operators.ThresholdMutation(threshold_kw=16_000)
        .do(problem, Population.new(X=X), seed=1)
        .get("X")
    )
    gain = before - problem.evaluate(mutants)[0]
    assert not gain[before[:, 0] < -16_001].any()
    assert (gain[:, 0].min() > -0.1, gain[:, 0].max() > 0, gain[:, 1].any()) == (True, True, False)
    a, b = operators.DominanceCrossover(prob=1).do(problem, pop[:2].reshape(1, 2), seed=1).get("X")
    assert (
        (a[::2] == X[1, ::2]).all()
        and (a[1::2] == X[0, 1::2]).all()
        and (b[::2] == X[0, ::2]).all()
    )
