# An INVENTED site, in the spirit of the Woolnorth example of Wagner, Day and Neumann (2013):
# 37 turbines on a headland. Its coast, wetlands, road, house and wind describe no real place.
name: coastal
description: An invented headland with exclusions
turbine: v80
wind: {file: wind.csv}
site:
  boundary: headland.geojson
  setback: 50
  exclusions:
    - {file: wetlands.geojson, setback: 100}
    - {file: road.geojson, setback: 1.5D}
    - {circle: {centre: [2300, 3700], radius: 450}}  # a house
  min_spacing: 4D
  substation: [2650, 1500]
wake: {model: jensen, k: 0.06}
cost: {model: lcoe}
turbines: 37
