"""The algorithms by name."""

from collections.abc import Callable
from dataclasses import dataclass

from pymoo.core.algorithm import Algorithm

from windopt.algorithms import genetic
from windopt.algorithms.auto import Auto
from windopt.errors import unknown


@dataclass(frozen=True)
class Method:
    """How to make an algorithm from a problem and perhaps a population, and its usual budget."""

    make: Callable[..., Algorithm]
    budget: dict[str, int]


METHODS = {
    "auto": Method(lambda problem, **options: Auto(**options), {"generations": 20}),
    "nsga2": Method(genetic.nsga2, {"generations": 200}),
    "spea2": Method(genetic.spea2, {"generations": 200}),
    "ga": Method(genetic.ga, {"generations": 200}),
}


def find_method(name: str) -> Method:
    """Return the method of that name."""
    if name.lower() not in METHODS:
        raise unknown("algorithm", name, METHODS)
    return METHODS[name.lower()]
