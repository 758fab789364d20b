"""Joins a turbine, a wind rose and a wake model into the arrays that the engine needs."""

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from windopt.engine.directions import make_direction_index
from windopt.engine.farm import Surrogate
from windopt.engine.full import Flow, Power, evaluate_pairwise
from windopt.engine.gridterms import NO_TERMS
from windopt.engine.jit import Floats
from windopt.engine.power import Climate, free_power, power_table
from windopt.engine.propagate import evaluate_propagating
from windopt.engine.shapes import WakeShape
from windopt.model.surrogate import fit_surrogate
from windopt.model.turbine import Turbine
from windopt.model.wakes.base import FormulaWake, PythonWake, Wake
from windopt.model.wind import KUSIAK_EDGES_MS, KusiakRose, WindRose

ONE_AT_A_TIME = threading.RLock()  # a Python wake may keep state between calls, as PyWake's do


class FarmModel:
    """Turns layouts into power: exactly by `power`, and for a search by `surrogate`.

    `pairwise` says whether a turbine's deficit is a plain sum over the others, in which case the
    surrogate differs from the exact model only by its table.
    """

    def __init__(self, turbine: Turbine, wind: WindRose, wake: Wake, fixed: Floats) -> None:
        self.turbine, self.wind, self.wake, self.fixed = turbine, wind, wake, fixed
        self.winds, self.direction_order = make_direction_index(wind.directions_deg)
        self.pairwise = isinstance(wake, FormulaWake) and wake.is_pairwise(turbine)
        self._has_own_site = isinstance(wake, PythonWake) and wake.has_own_site

    def _arranged(self, rows: Floats) -> Floats:
        """Put the rose's rows in the order of `winds`."""
        table = np.zeros((len(self.winds.east), rows.shape[1]))
        table[self.direction_order] = rows
        return table

    @cached_property
    def working_wind(self) -> WindRose:
        """The rose without the speeds at which no turbine runs, or that never blow."""
        wind, curve = self.wind, self.turbine.speeds_ms
        runs = (wind.speeds_ms > 0) & (wind.probability > 0)
        if not self._has_own_site:
            runs &= wind.speeds_ms >= curve[0]
            runs &= (wind.speeds_ms <= curve[-1]) | (np.ndim(self.turbine.ct) == 0)
        if not runs.any():
            return wind
        kept = runs.any(axis=0)
        return WindRose(wind.directions_deg, wind.speeds_ms[:, kept], wind.probability[:, kept])

    @cached_property
    def climate(self) -> Climate:
        wind = self.working_wind
        speeds, probability = self._arranged(wind.speeds_ms), self._arranged(wind.probability)
        weibull, edges, rise_kw = np.empty((0, 2)), np.empty((0, 0)), np.empty(0)
        if isinstance(rose := self.wind, KusiakRose) and self.pairwise:
            a, k = rose.weibull_a.clip(1e-3)[:, None], rose.weibull_k[:, None]
            weibull = self._arranged(np.hstack([rose.sector_frequency[:, None], k]))
            edges = self._arranged((KUSIAK_EDGES_MS / a) ** k)
            rise_kw = np.diff(self.turbine.power_at(rose.speeds_ms[0]), prepend=0.0)
        return Climate(speeds, probability, np.ones_like(speeds), weibull, edges, rise_kw)

    def _flow(self, shape: WakeShape) -> Flow:
        curves, climate = self.turbine.curves, self.climate
        return Flow(shape, self.winds, curves, climate, free_power(curves, climate))

    @cached_property
    def flow(self) -> Flow:
        """The exact model of a wake that the engine computes itself."""
        assert isinstance(self.wake, FormulaWake)
        return self._flow(
            self.wake.shape(self.turbine, float(self.turbine.ct) if self.pairwise else 1.0)
        )

    @cached_property
    def free_kw(self) -> float:
        """The mean power of a turbine in no wake."""
        if isinstance(self.wake, PythonWake):
            with ONE_AT_A_TIME:
                return self.wake.free_power(self.turbine, self.working_wind, None)
        return float(self.flow.free_kw.sum())

    def free_kw_at(self, xy: Floats) -> float:
        """Return the mean power of a layout's turbines, were they in no wakes."""
        if not (isinstance(self.wake, PythonWake) and self.wake.varies_by_place and len(xy)):
            return self.free_kw
        with ONE_AT_A_TIME:
            return self.wake.free_power(self.turbine, self.working_wind, xy)

    def power(self, layouts: Sequence[Floats], workers: int = 1) -> list[Power]:
        """Return each layout's exact power, with directions in the wind rose's order."""
        if not isinstance(self.wake, FormulaWake):
            return [self._python_power(xy) for xy in layouts]
        if self.pairwise:
            found = evaluate_pairwise(self.flow, layouts, self.fixed, workers)
        else:
            found = evaluate_propagating(
                self.flow, self.wake.rules(self.turbine), layouts, self.fixed, workers
            )
        return [Power(turbines, directions[self.direction_order]) for turbines, directions in found]

    def _python_power(self, xy: Floats) -> Power:
        assert isinstance(self.wake, PythonWake)
        power = np.zeros((0, len(self.direction_order)))
        if len(xy):
            everyone = np.concatenate([xy, self.fixed])
            with ONE_AT_A_TIME:
                power = self.wake.power(self.turbine, self.working_wind, everyone)[: len(xy)]
        return Power(power.sum(axis=1), power.sum(axis=0))

    @cached_property
    def surrogate(self) -> Surrogate:
        """The pairwise model that searches steer by."""
        climate = self.climate
        if self.pairwise:
            shape = self.flow.shape
        else:
            shape, depth = fit_surrogate(self.turbine, self.working_wind, self.wake)
            climate = climate._replace(depth=self._arranged(depth))
        return Surrogate(
            shape, self.winds, power_table(self.turbine.curves, climate, shape.linear), NO_TERMS
        )
