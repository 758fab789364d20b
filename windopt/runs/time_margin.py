"""How much of a budget in seconds must be kept back for scoring and saving the front."""

from collections.abc import Sequence
from typing import Any

from pymoo.core.individual import Individual

from windopt.engine.runtime.waiting import clock
from windopt.runs.direction_check import random_layouts

SAVING_S = 2e-3  # to write the files of one layout
SAVING_TURBINE_S = 3e-5  # to write each of its turbines
PICTURES_S = 0.8  # to draw the pictures
MOST_FOR_PICTURES = 0.1  # of the budget
IGNORED_S = 0.1  # a margin this small is not worth taking from the search
RETIMED_GROWTH = 1.5  # an evaluation is timed again once layouts have grown by this factor


class TimeMargin:
    """Times one exact evaluation, and scales that to the front as it grows."""

    def __init__(self, *, saving: bool) -> None:
        self._saving = saving
        self._timed_count = 0
        self._timed_s = 0.0

    def seconds(self, search: Any, front: Sequence[Individual]) -> float:
        """Return the time that the run would need to end, were it to stop now."""
        problem = search.problem
        scenario = problem.scenario
        layouts = [problem.decode(one.X) for one in front]
        largest = max(layouts, key=len)
        if len(largest) > RETIMED_GROWTH * self._timed_count:
            began = clock()
            scenario.evaluate_many([largest])
            self._timed_s = clock() - began
            self._timed_count = len(largest)
        # Each layout is scored again on the searched directions and on the finer ones.
        finer_deg = scenario.fine_model(self._timed_count).wind.directions_deg
        scorings = 1 + len(finer_deg) / len(scenario.directions_deg)
        if len(scenario.fixed):
            scorings += 2  # for the losses that the farm and its neighbours cause each other
        sizes = [len(xy) for xy in layouts]
        margin_s = 0.0
        for group in sizes, [len(largest)] * random_layouts(len(largest)):  # one after the other
            work = sum((size / max(self._timed_count, 1)) ** 2 for size in group)
            margin_s += scorings * self._timed_s * work / min(problem.workers, len(group))
        if not problem.needs_routing:  # the search has then left the cables until the end
            routing_s = [problem.space.profile.routing_seconds(size) for size in sizes]
            margin_s += sum(routing_s) / min(problem.workers, len(layouts))
        if self._saving:
            margin_s += sum(SAVING_S + SAVING_TURBINE_S * size for size in sizes)
            margin_s += min(PICTURES_S, MOST_FOR_PICTURES * search.termination.max_time)
        return max(margin_s - IGNORED_S, 0.0)
