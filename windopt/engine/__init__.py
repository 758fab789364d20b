"""Compiled kernels: arrays in, arrays out.

Indices are named by one legend throughout:

    i, j  turbine        d  wind direction        s  wind speed
    c     grid cell      e  entry of a pair list  h  house

Kernels allocate nothing, so the Python function beside each one hands it its scratch arrays. They
use only differences of coordinates, which keeps them accurate at UTM magnitudes.
"""
