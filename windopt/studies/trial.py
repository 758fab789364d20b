"""One run of a study, in a form that can be sent to another process or machine."""

import warnings
from dataclasses import dataclass
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from windopt.algorithms.registry import AlgorithmLike
from windopt.errors import Note
from windopt.model.scenario.scenario import Scenario
from windopt.problems.base import LayoutProblem
from windopt.runs.optimize import optimize
from windopt.runs.stored.descriptions import describe_objective


@dataclass(frozen=True)
class Trial:
    """A scenario, an algorithm, a seed, and further arguments of `optimize`."""

    scenario: Scenario | LayoutProblem
    algorithm: AlgorithmLike
    seed: int
    options: dict[str, Any]


def run_trial(parcel: bytes) -> dict[str, Any]:
    """Run a pickled trial on one thread, and return what it found, or its error, as JSON data."""
    try:
        trial = cloudpickle.loads(parcel)
        with threadpool_limits(1), warnings.catch_warnings():
            warnings.simplefilter("ignore", Note)
            quiet = {"seed": trial.seed, "workers": 1, "progress": False}
            result = optimize(trial.scenario, algorithm=trial.algorithm, **quiet, **trial.options)
    except Exception as error:
        return failure(error)
    if result.settings.get("interrupted"):
        raise KeyboardInterrupt  # half a run must not pass for a whole one
    return {
        "error": None,
        "encoding": result.settings["encoding"],
        "objectives": list(map(describe_objective, result.objectives)),
        "F": [[g.sign * row[g.name] for g in result.objectives] for row in result.rows],
        "layouts": [layout.xy.tolist() for layout in result.layouts],
        "history": [
            {key: s[key] for key in ("evaluations", "seconds", "F")} for s in result.snapshots
        ],
        "evaluations": result.evaluations,
        "seconds": result.seconds,
    }


def failure(error: BaseException) -> dict[str, Any]:
    """Return the record of a run that failed."""
    return {"error": f"{type(error).__name__}: {error}"}
