"""The methods that search for layouts.

`optimize` takes a method by its name, as in `algorithm="tda"`. To change a method's parameters,
give it an instance of a class from here, as in `algorithm=wo.algorithms.TDA(stall=1000)`. Each
class is a pymoo algorithm, so it also runs through `pymoo.optimize.minimize`.

- `Auto` is the default. It suits every problem, and needs no tuning.
- `TDA`, `EPS`, `Particles` and `Topology` are methods from the literature.
- `CMAES`, `OpenWind`, `RandomSearch`, `Packing` and `GridGA` are the baselines of those papers.
- `ConstrainedMOEAD` is pymoo's MOEA/D, adapted to layout problems.
- `LayoutAlgorithm` is the base class for a method of your own.
- `exact_front` gives the true front of `mosetti-a`, against which a method can be measured.

Genetic algorithms such as "nsga2" and "spea2" have no class here. They are pymoo's own, with the
operators of `default_operators`.
"""

from windopt.algorithms.auto import Auto
from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.exact import exact_front
from windopt.algorithms.moead import ConstrainedMOEAD
from windopt.algorithms.published.baselines import GridGA, Packing, RandomSearch
from windopt.algorithms.published.cmaes import CMAES
from windopt.algorithms.published.eps import EPS
from windopt.algorithms.published.openwind import OpenWind
from windopt.algorithms.published.particles import Particles
from windopt.algorithms.published.tda import TDA
from windopt.algorithms.published.topology import Topology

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
