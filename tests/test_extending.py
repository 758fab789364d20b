"""The public ways to extend windopt."""

from dataclasses import dataclass

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.ga import GA

import windopt as wo
from tests.support import ROOT

SITE = wo.load_scenario(ROOT / "problems/template").replace(direction_step_deg=45)
QUICK = {"turbines": 5, "generations": 1, "population": 2, "seed": 1}


@dataclass(frozen=True)
class WideWake(wo.FormulaWake):
    key = "wide"
    growth: float = 0.1

    def shape(self, turbine, ct):
        radius_m = turbine.diameter_m / 2 * self.expansion(ct)
        return wo.WakeShape.top_hat(ct, turbine.diameter_m, radius_m, self.growth)


def wide(x, y, ct, diameter_m):
    root = np.sqrt(1 - np.minimum(ct, 0.899))
    radius_m = diameter_m / 2 * np.sqrt((1 + root) / (2 * root))
    return (abs(y) < radius_m + 0.1 * x) * (1 - np.sqrt(1 - ct)) / (1 + 0.1 * x / radius_m) ** 2


def test_a_wake_in_one_class_equals_its_formula_and_can_be_named_in_a_file(tmp_path):
    xy = np.random.default_rng(1).uniform(0, 1500, (15, 2))
    ours, plain = (SITE.replace(wake=w).evaluate(xy) for w in (WideWake(), wo.CustomWake(wide)))
    assert ours.turbine_power_kw == pytest.approx(plain.turbine_power_kw, rel=1e-9)
    (tmp_path / "s.yaml").write_text(
        f"turbine: v80\nwind: {ROOT / 'problems/template/wind.csv'}\n"
        "wake: {model: wide, growth: 0.2}\n"
        "site: {boundary: {circle: {radius: 900}}, min_spacing: 3D}\n"
    )
    assert wo.load_scenario(tmp_path / "s.yaml").wake == WideWake(0.2)


def test_a_shape_that_the_engine_would_get_wrong_is_refused():
    class Odd(wo.FormulaWake):
        def shape(self, turbine, ct):
            return wo.WakeShape.overlap(ct, turbine.diameter_m, 0.1 * ct)

    with pytest.raises(wo.InputError, match=r"Odd follows Ct.*CustomWake"):
        SITE.replace(wake=Odd())


@pytest.mark.parametrize("scenario", [SITE, wo.load_scenario("iea37-16")], ids=["solved", "pairs"])
def test_a_shape_of_an_unknown_kind_is_refused(scenario):
    class Novel(wo.FormulaWake):
        def shape(self, turbine, ct):
            return wo.WakeShape.overlap(ct, turbine.diameter_m, 0.1)._replace(kind=7)

    with pytest.raises(wo.InputError, match="Novel is of no kind that windopt knows"):
        scenario.replace(wake=Novel())


def test_subclasses_of_a_scenarios_parts_can_be_saved(tmp_path):
    class Tuned(wo.JensenWake):
        pass

    class Taxed(wo.LCOECost):
        def price(self, turbine, layout):
            return tuple(1.2 * value for value in super().price(turbine, layout))

    class Ground(wo.Site):
        pass

    ground = Ground(SITE.site.boundary, min_spacing_m=320)
    scenario = SITE.replace(wake=Tuned(k=0.05), cost=Taxed(), site=ground)
    saved = wo.optimize(scenario, at_most={"lcoe": 1000}, out=tmp_path, **QUICK)
    opened = wo.load_result(tmp_path)
    assert opened.front.equals(saved.front)
    assert np.array_equal(opened.best("lcoe").xy, saved.best("lcoe").xy)
    with pytest.raises(wo.InputError, match=r"Tuned \(k = 0.05.*put it back"):
        opened.scenario.evaluate(saved.best().xy)


def test_a_local_search_of_your_own_is_charged_for_its_evaluations():
    class Climb(wo.operators.LocalSearch):
        def _improve(self, problem, xy, budget):
            tries = [xy] + [
                wo.operators.mutate(problem, xy, budget.rng) for _ in range(budget.left())
            ]
            budget.spend(len(tries) - 1)
            return max(tries, key=lambda xy: problem.scenario.evaluate(xy).power_kw)

    def algorithm(problem):
        return GA(pop_size=4, **wo.default_operators(problem) | {"mutation": Climb(moves=10)})

    assert wo.optimize("iea37-16", algorithm=algorithm, generations=2, seed=1).evaluations >= 48
