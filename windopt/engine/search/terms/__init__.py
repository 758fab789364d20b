"""The terms of a layout that a compiled search can keep up to date while turbines move.

Each is one module that follows `protocol`, and one row in `windopt/model/metrics/terms.py`.
"""
