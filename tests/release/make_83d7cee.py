"""Writes the files that test_83d7cee.py opens. Run it with that release, in an empty folder.

The folder beside this file is named after the release that wrote it. Never write it again with
later code: its worth is that it stays as users have it.
"""

import warnings
from pathlib import Path

import numpy as np

import windopt as wo

QUICK = {"algorithm": "nsga2", "population": 6, "generations": 3, "seed": 1, "progress": False}
STUDY = {"turbines": (3, 6), "evaluations": 60, "workers": 1, "progress": False}


def entrants():
    """Return a named algorithm and two that are instances."""
    methods = wo.algorithms
    return {"nsga2": "nsga2", "auto": methods.Auto(population=5), "eps": methods.EPS(pops=1)}


def bell(downwind_m, crosswind_m, ct, diameter_m):
    return 0.3 * ct * np.exp(-((crosswind_m / (diameter_m + 0.05 * downwind_m)) ** 2))


def main():
    warnings.simplefilter("ignore", wo.Note)
    wo.optimize("mosetti-a", turbines=(3, 6), out="grid", **QUICK)

    # Objectives of the user's own, under names that later releases use too.
    wide = wo.Objective("area_km2", lambda e: np.ptp(e.xy[:, 0]), maximize=True, label="Width")
    north = wo.Objective("area", lambda e: e.xy[:, 1].mean())
    wo.optimize("iea37-16", turbines=4, objectives=[wide, north], out="own-objectives", **QUICK)

    own_wake = wo.load_scenario("iea37-16").replace(wake=wo.CustomWake(bell))
    wo.optimize(own_wake, turbines=4, out="own-wake", **QUICK)

    # Ctrl-C after the second generation.
    from windopt.runs import run

    def stop(bar, search):
        if search.n_gen == 3:
            raise KeyboardInterrupt

    shown = run.show_progress
    run.show_progress = stop
    run.CHECKPOINT_S = -1e9
    options = QUICK | {"algorithm": "auto", "population": 2, "generations": 5}
    wo.optimize("iea37-16", turbines=(4, 6), out="interrupted", **options)
    run.show_progress = shown

    wo.compare("mosetti-a", entrants(), seeds=2, out="study", **STUDY)
    for path in Path().rglob("*"):
        if path.suffix in (".png", ".html"):  # nothing reads these again
            path.unlink()


if __name__ == "__main__":
    main()
