"""Sets up the compiled annealing for one farm, with the terms that its cost depends on."""

from typing import Any

import numpy as np

from windopt.engine.runtime.jit import Floats, Ints, plain
from windopt.engine.search.anneal import Linearisation, Moves, Schedule, anneal
from windopt.engine.search.farm import Farm, rebuild
from windopt.engine.search.terms.protocol import Turbines
from windopt.model.metrics.terms import TERMS, column_of, quantities_in
from windopt.problems.space import SearchSpace


class Annealer:
    """Anneals a farm in place, on a cost that is linear in the terms' quantities.

    Args:
        space: Where the turbines may stand.
        farm: The farm, whose count must not change while this is in use.
        sensitivities: A matrix from `as_matrix`. Row 0 is minimised. Each further row is a
            penalty, which counts where it is positive.
        **inputs: What some terms are to read instead of the scenario's inputs, by their names.

    Attributes:
        sensitivities: They may be scaled between runs, but a column of zeros must stay so.
        values: Each row's value when a run begins. They are 0 until the caller sets them.
        move_work: The time of one move, as a multiple of that of a move for power alone.
    """

    def __init__(
        self, space: SearchSpace, farm: Farm, sensitivities: Floats, **inputs: Any
    ) -> None:
        self.sensitivities = plain(sensitivities)
        self.values = np.zeros(len(sensitivities))
        self._farm = farm

        quantities = quantities_in(self.sensitivities)
        used = [name for name, row in TERMS.items() if quantities & set(row.module.QUANTITIES)]
        groups = {TERMS[name].group for name in ("power", *used)}
        compiled = {name: row.module for name, row in TERMS.items() if row.group in groups}
        inputs = space.term_inputs | inputs
        terms = {name: module.new_term(inputs[name], farm) for name, module in compiled.items()}
        self._terms = tuple(terms.values())
        self._is_used = tuple(name in used for name in terms)
        self._skips_wakes = "power" not in used

        columns = [column_of(name) for module in compiled.values() for name in module.QUANTITIES]
        self._linear = Linearisation(
            self.values, self.sensitivities, np.array(columns, np.int64), np.zeros(len(columns))
        )
        n = int(farm.n[0])
        everyone = Turbines(farm.xs[:n], farm.ys[:n], farm.cells[:n])
        rotor_m = space.scenario.turbine.diameter_m / 2
        self._moves = Moves(everyone, farm.fixed, space.region, space.grid, float(rotor_m))

        count = n - farm.fixed
        extra_s = sum(terms[name].extra_seconds(count) for name in used)
        self.move_work = space.profile.move_work(count, extra_s, skips_wakes=self._skips_wakes)

    def run(self, chosen: Ints, schedule: Schedule, seed: int) -> tuple[int, int, float]:
        """Move the `chosen` turbines.

        Return the moves that were tried, those that were accepted, and the change in cost.
        """
        outcome = anneal(
            self._terms, self._is_used, self._linear, self._moves, chosen, schedule, seed
        )
        if self._skips_wakes:
            rebuild(self._farm)
        return outcome
