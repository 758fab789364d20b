"""Joins a turbine, a wind rose and a wake model into the arrays that the engine needs."""

import threading
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from windopt.engine.flow.directions import make_direction_index
from windopt.engine.flow.fleet import make_fleet
from windopt.engine.flow.grid_terms import NO_TERMS
from windopt.engine.flow.pairs import SAME_SIZE
from windopt.engine.flow.pairwise import Flow, Power, evaluate_pairwise
from windopt.engine.flow.power import Climate, free_power, power_table
from windopt.engine.flow.propagate import Propagation, propagated_power
from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.runtime.simd import padded
from windopt.engine.runtime.threads import thread_map
from windopt.engine.search.farm import Surrogate
from windopt.model.flow.surrogate import fit_surrogate
from windopt.model.turbines.neighbours import Neighbours
from windopt.model.turbines.turbine import Turbine
from windopt.model.wakes.base import PythonWake, Wake
from windopt.model.wakes.downwind import solved_power
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wind.rose import KUSIAK_EDGES_MS, KusiakRose, WindRose

ONE_AT_A_TIME = threading.RLock()  # a Python wake may keep state between calls, as PyWake's do
LEAST_TURBULENCE = 1e-6  # formulas divide by it, even in lanes that hold no wind
WORTH_THREADS = 5000  # turbines × directions; a smaller layout is done before a thread has begun


class FarmModel:
    """Turns layouts into power: exactly by `power`, and for a search by `surrogate`.

    `pairwise` says whether a turbine's deficit is a plain sum over the others, in which case the
    surrogate differs from the exact model only by its table.
    """

    def __init__(
        self, turbine: Turbine, wind: WindRose, wake: Wake, neighbours: Neighbours
    ) -> None:
        self.turbine, self.wind, self.wake = turbine, wind, wake
        self.neighbours, self.fixed = neighbours, neighbours.xy
        self.winds, self.direction_order = make_direction_index(wind.directions_deg)
        is_alike = len(neighbours.types) == 1
        self.pairwise = is_alike and isinstance(wake, FormulaWake) and wake.is_pairwise(turbine)
        self._has_own_site = isinstance(wake, PythonWake) and wake.has_own_site

    def like(self, wind: WindRose, neighbours: Neighbours) -> "FarmModel":
        """Return this model for other directions or other fixed turbines."""
        return FarmModel(self.turbine, wind, self.wake, neighbours)

    def _arranged(self, rows: Floats) -> Floats:
        """Put the rose's rows in the order of `winds`."""
        table = np.zeros((len(self.winds.east), rows.shape[1]))
        table[self.direction_order] = rows
        return table

    @cached_property
    def working_wind(self) -> WindRose:
        """The rose without the speeds at which no turbine runs, or that never blow."""
        wind, types = self.wind, zip(self.neighbours.types, self.neighbours.speed_ups, strict=True)
        ends = np.array([one.speeds_ms[[0, -1]] / speed_up for one, speed_up in types])
        runs = (wind.speeds_ms > 0) & (wind.probability > 0)
        if not self._has_own_site:
            runs &= wind.speeds_ms >= ends.min()
            runs &= (wind.speeds_ms <= ends.max()) | (np.ndim(self.turbine.ct) == 0)
        if not runs.any():
            return wind
        kept = runs.any(axis=0)
        turbulence = wind.turbulence_intensity
        return WindRose(
            wind.directions_deg,
            wind.speeds_ms[:, kept],
            wind.probability[:, kept],
            turbulence_intensity=turbulence[:, kept]
            if isinstance(turbulence, np.ndarray)
            else turbulence,
        )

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

    @cached_property
    def flow(self) -> Flow:
        """The exact model of a pairwise wake."""
        assert isinstance(self.wake, FormulaWake)
        shape = self.wake.shape(self.turbine, float(self.turbine.ct))
        return Flow(
            shape, self.winds, self.turbine.curves, self.climate, self._free_kw_by_direction
        )

    @cached_property
    def _free_kw_by_direction(self) -> Floats:
        return free_power(self.turbine.curves, self.climate)

    @cached_property
    def propagation(self) -> Propagation:
        """The exact model of any other wake that the engine computes."""
        wake = self.wake
        assert isinstance(wake, FormulaWake)
        wind = self.working_wind
        types = self.neighbours.types
        turbulence = np.zeros(wind.speeds_ms.shape)
        if wake.needs_turbulence:
            turbulence += np.asarray(wind.turbulence_intensity)
        return Propagation(
            wake=wake.parts(types),
            local_inflow=bool(wake.local_inflow),
            scales_with_target=wake.scales_with_target,
            fleet=make_fleet(
                curves=[one.curves for one in types],
                rotor_m=[one.diameter_m / 2 for one in types],
                hub_m=[one.hub_height_m for one in types],
            ),
            winds=self.winds,
            speeds_ms=padded(self._arranged(wind.speeds_ms)),
            probability=padded(self._arranged(wind.probability)),
            turbulence=padded(self._arranged(turbulence)).clip(LEAST_TURBULENCE),
            speeds=wind.speeds_ms.shape[1],
        )

    @cached_property
    def free_kw(self) -> float:
        """The mean power of a turbine in no wake."""
        if isinstance(self.wake, PythonWake):
            with ONE_AT_A_TIME:
                return self.wake.free_power(self.turbine, self.working_wind, None)
        return float(self._free_kw_by_direction.sum())

    def free_kw_at(self, xy: Floats) -> float:
        """Return the mean power of a layout's turbines, were they in no wakes."""
        if not (isinstance(self.wake, PythonWake) and self.wake.varies_by_place and len(xy)):
            return self.free_kw
        with ONE_AT_A_TIME:
            return self.wake.free_power(self.turbine, self.working_wind, xy)

    def free_kw_each(self, xy: Floats) -> Floats:
        """Return that power for each turbine. Only a wind map gives each its own."""
        return np.full(len(xy), self.free_kw_at(xy))

    def speed_ups(self, xy: Floats, direction_deg: float) -> Floats:
        """Return numbers that are in proportion to the free speed at some places, in one wind."""
        return np.ones(len(xy))

    def power(self, layouts: Sequence[Floats], workers: int = 1) -> list[Power]:
        """Return each layout's exact power, with directions in the wind rose's order."""
        if not isinstance(self.wake, FormulaWake):
            return [self._python_power(xy) for xy in layouts]
        if self.pairwise:
            found = evaluate_pairwise(self.flow, layouts, self.fixed, workers)
        else:
            found = self._propagated(layouts, workers)
        return [Power(turbines, directions[self.direction_order]) for turbines, directions in found]

    def _propagated(self, layouts: Sequence[Floats], workers: int) -> list[Power]:
        """Threads share out the layouts, or a lone one's directions."""

        def whole(xy: Floats, threads: int = 1) -> Power:
            power = self._propagated_table(self.neighbours.before(xy), len(self.fixed), threads)
            return Power(power.sum(axis=1), power.sum(axis=0))

        if len(layouts) == 1 and len(layouts[0]) * len(self.direction_order) > WORTH_THREADS:
            return [whole(layouts[0], workers)]
        return thread_map(whole, layouts, workers)

    def _propagated_table(self, farm: Neighbours, wanted: int, threads: int) -> Floats:
        return propagated_power(
            self.propagation, farm.xy, farm.of_each, farm.each_speed_up, wanted, threads
        )

    def _python_power(self, xy: Floats) -> Power:
        power = (
            self._python_table(xy)[: len(xy)]
            if len(xy)
            else np.zeros((0, len(self.direction_order)))
        )
        return Power(power.sum(axis=1), power.sum(axis=0))

    def _python_table(self, xy: Floats) -> Floats:
        """Return the power [turbine, direction] of a layout and then of the fixed turbines."""
        assert isinstance(self.wake, PythonWake)
        wind, everyone = self.working_wind, np.concatenate([xy, self.fixed])
        with ONE_AT_A_TIME:
            if len(self.neighbours.types) == 1:
                return self.wake.power(self.turbine, wind, everyone)
            return solved_power(self.wake, self.neighbours.with_own(xy), wind)

    def neighbours_power_kw(self, xy: Floats) -> float:
        """Return the mean power of all the fixed turbines, beside a layout that may be empty."""
        if not len(self.fixed):
            return 0.0
        if not isinstance(self.wake, FormulaWake):
            return float(self._python_table(xy)[len(xy) :].sum())
        if self.pairwise:
            return float(evaluate_pairwise(self.flow, [self.fixed], xy, 1)[0].by_turbine.sum())
        power = self._propagated_table(self.neighbours.before(xy), 0, 1)
        return float(power[: len(self.fixed)].sum())

    @cached_property
    def undisturbed_neighbours_kw(self) -> float:
        """That power before any of ours is built."""
        return self.neighbours_power_kw(np.empty((0, 2)))

    @cached_property
    def alone(self) -> "FarmModel":
        """The model without the fixed turbines."""
        return self.like(self.wind, Neighbours.none(self.turbine))

    @cached_property
    def surrogate(self) -> Surrogate:
        """The pairwise model that searches steer by."""
        climate = self.climate
        if self.pairwise:
            shape = self.flow.shape
        else:
            shape, depth = fit_surrogate(self.turbine, self.working_wind, self.wake)
            climate = climate._replace(depth=self._arranged(depth))
        table = power_table(self.turbine.curves, climate, shape.linear)
        diameters_m = plain([one.diameter_m for one in self.neighbours.types])
        scale = diameters_m[0] / diameters_m[self.neighbours.of_each]
        return Surrogate(
            shape, self.winds, table, NO_TERMS, scale if (scale != 1).any() else SAME_SIZE
        )
