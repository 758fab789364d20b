"""What the text of notebook 6 claims. This runs after its last cell."""

# ruff: noqa: F821

assert "Mean speed 7." in str(scenario) and "Capacity factor 33." in str(scenario)
span = result.front[["lcoe", "aep_gwh"]].max() / result.front[["lcoe", "aep_gwh"]].min()
assert span["lcoe"] < 1.06 and span["aep_gwh"] >= 1.5
assert 8 < cheapest.n_turbines < chosen.n_turbines < 28
assert view_deg(narrow) < view_deg(wide) / 2 and narrow.efficiency < wide.efficiency
assert np.ptp(narrow.xy[:, 0]) < np.ptp(narrow.xy[:, 1])
assert on_her_land(final) >= 8 and final.cable_length <= 7000
assert fooled.aep_gwh > honest.aep_gwh and fooled.aep_fine_gwh < honest.aep_fine_gwh
on_the_lines = scenario.directions_deg % 45 == 0
assert on_the_lines.sum() == 8 and efficiency[on_the_lines].min() > np.median(efficiency)
assert quiet.aep_gwh < 0.9 * loud.aep_gwh and 1.5 < loud.noise_db - quiet.noise_db < 5
assert hills.wind.mean_speed_at(loud.xy).mean() > hills.wind.mean_speed_at(quiet.xy).mean()
one, two = (one_house.evaluate(ring[:count]).noise_db for count in (1, 2))
assert one < 38 and two > 40 and abs(two - one - 3.01) < 0.01
