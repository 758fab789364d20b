"""Tells a student what their operator gets wrong."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from windopt.errors import InputError
from windopt.model.common.checks import require
from windopt.operators.sampling import LayoutSampling
from windopt.problems.base import LayoutProblem

SAMPLES = 12


def check_operator(operator: Any, problem: LayoutProblem) -> list[str]:
    """Try an operator of your own on a problem, and return its faults in words.

    Call it before a long run. It reports an operator that raises an error, changes its parents,
    returns the wrong shape or NaN, or ignores the seed. It also reports layouts that are off the
    site, too crowded or of a wrong number of turbines. Limits are not checked, because they are
    for the algorithm to heed.

    Args:
        operator: An instance of a pymoo `Sampling`, `Crossover`, `Mutation` or `Repair`.
        problem: The `GridProblem`, `ContinuousProblem` or `VariableProblem` to try it on.

    Returns:
        A message for each fault. An empty list means that none was found.

    Examples:
        >>> from pymoo.core.mutation import Mutation
        >>> class Mirror(Mutation):
        ...     def _do(self, problem, X, random_state=None, **kwargs):
        ...         X *= -1
        ...         return X
        >>> problem = wo.ContinuousProblem("iea37-16")
        >>> wo.check_operator(Mirror(), problem)
        ['It changes its parents. Work on X.copy(), and return that.']
        >>> wo.check_operator(wo.operators.LayoutMutation(), problem)
        []
    """
    if not isinstance(operator, Sampling | Crossover | Mutation | Repair):
        raise InputError(
            "Give an instance of pymoo's Sampling, Crossover, Mutation or Repair, as in "
            "MyMutation()."
        )
    require(problem, LayoutProblem, 'GridProblem("mosetti-b")')
    given, shape = _trial_input(operator, problem)
    arguments = [copy.deepcopy(given) for _ in range(2)]
    outputs = []
    for argument in arguments:
        try:
            made = copy.deepcopy(operator)._do(  # noqa: SLF001  (pymoo's hook is what is checked)
                problem, argument, random_state=np.random.default_rng(1), algorithm=None
            )
        except Exception as error:
            return [
                f"It raised {type(error).__name__}: {error}. pymoo calls _do(self, problem, "
                "X, random_state=None, **kwargs)."
            ]
        outputs.append(made)
    faults = []
    if not isinstance(operator, Repair) and not np.array_equal(arguments[0], given):
        faults.append("It changes its parents. Work on X.copy(), and return that.")
    if not isinstance(outputs[0], np.ndarray) or outputs[0].shape != shape:
        found = getattr(outputs[0], "shape", type(outputs[0]).__name__)
        return [
            *faults,
            f"It returns the wrong shape: {found}, where pymoo needs an array of {shape}.",
        ]
    if not np.array_equal(outputs[0], outputs[1], equal_nan=outputs[0].dtype.kind == "f"):
        faults.append("It ignores the seed. Draw from random_state, not from np.random or random.")
    return faults + _infeasible(problem, outputs[0].reshape(-1, problem.n_var))


def _trial_input(operator: Any, problem: LayoutProblem) -> tuple[Any, tuple[int, ...]]:
    """Return what to pass to an operator, and the shape that it must return."""
    if isinstance(operator, Sampling):
        return SAMPLES, (SAMPLES, problem.n_var)
    rng = np.random.default_rng(0)
    if isinstance(operator, Repair):
        X = rng.uniform(problem.xl, problem.xu, (SAMPLES, problem.n_var))
        return X > 0.5 if problem.vtype is bool else X, X.shape
    parents = getattr(operator, "n_parents", 1)
    X = rng.permutation(LayoutSampling().do(problem, SAMPLES * parents, random_state=rng).get("X"))
    if isinstance(operator, Crossover):
        return X.reshape(parents, SAMPLES, -1), (operator.n_offsprings, SAMPLES, problem.n_var)
    return X, X.shape


def _infeasible(problem: LayoutProblem, X: np.ndarray) -> list[str]:
    if not np.isfinite(X.astype(float)).all():
        return ["It returns NaN or infinity."]
    reasons = []
    fewest, most = problem.turbines
    for layout in problem.scenario.evaluate_many([problem.decode(x) for x in X], 1):
        if not fewest <= layout.n_turbines <= most:
            reasons.append(f"there are {layout.n_turbines} turbines, not {fewest} to {most}")
        elif not layout.is_legal:  # limits are for the algorithm to heed
            reasons.append(layout.violations[len(layout.broken_limits)])
    if not reasons:
        return []
    return [
        f"It returns an infeasible layout {len(reasons)} times in {len(X)}; in the first, "
        f"{reasons[0]}. Keep to the rules, or use it with LayoutRepair."
    ]
