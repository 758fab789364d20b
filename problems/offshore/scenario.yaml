# An INVENTED project at sea. Its place, sea bed, wind, neighbour and prices describe nothing real.
# docs/how-to/offshore.md explains each part.
name: offshore
description: An invented offshore project beside an older farm
turbine: iea37-10mw
wind:
  file: wind.csv            # Weibull sectors, each with its turbulence intensity
  height: 100
  shear: 0.1
  interpolate: true
site:
  boundary: [[0, 0], [9000, 0], [10500, 5200], [6500, 7500], [5600, 4800], [0, 6000]]
  min_spacing: 4D
  exclusions:
    - {points: [[3200, 2600]], setback: 600}   # a wreck
    - {circle: {centre: [6200, 2200], radius: 400}, crossable: true}   # around the substation
  depth: depth.nc
  max_depth: 42
  substation: [6200, 2200]
  fixed:
    - {file: older-farm.csv, turbine: v80}
wake: {model: turbopark}
cables:
  - {turbines: 3, cost_per_m: 370}
  - {turbines: 6, cost_per_m: 520}
cost:
  model: lcoe
  turbine_cost: 19.0e6
  foundation_cost: foundations.csv
  fixed_cost: 120.0e6
  operating_cost: 700000
  discount_rate: 0.06
  losses: 0.07
turbines: 30
objectives: [lcoe]
