"""The algorithms by name."""

import copy
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from pymoo.algorithms.moo.moead import MOEAD
from pymoo.core.algorithm import Algorithm

from windopt.algorithms import genetic
from windopt.algorithms.auto import Auto
from windopt.algorithms.base import LayoutAlgorithm
from windopt.algorithms.budget import Budget, GenerationBudget, Limit
from windopt.algorithms.lattice_search import LatticeSearch
from windopt.algorithms.moead import accept_constraints
from windopt.algorithms.published.baselines import GridGA, Packing, RandomSearch
from windopt.algorithms.published.cmaes import CMAES
from windopt.algorithms.published.eps import EPS
from windopt.algorithms.published.openwind import OpenWind
from windopt.algorithms.published.particles import Particles
from windopt.algorithms.published.tda import TDA
from windopt.algorithms.published.topology import Topology
from windopt.errors import InputError, unknown
from windopt.model.common.checks import whole
from windopt.model.parts import ENCODINGS
from windopt.operators.pairing import require_one_objective, require_real_genes
from windopt.problems.base import LayoutProblem

AlgorithmLike: TypeAlias = str | Algorithm | Callable[[LayoutProblem], Algorithm]

_OWN: dict[str, type[LayoutAlgorithm]] = {
    "auto": Auto,
    "tda": TDA,
    "eps": EPS,
    "particles": Particles,
    "topology": Topology,
    "cmaes": CMAES,
    "openwind": OpenWind,
    "random": RandomSearch,
    "packing": Packing,
    "grid-ga": GridGA,
}
_GENETIC = {
    "nsga2": genetic.nsga2,
    "spea2": genetic.spea2,
    "nsga3": genetic.nsga3,
    "moead": genetic.moead,
    "sms-emoa": genetic.sms_emoa,
    "ga": genetic.ga,
}
_BROWNING = {"browning-nsga2": genetic.browning_nsga2, "browning-spea2": genetic.browning_spea2}
NAMES = (*_OWN, *_GENETIC, *_BROWNING)


@dataclass(frozen=True)
class Method:
    """An algorithm before it has a problem: how to make it, its usual budget, and what it suits."""

    name: str
    make: Callable[[LayoutProblem], Algorithm]
    budget: Limit = ("generations", 200)
    encodings: tuple[str, ...] = ENCODINGS

    def set_up(self, problem: LayoutProblem, budget: Budget, seed: int) -> Any:
        """Return the algorithm, ready to run. pymoo's own are adapted where they need it."""
        algorithm = self.make(problem)
        if not isinstance(algorithm, Algorithm):
            raise InputError(f"{self.name} must return a pymoo algorithm, not {algorithm!r:.60}.")
        if isinstance(algorithm, Auto) and problem.encoding == "lattice":
            algorithm = LatticeSearch(population=algorithm.population)
        name = type(algorithm).__name__
        homes = [k.__module__ for k in type(algorithm).__mro__ if k.__module__.startswith("pymoo.")]
        require_real_genes(algorithm, problem)
        if homes[0].startswith("pymoo.algorithms.soo."):
            require_one_objective(name, problem)
        directions = getattr(algorithm, "ref_dirs", None)
        if directions is not None and directions.shape[1] != problem.n_obj:
            raise InputError(
                f"The reference directions of {name} are for {directions.shape[1]} objectives, "
                f"but the problem has {problem.n_obj}."
            )
        if isinstance(algorithm, MOEAD):
            accept_constraints(algorithm)
        if "pymoo.algorithms.moo.rvea" in homes:
            budget = GenerationBudget.like(budget)
        return algorithm.setup(problem, termination=budget, seed=seed)


def find_method(algorithm: AlgorithmLike, population: int | None = None) -> Method:
    """Return the method for a name, a pymoo algorithm, or a function that makes one."""
    options = {} if population is None else {"population": whole("population", population, least=2)}
    if isinstance(algorithm, str):
        return _named(algorithm.strip().lower(), options)
    if options:
        raise InputError("`population` is for named algorithms; set your own algorithm's yourself.")
    if isinstance(algorithm, Algorithm):
        return _prototype(type(algorithm).__name__, algorithm)
    if callable(algorithm) and not isinstance(algorithm, type):
        return Method(getattr(algorithm, "__name__", "custom"), algorithm)
    raise InputError(
        f"algorithm must be a name, a pymoo algorithm or a function of the problem: {algorithm!r}."
    )


def _named(name: str, options: dict[str, Any]) -> Method:
    if name in _GENETIC:
        return Method(name, partial(_GENETIC[name], **options))
    if name in _BROWNING:
        return Method(name, partial(_BROWNING[name], **options), ("generations", 20), ("grid",))
    if name not in _OWN:
        raise unknown("algorithm", name, NAMES)
    if options and "population" not in inspect.signature(_OWN[name]).parameters:
        raise InputError(f"{name} works on a single layout; leave out the population.")
    return _prototype(name, _OWN[name](**options))


def _prototype(name: str, algorithm: Algorithm) -> Method:
    make = partial(_copied, algorithm)
    if isinstance(algorithm, LayoutAlgorithm):
        return Method(name, make, algorithm.usual_budget, algorithm.encodings)
    return Method(name, make)


def _copied(algorithm: Algorithm, problem: LayoutProblem) -> Algorithm:
    return copy.deepcopy(algorithm)
