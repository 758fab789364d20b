# Horns Rev 1, Denmark: 80 Vestas V80 turbines, built in 2002.
# The positions (ETRS89, UTM zone 32N), the curves and the wind at hub height are the figures that
# DTU Wind Energy publishes with PyWake. The outline is the convex hull of the as-built positions.
# Turbines may stand 4 diameters apart here, although the built ones stand 7 apart.
# The costs are windopt's defaults, not the farm's own.
name: horns-rev-1
turbine: {file: v80.csv, diameter: 80, hub_height: 70}
wind: {file: wind.csv}
site:
  boundary: outline.csv
  min_spacing: 4D
wake: {model: jensen, k: 0.04}
cost: {model: lcoe}
turbines: 80
