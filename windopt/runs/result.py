"""The outcome of a run: a front of layouts."""

import os
import time
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm

from windopt.errors import InputError, note
from windopt.problems.base import LayoutProblem
from windopt.runs.collect import collect
from windopt.runs.direction_check import direction_check, direction_warning
from windopt.runs.folder import read_folder, write_folder
from windopt.runs.front import Front, recommended


class Result(Front):
    """The distinct non-dominated layouts that a run found, fewest turbines first.

    Row k of `front` describes `layouts[k]`. Every layout is feasible: it keeps the site's rules
    and all `constraints`. Every figure comes from the exact model. `settings` says how the run
    was made. `direction_check` compares one layout's gain over random ones on the searched wind
    directions and on finer ones.
    """

    @classmethod
    def from_pymoo(cls, res: Any) -> "Result":
        """Return the result of a pymoo run on one of windopt's problems.

        Give what `minimize` returns. After ask and tell, give the algorithm or its `result()`.
        The front is drawn from the last population, the optimum and the archive, if there is one.
        """
        algorithm = res if isinstance(res, Algorithm) else getattr(res, "algorithm", None)
        problem = getattr(res, "problem", None)
        problem = getattr(problem, "__object__", problem)  # as wrapped by ConstraintsAsPenalty
        if not isinstance(problem, LayoutProblem):
            raise InputError(
                "from_pymoo needs what `minimize` returns for a windopt problem, or an algorithm "
                "that is set up for one."
            )
        seed = getattr(algorithm, "seed", None)
        settings = {"algorithm": algorithm and type(algorithm).__name__, "seed": seed and int(seed)}
        found = collect(problem, algorithm or res, trusted=False)
        seconds = getattr(res, "exec_time", None) or time.time() - res.start_time
        evaluations = algorithm.evaluator.n_eval if algorithm else 0
        return make_result(problem, found, settings, evaluations, seconds, [])

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a run folder, and return its path. An earlier run is replaced only if asked."""
        return write_folder(self, Path(folder), overwrite)


def make_result(
    problem: LayoutProblem,
    found: dict[str, Any],
    settings: dict[str, Any],
    evaluations: int,
    seconds: float,
    snapshots: list[dict[str, Any]],
) -> Result:
    """Return the result for what `collect` has found, and check that its gain is real."""
    result = Result(
        scenario=problem.scenario,
        settings={"encoding": problem.encoding, "turbines": list(problem.turbines)} | settings,
        evaluations=int(evaluations),
        seconds=seconds,
        direction_check={},
        snapshots=snapshots,
        **found,
    )
    result.direction_check.update(direction_check(problem, recommended(result)))
    if warning := direction_warning(result.direction_check):
        note(warning)
    return result


def load_result(folder: str | os.PathLike[str]) -> Result:
    """Open a run folder. It needs no other file, and nothing in it is executed."""
    return Result(**read_folder(Path(folder)))
