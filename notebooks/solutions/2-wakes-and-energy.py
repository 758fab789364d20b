"""Worked answers for notebook 2. Paste one into its exercise's cell to try it."""

# ruff: noqa: F821  (the notebook defines the names)

# 2.1 Ten percent less than 9 m/s is 8.1 m/s.
percent = 100 * (1 - turbine.power_at(8.1) / turbine.power_at(9))
check("2.1", percent)

# 2.2 The cone's radius is R + kx, and the second rotor reaches R towards it.
sidestep_m = (40 + 0.05 * 500) + 40
check("2.2", sidestep_m)

# 2.3 Wakes fade with distance, so use the corners. The fifth turbine goes in the middle.
mine = year.evaluate([(0, 0), (0, 800), (2000, 0), (2000, 800), (1000, 400)])
check("2.3", mine)
