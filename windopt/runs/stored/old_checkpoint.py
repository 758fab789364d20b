"""Reads the checkpoints of release 0.1.0, whose algorithms kept their state in other classes.

Such a run cannot go on move for move. Its problem, its layouts and the rest of its budget are
taken out, and a new run starts from those.
"""

import io
import pickle
from dataclasses import dataclass
from typing import Any

from windopt.engine.runtime.jit import Floats
from windopt.errors import InputError
from windopt.model.economics import costs
from windopt.model.metrics.objectives import Objective
from windopt.model.scenario.scenario import Scenario
from windopt.model.site import site
from windopt.model.turbines import turbine
from windopt.model.wakes import BUILT_IN_WAKES, custom, pywake
from windopt.model.wind import rose as wind
from windopt.problems.base import LayoutProblem
from windopt.problems.choose import PROBLEMS

_KINDS: list[type] = [Scenario, Objective, turbine.Turbine, site.Site, site.Circle, wind.WindRose]
_KINDS += [wind.KusiakRose, costs.LCOECost, costs.MosettiCost, costs.GeccoCost]
_KINDS += [custom.CustomWake, pywake.PyWakeModel, *BUILT_IN_WAKES.values()]
_UNCHANGED = {kind.__name__: kind for kind in _KINDS}


@dataclass
class Remainder:
    """What is left of a run. `spent` has its seconds, evaluations and generations so far."""

    problem: LayoutProblem
    settings: dict[str, Any]
    layouts: list[Floats]
    spent: dict[str, float]


class _Shell:
    """Takes the attributes of an object whose class has changed or gone."""

    def __new__(cls, *_: Any) -> "_Shell":
        return super().__new__(cls)


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if module.partition(".")[0] != "windopt":
            return super().find_class(module, name)
        return _UNCHANGED.get(name) or type(name, (_Shell,), {})


def read_first_format(state: bytes) -> Remainder:
    """Return what a checkpoint of release 0.1.0 has to pass on."""
    try:
        run = _Reader(io.BytesIO(state)).load()
        search, old = run.search, run.search.problem
        (kind,) = [kind for kind in PROBLEMS.values() if kind.__name__ == type(old).__name__]
        problem = kind(old.scenario, turbines=old.turbines, objectives=old.objectives)
        held = [one for group in (search.opt, search.pop) if group is not None for one in group]
        spent = {
            "seconds": vars(search.termination)["_started"],
            "evaluations": search.evaluator.n_eval,
            "generations": (search.n_iter or 1) - 1,
        }
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise InputError(
            f"It was written by windopt 0.1.0, and cannot be read here ({error}); resume it there."
        ) from None
    layouts = [problem.decode(one.X) for one in dict.fromkeys(held)]
    return Remainder(problem, run.settings, layouts, spent)
