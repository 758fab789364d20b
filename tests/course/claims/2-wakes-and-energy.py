"""What the text of notebook 2 claims. This runs after its last cell."""

# ruff: noqa: F821

assert turbine.ct_at(9) == 0.807 and turbine.power_at(25.1) == 0
assert round(deficit(400), 2) == 0.25 and turbine.power_at(speed) < turbine.power_at(9) / 2
assert np.isclose(pair.turbine_power_kw[1], turbine.power_at(speed))
far, aside = (west_wind.evaluate([(200, 400), xy]) for xy in [(2000, 400), (600, 500)])
assert 1 / 7 < 1 - far.turbine_power_kw[1] / far.free_power_kw < 1 / 5 and aside.efficiency == 1
assert pairs[80].turbine_power_kw[1] < pair.turbine_power_kw[1]  # the Gaussian is deeper
third = turbine.power_at(9 * (1 - np.hypot(deficit(400), deficit(800))))
assert np.isclose(in_line.turbine_power_kw[2], third, rtol=0.01)
assert abs(in_line.efficiency - 0.5) < 0.03 and farm.efficiency > 0.9
assert abs(year.directions_deg[by_direction < 0.999] % 180 - 90).max() < 15

heights = np.pad(np.nan_to_num(energy), 1)
around = np.lib.stride_tricks.sliding_window_view(heights, (3, 3)).max(axis=(2, 3))
assert (energy == around).sum() >= 4  # local optima
