"""How much of a budget in seconds must be kept back for scoring and saving the front."""

from typing import Any

from windopt.engine.runtime.jit import clock
from windopt.runs.direction_check import RANDOM_LAYOUTS

SAVING_S, SAVING_TURBINE_S = 2e-3, 3e-5  # to write the files of one layout, and of each turbine
PICTURES_S, MOST_FOR_PICTURES = 0.8, 0.1  # to draw the pictures; and as a share of the budget
IGNORED_S = 0.1  # a reserve this small is not worth taking from the search


class Reserve:
    """Times one exact evaluation, and scales that to the front as it grows."""

    def __init__(self) -> None:
        self._timed: tuple[int, float] = (0, 0.0)  # a count, and the seconds for it

    def seconds(self, search: Any, *, saving: bool) -> float:
        """Return the time that the run would need to end, were it to stop now."""
        problem, scenario = search.problem, search.problem.scenario
        layouts = [problem.decode(one.X) for one in search.opt]
        largest = max(layouts, key=len)
        if len(largest) > 1.5 * self._timed[0]:
            began = clock()
            scenario.evaluate_many([largest])
            self._timed = len(largest), clock() - began
        count, seconds = self._timed
        # Each layout is scored again on the searched directions and on the finer ones.
        finer = len(scenario.fine_model(count).wind.directions_deg) / len(scenario.directions_deg)
        sizes = [len(xy) for xy in layouts] + [len(largest)] * RANDOM_LAYOUTS
        neighbours = 2 * (len(scenario.fixed) > 0)  # for the losses that each side causes
        scoring_s = (
            (1 + finer + neighbours) * seconds * sum((n / max(count, 1)) ** 2 for n in sizes)
        )
        saving_s = saving * sum(SAVING_S + SAVING_TURBINE_S * n for n in sizes)
        saving_s += saving * min(PICTURES_S, MOST_FOR_PICTURES * search.termination.max_time)
        return max(scoring_s / problem.workers + saving_s - IGNORED_S, 0.0)
