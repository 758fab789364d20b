"""Worked answers for notebook 6. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)


# 6.1 Score the same positions without the neighbour and with it.
def taken_gwh(xy):
    return scenario.replace(fixed=[]).evaluate(xy).aep_gwh - scenario.evaluate(xy).aep_gwh


check("6.1", taken_gwh)


# 6.2 The amount is the distance from the nest to the nearest turbine.
def nest_distance_m(layout):
    return np.linalg.norm(layout.xy - (600, 1200), axis=1).min()


nest = wo.Constraint("nest_distance_m", nest_distance_m, at_least=500)
check("6.2", nest)

# 6.3 All three limits are on built-in metrics. The most energy needs all 15 turbines.
limits = {"at_most": {"cable_length": 8000}, "at_least": {"efficiency": 0.95}}
proposal = wo.optimize(scenario, turbines=15, objectives="aep", **limits, **quick).best()
check("6.3", proposal)
