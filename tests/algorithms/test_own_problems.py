"""Every algorithm under a user's own limits, and `auto` on metrics that it knows nothing of."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.core.callback import Callback
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import ConvexHull
from scipy.spatial.distance import pdist, squareform

import windopt as wo
from tests import reference
from tests.support import ROOT, SITES, assert_feasible, scenario_on, small_problem
from windopt.algorithms.registry import NAMES
from windopt.engine.search.anneal import Schedule
from windopt.engine.search.farm import positions
from windopt.model.metrics.built_in import METRICS
from windopt.model.metrics.terms import as_matrix
from windopt.problems.annealer import Annealer

ON_GRID = ("topology", "browning-nsga2", "browning-spea2")
SEVERAL = ("nsga3", "moead", "sms-emoa")


def top_m(layout):
    return layout.xy[:, 1].max()


def keeping_south(kind):
    """Add the limit the pymoo way."""

    class KeepsSouth(kind):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            self.n_ieq_constr += 1

        def _evaluate(self, X, out, *args, **kwargs):
            super()._evaluate(X, out, *args, **kwargs)
            out["G"] = np.column_stack([out["G"], [self.decode(x)[:, 1].max() - 600 for x in X]])

    return KeepsSouth


@pytest.mark.parametrize("way", ["constraint", "subclass"])
@pytest.mark.parametrize("name", NAMES)
def test_no_algorithm_reports_a_layout_that_breaks_a_limit(name, way):
    kind = wo.GridProblem if name in ON_GRID else wo.ContinuousProblem
    options = {"turbines": 6, "objectives": "power,cable_length" if name in SEVERAL else "power"}
    if way == "constraint":
        problem = kind(
            scenario_on("circle"), constraints=wo.Constraint("top_m", top_m, at_most=600), **options
        )
    else:
        problem = keeping_south(kind)(scenario_on("circle"), **options)
    budget = {"generations": 250} if name == "topology" else {"evaluations": 400}
    try:
        layouts = wo.optimize(problem, algorithm=name, seed=1, **budget).layouts
    except wo.InfeasibleError as error:
        assert (name, top_m(error.layout) > 600, error.layout.feasible) == ("packing", True, False)
        return
    for layout in layouts:
        assert top_m(layout) <= 600
        assert_feasible(problem.scenario, layout.xy)


@pytest.mark.parametrize("algorithm", ["auto", "ga", "random"])
def test_a_subclass_may_replace_the_objective_and_the_rules(algorithm):
    class Eastward(wo.ContinuousProblem):
        def _evaluate(self, X, out, *args, **kwargs):
            out["F"], out["G"] = -X[:, ::2].mean(axis=1), np.zeros((len(X), 3))

    problem = Eastward("iea37-16", turbines=3)
    result = wo.optimize(problem, algorithm=algorithm, population=10, generations=5, seed=1)
    assert result.front["objective_1"][0] == pytest.approx(-result.best().xy[:, 0].mean())
    assert result.best().xy[:, 0].mean() > (1250 if algorithm == "auto" else 500)


def test_a_subclass_that_forgets_to_count_its_constraint_is_told():
    problem = keeping_south(wo.ContinuousProblem)("iea37-16")
    problem.n_ieq_constr = 3
    with pytest.raises(wo.FunctionError, match=r"KeepsSouth._evaluate.*add 1 to n_ieq_constr"):
        wo.optimize(problem, generations=1)


@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "moead"])
def test_callbacks_see_each_generation_and_can_end_the_run(algorithm):
    class Seen(Callback):
        def notify(self, search):
            self.data[search.n_gen] = len(search.opt)
            if search.n_gen == 3:
                search.termination.terminate()

    options = {"algorithm": algorithm, "population": 6, "generations": 9, "seed": 1}
    result = wo.optimize("mosetti-a", turbines=(20, 30), callback=(seen := Seen()), **options)
    assert list(seen.data) == result.history["generation"].tolist() == [1, 2, 3]


def test_the_history_of_a_front_is_its_hypervolume():
    result = wo.optimize("mosetti-b", population=2, generations=4, seed=1)
    everything = np.concatenate([snapshot["F"] for snapshot in result.snapshots])
    least_kw, most = everything.max(axis=0) + 0.1 * np.ptp(everything, axis=0)
    widths = np.diff(result.front["n_turbines"], append=most)
    volume = result.history["hypervolume"]
    assert volume.iloc[-1] == pytest.approx(widths @ (result.front["power_kw"] + least_kw))
    assert (volume.diff().dropna() > 0).all()
    ax = wo.plots.plot_convergence(result)
    assert (ax.get_ylabel(), ax.lines[0].get_ydata().tolist()) == ("Hypervolume", volume.tolist())


@given(st.integers(0, 2**32 - 1), st.sampled_from(["grid", "continuous"]))
def test_the_compiled_search_pays_what_the_terms_change_by(seed, encoding):
    problem, rng = small_problem(encoding, turbines=9), np.random.default_rng(seed)
    space, weights = problem.space, np.array([-1.0, *rng.random(2) * [1, 1e-3]])
    farm = space.farm(xy := space.packing[:9])
    rows = as_matrix(dict(zip(["power_kw", "cable_length", "hull_m2"], weights, strict=True)))
    *_, change = Annealer(space, farm, rows).run(
        np.arange(9), Schedule(100.0, 10.0, 10.0, 200), seed
    )

    def terms(xy):
        cable_m = minimum_spanning_tree(squareform(pdist(xy))).sum()
        hull_m2 = ConvexHull(xy, qhull_options="QJ").volume
        return np.array([reference.power(problem.scenario, xy).sum(), cable_m, hull_m2])

    assert change == pytest.approx(weights @ (terms(positions(farm)) - terms(xy)), abs=0.5)
    assert_feasible(problem.scenario, positions(farm))


@pytest.mark.parametrize(
    "column", [column for column, metric in METRICS.items() if metric.sensitivities]
)
def test_a_metrics_sensitivities_predict_what_a_small_move_does_to_it(column):
    costs = wo.LCOECost(foundation_cost={10: 1e6, 30: 3e6}), wo.MosettiCost(), wo.GeccoCost()
    metric, rng = METRICS[column], np.random.default_rng(1)
    site = SITES["circle"].replace(
        depth=wo.DepthGrid([-2e3, 2e3], [-2e3, 2e3], [[10, 20], [15, 30]])
    )
    noise = wo.Noise([(1500, 0), (0, 2000)], 105, limits_db=[None, 35])
    base = wo.load_scenario("iea37-16").replace(site=site, noise=noise)
    scenarios = [base.replace(cost=cost) for cost in costs]
    scenario = next(filter(metric.is_defined, scenarios))
    xy = rng.uniform(-700, 700, (8, 2))
    a, b = scenario.evaluate(xy), scenario.evaluate(xy + rng.normal(0, 0.1, xy.shape))
    slopes = metric.sensitivities(a)
    predicted = sum(slopes[name] * (getattr(b, name) - getattr(a, name)) for name in slopes)
    change = getattr(b, column) - getattr(a, column)
    assert predicted == pytest.approx(change, rel=1e-3, abs=1e-15)


def test_the_search_names_no_metric():
    names = [
        name
        for f in METRICS.values()
        for name in (f.name, f.column)
        if name not in ("count", "power_kw")
    ]
    files = [*ROOT.glob("windopt/algorithms/[ab]*/*.py"), *ROOT.glob("windopt/operators/*.py")]
    assert [(f.name, n) for f in files for n in names if f'"{n}"' in f.read_text("utf-8")] == []


def test_auto_fills_a_hollow_front():
    """One turbine, as far east and north as can be outside a disc: weights find only its ends."""
    site = wo.Site.rectangle(1000, 1000, min_spacing_m=260, exclusions=wo.Circle(900, (1000, 1000)))
    goals = [wo.Objective(f"axis{k}", lambda e, k=k: e.xy[0, k], maximize=True) for k in (0, 1)]
    scenario = wo.load_scenario("iea37-16").replace(site=site)
    result = wo.optimize(
        scenario, turbines=1, objectives=goals, population=20, generations=8, seed=1
    )
    east, north = 1000 - result.front[["axis0", "axis1"]].to_numpy().T
    assert np.median(np.hypot(east, north)) < 910
    assert np.diff(np.sort(np.degrees(np.arctan2(east, north))), prepend=0, append=90).max() < 15


@pytest.mark.parametrize(
    "area", ["area", wo.Objective("km2", lambda e: ConvexHull(e.xy).volume / 1e6)]
)
def test_auto_finds_compact_farms_as_good_as_on_a_circle_shrunk_by_hand(area):
    options = {"turbines": 10, "population": 20, "seed": 1}
    small = wo.load_scenario("iea37-16").replace(site=wo.Site.circle(600, min_spacing_m=260))
    by_hand = wo.optimize(small, generations=2, **options).best()
    limit = {getattr(area, "name", area): by_hand.area_km2}
    result = wo.optimize("iea37-16", objectives=["aep", area], generations=6, **options)
    assert result.best("aep", at_most=limit).aep_gwh > 0.98 * by_hand.aep_gwh


def test_a_seed_fixes_a_run_with_own_functions_whatever_the_workers():
    west = wo.Objective("west_m", lambda layout: layout.xy[:, 0].min())
    options = {"objectives": ["aep", west], "constraints": wo.Constraint("top_m", top_m, at_most=0)}
    one, three = (
        wo.optimize(
            "iea37-16", turbines=(5, 8), population=4, generations=3, seed=1, workers=n, **options
        )
        for n in (1, 3)
    )
    assert one.front.equals(three.front)


def test_auto_reaches_high_counts_under_a_landowners_share():
    west = wo.Constraint("west_share", lambda e: np.mean(e.xy[:, 0] < -300), at_least=0.7)
    options = {"turbines": (4, 24), "population": 10, "generations": 8, "seed": 1}
    assert wo.optimize("iea37-16", constraints=west, **options).front["n_turbines"].max() >= 22


def test_a_limit_on_the_count_narrows_the_search():
    assert (
        wo.optimize("mosetti-b", algorithm="packing", at_most={"count": 7.5}).best().n_turbines == 7
    )
    with pytest.raises(wo.InfeasibleError, match="n_turbines is 8, above its limit of 5"):
        wo.optimize(
            "mosetti-b", turbines=(8, 28), at_most={"count": 5}, generations=1, population=2
        )
