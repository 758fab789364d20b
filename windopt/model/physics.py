"""Joins a turbine, a wind rose and a wake model into the arrays that the engine needs."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from windopt.engine.compass import make_compass
from windopt.engine.farm import Guide
from windopt.engine.full import Flow, Power, evaluate_pairwise
from windopt.engine.gridterms import NO_TERMS
from windopt.engine.jit import Floats, plain
from windopt.engine.power import Climate, expected_power, power_table
from windopt.model.turbine import Turbine
from windopt.model.wakes import Wake
from windopt.model.wind import KUSIAK_EDGES_MS, KusiakRose, WindRose


class Physics:
    """Turns layouts into power: exactly by `power`, and for a search by `guide`."""

    def __init__(self, turbine: Turbine, wind: WindRose, wake: Wake, fixed: Floats) -> None:
        self.fixed = fixed
        compass, self._place = make_compass(wind.directions_deg)
        climate = self._climate(turbine, wind, len(compass.east))
        free_kw = [
            expected_power(turbine._curves, climate, d, 0.0) for d in range(len(compass.east))
        ]
        shape = wake._shape(turbine, turbine.ct)
        self.flow = Flow(shape, compass, turbine._curves, climate, plain(free_kw))
        self.free_kw = float(self.flow.free_kw.sum())

    def _climate(self, turbine: Turbine, wind: WindRose, directions: int) -> Climate:
        def arranged(rows: Floats) -> Floats:
            table = np.zeros((directions, rows.shape[1]))
            table[self._place] = rows
            return table

        speeds, probability = arranged(wind.speeds_ms), arranged(wind.probability)
        if not isinstance(wind, KusiakRose):
            return Climate(speeds, probability, np.empty((0, 2)), np.empty((0, 0)), np.empty(0))
        weibull = arranged(np.column_stack([wind.sector_frequency, wind.weibull_k]))
        edges = (KUSIAK_EDGES_MS / wind.weibull_a.clip(1e-3)[:, None]) ** wind.weibull_k[:, None]
        rise_kw = np.diff(turbine.power_at(wind.speeds_ms[0]), prepend=0.0)
        return Climate(speeds, probability, weibull, arranged(edges), rise_kw)

    def power(self, layouts: Sequence[Floats], workers: int = 1) -> list[Power]:
        """Return each layout's exact power, with directions in the wind rose's order."""
        found = evaluate_pairwise(self.flow, layouts, self.fixed, workers)
        return [Power(turbines, directions[self._place]) for turbines, directions in found]

    @cached_property
    def guide(self) -> Guide:
        """The pairwise model that searches steer by."""
        flow = self.flow
        return Guide(flow.shape, flow.compass, power_table(flow.curves, flow.climate), NO_TERMS)
