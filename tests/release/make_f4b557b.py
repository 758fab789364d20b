"""Writes the files that test_f4b557b.py opens. Run it with that release, in an empty folder.

The folder beside this file is named after the release that wrote it. Never write it again with
later code: its worth is that it stays as users have it.
Give it to Python on standard input, so that the checkpoints hold no path.
"""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2

import windopt as wo

QUICK = {"algorithm": "nsga2", "population": 4, "generations": 2, "seed": 1, "progress": False}
LONGER = QUICK | {"algorithm": "auto", "population": 2, "generations": 5}
STUDY = {"turbines": 4, "evaluations": 60, "workers": 1, "progress": False}


@dataclass(frozen=True, repr=False)  # a pickled repr would hold the path of its Python
class WideWake(wo.FormulaWake):
    growth: float = 0.1

    def shape(self, turbine, ct):
        return wo.WakeShape.top_hat(ct, turbine.diameter_m, turbine.diameter_m / 2, self.growth)


class EastProblem(wo.ContinuousProblem):
    """Adds a rule of its own: the turbines' mean x is at least `least_m`."""

    def __init__(self, least_m):
        super().__init__("iea37-16", turbines=4)
        self.least_m = least_m
        self.n_ieq_constr += 1

    def _evaluate(self, X, out, *args, **kwargs):
        super()._evaluate(X, out, *args, **kwargs)
        out["G"] = np.column_stack([out["G"], self.least_m - X[:, ::2].mean(axis=1)])


class HillClimb(wo.algorithms.LayoutAlgorithm):
    """Pays no heed to a start."""

    def __init__(self, tries):
        super().__init__()
        self.tries = tries

    def _begin(self):
        return wo.operators.LayoutSampling().do(self.problem, 1, random_state=self.random_state)

    def _step(self):
        xy = self.problem.decode(self.opt[0].X)
        trials = [
            wo.operators.mutate(self.problem, xy, self.random_state) for _ in range(self.tries)
        ]
        return self._scored(trials)[0]


def small_turbine(diameter_m=80, hub_height_m=70):
    return wo.Turbine(
        diameter_m=diameter_m,
        hub_height_m=hub_height_m,
        speeds_ms=[4, 8, 13, 25],
        power_kw=[60, 700, 2000, 2000],
        ct=[0.82, 0.8, 0.4, 0.05],
    )


def offshore():
    """Return a scenario with cables, depths, neighbours of another type, and TurbOPark."""
    wind = wo.WindRose([0, 120, 240], [[7, 11]] * 3, np.full((3, 2), 1 / 6))
    depth = wo.DepthGrid([-100, 2100], [-100, 1600], [[20, 30], [28, 44]])
    return wo.Scenario(
        name="offshore",
        turbine=small_turbine(),
        wind=wind.replace(turbulence_intensity=0.07),
        site=wo.Site(
            [(0, 0), (2000, 0), (2000, 1500), (0, 1500)],
            min_spacing_m=240,
            exclusions=[wo.Circle(150, (500, 900))],
            depth=depth,
            max_depth_m=40,
        ),
        wake=wo.TurbOParkWake(),
        fixed=[{"xy": [(-900, 300), (-900, 900)], "turbine": small_turbine(120, 95)}],
        substation=(1000, 100),
        cables=[wo.Cable(2, 300), wo.Cable(4, 450)],
        cost=wo.LCOECost(foundation_cost=[(10, 1e6), (50, 3e6)]),
        at_most={"cable_length": 9000},
        crs="EPSG:25832",
        turbines=5,
        objectives=["lcoe"],
    )


def onshore():
    """Return a scenario with a wind map, an ellipse that follows the wind, and houses."""
    scales_ms = np.array([[7.0, 7.5, 8.0], [7.4, 8.4, 9.0]])[..., None] * [0.8, 0.9, 1.0, 1.1]
    wind = wo.WindMap(
        [0, 1000, 2000], [0, 1500], [0, 90, 180, 270], [0.1, 0.2, 0.2, 0.5], scales_ms, 2.0
    )
    houses = [(-400, 200), (2500, 1400)]
    return wo.Scenario(
        name="onshore",
        turbine=small_turbine(),
        wind=wind,
        site=wo.Site.rectangle(2000, 1500, min_spacing_m=wo.EllipticalSpacing(400, 240)),
        wake=wo.GaussianWake(),
        noise=wo.Noise(houses, 104, limits_db=[38, np.nan], names=["Mill", "Farm"]),
        at_most={"noise": 40},
        direction_step_deg=30,
        turbines=4,
        objectives=["aep"],
    )


def entrants():
    """Return a named algorithm and one that is an instance."""
    return {"nsga2": "nsga2", "auto": wo.algorithms.Auto(population=3)}


def stopped(folder, scenario, *, is_killed=False, **options):
    """Stop a run after its third generation. One that is killed leaves only its checkpoints."""
    from windopt.runs import run

    def stop(bar, search):
        if search.n_gen == 4:
            raise SystemExit if is_killed else KeyboardInterrupt

    shown = run.show_progress
    run.show_progress = stop
    run.clock = lambda: float("inf")  # so that a checkpoint is always due
    try:
        wo.optimize(scenario, out=folder, **LONGER | options)
    except SystemExit:
        pass
    finally:
        run.show_progress = shown
    Path(folder, "checkpoint-older.pickle").unlink()


def stop_other_kinds_of_run():
    """Stop runs that have other budgets, a problem of the user's own, and algorithm instances."""
    killed = {"is_killed": True, "generations": None}
    genetic = killed | {"algorithm": "nsga2", "population": 6}
    stopped("killed-seconds", "iea37-16", turbines=4, seconds=30, **genetic)
    stopped("killed-own-problem", EastProblem(100), evaluations=60, **genetic)

    own = killed | {"population": None, "generations": 5, "turbines": 8}
    tda = wo.algorithms.TDA(neighbours=3, reversal=0.4)
    stopped("killed-tda", "iea37-16", algorithm=tda, **own)
    stopped("killed-own-algorithm", "iea37-16", algorithm=HillClimb(7), **own)
    problem = wo.ContinuousProblem("iea37-16", turbines=8)
    operators = wo.default_operators(problem) | {"mutation": wo.operators.TDAMutation(moves=5)}
    del own["turbines"]
    stopped("killed-pymoo", problem, algorithm=NSGA2(pop_size=5, **operators), **own)


def main():
    warnings.simplefilter("ignore", wo.Note)
    wo.optimize("mosetti-a", turbines=(3, 5), out="grid", **QUICK)
    wo.optimize(offshore(), out="offshore", **QUICK)
    wo.optimize(onshore(), out="onshore", **LONGER)
    narrow = wo.Constraint("width", lambda e: np.ptp(e.xy[:, 0]), at_most=2000)
    wo.optimize("iea37-16", turbines=4, constraints=[narrow], out="own-constraint", **LONGER)

    stopped("interrupted-offshore", offshore())
    stopped("interrupted-lattice", "iea37-16", encoding="lattice", turbines=6, population=6)
    stopped("killed-onshore", onshore(), is_killed=True)
    stopped("killed-grid", "mosetti-a", is_killed=True, turbines=(3, 6), algorithm="spea2")
    north = wo.Objective("north", lambda e: e.xy[:, 1].mean(), maximize=True)
    stopped(
        "killed-own-code",
        wo.load_scenario("iea37-16").replace(wake=WideWake(0.08)),
        is_killed=True,
        turbines=4,
        objectives=["aep", north],
        constraints=[narrow],
    )

    stop_other_kinds_of_run()

    wo.compare("iea37-16", entrants(), seeds=2, out="study", **STUDY)
    for path in Path().rglob("*"):
        if path.suffix in (".png", ".html"):  # nothing reads these again
            path.unlink()


if __name__ == "__main__":
    main()
