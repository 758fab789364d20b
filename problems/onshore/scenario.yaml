# An INVENTED project on land. Its place, hills, wind and houses describe nothing real.
# docs/how-to/onshore.md explains each part.
name: onshore
description: An invented onshore project on two hills, between a village and some farms
turbine: v80
wind:
  file: wind.wrg            # Weibull sectors every 120 m, at 70 m above the ground
  interpolate: true
site:
  boundary: [[0, 300], [1500, 0], [3500, 0], [3500, 1700], [2000, 2750], [0, 2750]]
  min_spacing: {along: 5D, across: 3D}   # along the wind that brings the most energy
  exclusions:
    - {points: houses.csv, setback: 350}
wake: {model: gaussian}
noise:
  houses: houses.csv        # some have a limit of their own
  sound_power: [86, 93, 97, 99, 99.5, 97, 91, 78]   # dB(A), in the octaves from 63 Hz to 8 kHz
  ground: 0.5               # 0 or 0.5, even over fields; 1 gives levels that are too low
  height: 4
at_most: {noise: 40}
turbines: 12
objectives: [aep]
