# Copy this folder, put your own files in it, and run: windopt check FOLDER
# If all was understood as you meant it, run: windopt optimize FOLDER
# Paths are relative to this file. Lengths are metres, or rotor diameters as in 4D.
# The site and the wind here are invented. docs/files.md describes every key and file format.
version: 1
name: my-site

turbine:                  # or a built-in name, such as: turbine: v80
  file: turbine.csv       # speed,power_kw,ct as CSV or xlsx; or a WAsP .wtg, which holds the sizes
  diameter: 80
  hub_height: 70

wind:
  file: wind.csv          # Weibull sectors, bins, a matrix, a time series, netCDF, .tab, .lib or .wrg
  height: 50              # where it was measured; leave out if at hub height
  shear: 0.14             # the power law's exponent
  # columns: {speed: WS_50m, direction: WD_48m}    # if the file has several to choose from

site:
  boundary: boundary.csv  # x,y or longitude,latitude; a GIS file; or a list of [x, y]
  min_spacing: 4D         # or an ellipse: {along: 5D, across: 3D}
  setback: 40             # from the boundary
  exclusions:
    - {polygon: [[1000, 800], [1400, 800], [1400, 1200], [1000, 1200]], setback: 50}
    - {points: [[2300, 400]], setback: 400}        # houses, say
  fixed: [[-300, 600], [-300, 1100]]               # turbines that already stand
  substation: [1200, 0]
  # candidates: spots.csv # the only places where turbines may go
  # air_density: 1.15     # in kg/m3, if the curves are for standard air
  # crs: EPSG:25832       # the system of x and y, if other files are in longitude and latitude

wake: {model: jensen, k: 0.075}                    # or {model: gaussian}

cost:                     # optional; in any one currency
  model: lcoe
  turbine_cost: 3.0e6
  fixed_cost: 2.0e6
  cable_cost_per_m: 250
  operating_cost: 90000   # for each turbine and year
  discount_rate: 0.06
  lifetime_years: 25
  losses: 0.08

# noise: {houses: houses.csv, sound_power: 105}    # then limit it below, as in {noise: 40}

turbines: [8, 28]         # or one number
objectives: [aep, lcoe]
# at_most: {cable_length: 12000}                   # limits on any built-in figure
# at_least: {efficiency: 0.9}
