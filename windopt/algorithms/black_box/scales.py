"""A layout as one row of numbers to minimise, and how much a move usually changes each."""

import time
from dataclasses import dataclass

import numpy as np

from windopt.algorithms.black_box.transforms import jittered
from windopt.engine.runtime.jit import Floats
from windopt.engine.search.farm import Farm, positions, turbine_power, unwaked_power
from windopt.model.evaluation import Evaluation
from windopt.model.metrics.terms import QUANTITIES, column_of, quantities_in
from windopt.operators.legal import legalise, random_layout
from windopt.problems import tuning
from windopt.problems.base import LayoutProblem
from windopt.problems.cabling import CableEstimate, loose_cables
from windopt.problems.criteria import HUGE

EQUALITY_TOLERANCE = 1e-4  # pymoo's own, for the H of a subclass


def row_of(problem: LayoutProblem, layout: Evaluation) -> Floats:
    """Return the objectives as in `F`, how far each limit is passed, and last minus the power."""
    if problem.overrides_evaluate:
        F, G, H = problem.evaluate(problem.encode(layout.xy), return_values_of=list("FGH"))
        limits = G if problem.n_ieq_constr else []
        has_equalities = H is not None and problem.n_eq_constr > 0
        equalities = np.abs(H) - EQUALITY_TOLERANCE if has_equalities else []
        return np.concatenate([F, limits, equalities, [-layout.power_kw]]).clip(-HUGE, HUGE)
    criteria = problem.criteria
    return np.append(criteria.minimised(criteria.measure([layout])[0]), -layout.power_kw)


def sensitivities_of(problem: LayoutProblem, layout: Evaluation, columns: int) -> Floats:
    """Return the sensitivities of each column of `row_of`, [column, quantity]."""
    matrix = np.zeros((columns, len(QUANTITIES)))
    matrix[-1, column_of("power_kw")] = -1.0
    declared = problem.criteria.sensitivities(layout)
    if problem.overrides_evaluate:  # its objectives are probably still like the declared ones
        declared = declared[: min(len(problem.objectives), problem.n_obj)]
    matrix[: len(declared)] = declared
    return matrix


def surrogate_layout(problem: LayoutProblem, farm: Farm, scale: float = 1.0) -> Evaluation:
    """Return a farm's layout with the power that the surrogate gives it, times `scale`."""
    model = problem.scenario.model
    by_direction = farm.power[farm.fixed : farm.n[0]].sum(axis=0)[model.direction_order]
    power_kw = scale * turbine_power(farm), scale * by_direction
    each_kw = () if farm.local is None else unwaked_power(farm)
    free_kw = float(np.mean(each_kw)) if len(each_kw) else model.free_kw
    return Evaluation(problem.scenario, positions(farm), *power_kw, free_kw)


@dataclass
class Scales:
    """What a few random moves have shown of each column of `row_of`.

    Attributes:
        typical: How much a move changes it, if it does at all.
        is_explained: Whether its sensitivities explain all that a move does to it.
        gains_by_power: Whether it falls as the power rises.
        round_s: The time to score one layout.
        evaluations: What finding all this cost.
    """

    typical: Floats
    is_explained: np.ndarray
    gains_by_power: np.ndarray
    round_s: float
    evaluations: int
    cables: CableEstimate  # for layouts of any shape


def power_decides(problem: LayoutProblem) -> bool:
    """Return whether, of two layouts with one count, the more powerful is never the worse."""
    if problem.overrides_evaluate or not problem.criteria.is_explained.all():
        return False
    matrix = problem.criteria.sensitivities(problem.nominal_layout(2))
    by_power = matrix[:, column_of("power_kw")]
    return quantities_in(matrix) <= {"power_kw"} and bool(np.all(by_power <= 0))


def measure_scales(problem: LayoutProblem, rng: np.random.Generator, *, timed: bool) -> Scales:
    """Try some short and some long moves. Only a `timed` run may go by the clock."""
    space = problem.space
    count = (sum(problem.turbines) + 1) // 2
    xy = jittered(space, random_layout(space, count, rng), rng)
    cables = loose_cables(problem.scenario, xy)
    layouts = [cables.applied(surrogate_layout(problem, space.farm(xy)))]
    for k in range(2 * tuning.SCALE_MOVES):
        trial = rng.permutation(xy)
        trial[-1] += rng.normal(0, problem.scenario.turbine.diameter_m / np.sqrt(2), 2)
        trial = legalise(space, trial if k < tuning.SCALE_MOVES else trial[:-1], rng, count)
        layouts.append(cables.applied(surrogate_layout(problem, space.farm(trial))))
    rows = []
    seconds = []
    for layout in layouts:
        began = time.perf_counter()
        rows.append(row_of(problem, layout))
        seconds.append(time.perf_counter() - began)
    here = rows[0]
    changes = np.abs(np.array(rows[1:]) - rows[0])
    typical = np.array([_typical(*pair) for pair in zip(changes.T, here, strict=True)])

    is_explained = np.append(problem.criteria.is_explained, True)
    round_s = tuning.MERIT_S if is_explained.all() else tuning.MERIT_S + tuning.USER_FUNCTIONS_S
    if problem.overrides_evaluate:
        is_explained = np.arange(len(here)) == len(here) - 1
        round_s = tuning.MERIT_S + tuning.USER_FUNCTIONS_S + space.profile.exact_seconds(count)
    if timed:
        round_s = tuning.MERIT_S + float(np.median(seconds))
    by_power = sensitivities_of(problem, layouts[0], len(here))[:, column_of("power_kw")]
    return Scales(typical, is_explained, by_power < 0, round_s, len(layouts), cables)


def _typical(changes: Floats, value: float) -> float:
    """Return the mean change by the short moves, or else by all, of those that changed a value."""
    for some in changes[: tuning.SCALE_MOVES], changes:
        felt = some[(some > 1e-10 * abs(value)) & (some < HUGE / 10)]
        if len(felt):
            return float(felt.mean())
    return abs(value) / tuning.UNKNOWN_SCALE if 0 < abs(value) < HUGE / 10 else 1.0
