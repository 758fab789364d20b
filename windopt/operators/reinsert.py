"""Remove and reinsert as a mutation."""

from windopt.engine.farm import farm_power, positions, remove
from windopt.engine.jit import Floats
from windopt.operators.anneal import annealed
from windopt.operators.effort import Effort
from windopt.operators.gradient import polished
from windopt.operators.local_search import LocalSearch
from windopt.operators.resize import insert_well, remove_weak
from windopt.problems.base import LayoutProblem


class ReinsertMutation(LocalSearch):
    """Takes a few turbines out, puts them back in the best spots found, and lets all settle.

    This is repeated while there are moves left, and each round is kept if it gains.
    """

    def __init__(self, *, moves: int = 5000, resize: float = 0.5) -> None:
        super().__init__(moves=moves, resize=resize)

    def _improve(self, problem: LayoutProblem, xy: Floats, effort: Effort) -> Floats:
        return reinserted(problem, xy, effort)


def guided_power(problem: LayoutProblem, xy: Floats, effort: Effort) -> float:
    """Return a layout's power by the guide, as one evaluation."""
    effort.spend(1, len(xy) / 2 + 40)
    return farm_power(problem._farm(xy))


def reinserted(problem: LayoutProblem, xy: Floats, effort: Effort) -> Floats:
    """Return a layout that is at least as good as `xy`, by the guide."""
    rng, best_kw = effort.rng, guided_power(problem, xy, effort)
    while effort.left() > 10:
        farm, taken = problem._farm(xy), min(int(rng.geometric(0.4)), len(xy))
        for _ in range(taken):
            if rng.random() < 0.3:
                remove_weak(farm, effort.part(0.1))
            else:
                effort.spend(1)
                remove(farm, int(rng.integers(farm.fixed, farm.n[0])))
        if not all(insert_well(problem, farm, _spots(effort)) for _ in range(taken)):
            continue
        if problem._terrain.smooth:
            trial = polished(problem, positions(farm), effort)
        else:
            trial = annealed(
                problem,
                positions(farm),
                effort.part(min(60 * len(xy) / (effort.left() + 1), 0.9)),
                whole=True,
            )
        if (power_kw := guided_power(problem, trial, effort)) > best_kw:
            xy, best_kw = trial, power_kw
    return xy


def _spots(effort: Effort) -> Effort:
    """Allow a random number of trials: with many, a turbine would go back where it was."""
    return effort.part(min(effort.log_uniform(8, 300) / (effort.left() + 1), 0.3))
