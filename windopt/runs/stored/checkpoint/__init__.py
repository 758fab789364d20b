"""Checkpoints: what a run writes between two generations, so that it can be resumed.

A checkpoint has two forms. A pickle holds the run's whole state, and lets the same windopt, pymoo
and Python go on move for move. Plain data holds the problem, the layouts and the spent budget,
from which any later version can start a new search.
"""
