"""Optimisation methods. Each is a pymoo algorithm, and runs through `pymoo.optimize.minimize`."""

from windopt.algorithms.auto import Auto
from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.baselines import GridGA, Packing, RandomSearch
from windopt.algorithms.cmaes import CMAES
from windopt.algorithms.eps import EPS
from windopt.algorithms.exact import exact_front
from windopt.algorithms.moead import ConstrainedMOEAD
from windopt.algorithms.openwind import OpenWind
from windopt.algorithms.particles import Particles
from windopt.algorithms.tda import TDA
from windopt.algorithms.topology import Topology

__all__ = [
    "CMAES",
    "EPS",
    "TDA",
    "Auto",
    "ConstrainedMOEAD",
    "GridGA",
    "LayoutAlgorithm",
    "OpenWind",
    "Packing",
    "Particles",
    "RandomSearch",
    "Topology",
    "exact_front",
]
