"""Joins types of turbine, a wind rose and a wake model into the arrays that the engine needs."""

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
from windopt.engine.flow.wind_field import LocalWinds
from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.runtime.simd import padded
from windopt.engine.runtime.threads import thread_map
from windopt.engine.search.farm import Surrogate
from windopt.model.flow.surrogate import fit_surrogate
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import NO_TURBINES, Layout
from windopt.model.wakes.base import PythonWake, Wake
from windopt.model.wakes.downwind import solved_power
from windopt.model.wakes.formula import FormulaWake
from windopt.model.wind.rose import KUSIAK_EDGES_MS, KusiakRose, WindRose

ONE_AT_A_TIME = threading.RLock()  # a Python wake may keep state between calls, as PyWake's do
LEAST_TURBULENCE = 1e-6  # formulas divide by it, even in lanes that hold no wind
WORTH_THREADS = 5000  # turbines × directions; a smaller layout is done before a thread has begun


def _totals(table: Floats) -> Power:
    """Return the sums of a table of power, [turbine, direction]."""
    return Power(table.sum(axis=1), table.sum(axis=0))


class FarmModel:
    """Turns layouts into power: exactly by `power`, and for a search by `surrogate`.

    Attributes:
        turbine: The catalogue's first type, by whose wake a search steers.
        neighbours: The fixed turbines.
        pairwise: Whether a turbine's deficit is a plain sum over the others. If so, the surrogate
            differs from the exact model only by its table.
    """

    def __init__(
        self, catalogue: Catalogue, wind: WindRose, wake: Wake, neighbours: Layout
    ) -> None:
        self.catalogue = catalogue
        self.turbine = catalogue.types[0]
        self.wind = wind
        self.wake = wake
        self.neighbours = neighbours
        self.winds, self.direction_order = make_direction_index(wind.directions_deg)
        self.pairwise = (
            len(catalogue) == 1 and isinstance(wake, FormulaWake) and wake.is_pairwise(self.turbine)
        )

    def like(self, catalogue: Catalogue, wind: WindRose, neighbours: Layout) -> "FarmModel":
        """Return this model for other directions or other fixed turbines."""
        return FarmModel(catalogue, wind, self.wake, neighbours)

    def _arranged(self, rows: Floats) -> Floats:
        """Put the rose's rows in the order of `winds`."""
        table = np.zeros((len(self.winds.east), rows.shape[1]))
        table[self.direction_order] = rows
        return table

    @cached_property
    def working_wind(self) -> WindRose:
        """The rose without the speeds at which no turbine runs, or that never blow."""
        wind = self.wind
        runs = (wind.speeds_ms > 0) & (wind.probability > 0)
        if not (isinstance(self.wake, PythonWake) and self.wake.has_own_site):
            ends_ms = np.array([turbine.speeds_ms[[0, -1]] for turbine in self.catalogue.types])
            ends_ms /= self.catalogue.speed_ups[:, None]
            runs &= wind.speeds_ms >= ends_ms.min()
            if np.ndim(self.turbine.ct):  # a constant thrust casts wakes above the last speed too
                runs &= wind.speeds_ms <= ends_ms.max()
        if not runs.any():
            return wind
        kept = runs.any(axis=0)
        turbulence = wind.turbulence_intensity
        if isinstance(turbulence, np.ndarray):
            turbulence = turbulence[:, kept]
        return WindRose(
            wind.directions_deg,
            wind.speeds_ms[:, kept],
            wind.probability[:, kept],
            turbulence_intensity=turbulence,
        )

    @cached_property
    def climate(self) -> Climate:
        """The wind, in the form that pairwise models take."""
        speeds_ms = self._arranged(self.working_wind.speeds_ms)
        probability = self._arranged(self.working_wind.probability)
        weibull = np.empty((0, 2))
        edges = np.empty((0, 0))
        rise_kw = np.empty(0)
        rose = self.wind
        if isinstance(rose, KusiakRose) and self.pairwise:
            a = rose.weibull_a.clip(1e-3)[:, None]
            k = rose.weibull_k[:, None]
            weibull = self._arranged(np.hstack([rose.sector_frequency[:, None], k]))
            edges = self._arranged((KUSIAK_EDGES_MS / a) ** k)
            rise_kw = np.diff(self.turbine.power_at(rose.speeds_ms[0]), prepend=0.0)
        return Climate(speeds_ms, probability, np.ones_like(speeds_ms), weibull, edges, rise_kw)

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
        types = self.catalogue.types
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
        """The mean power of a turbine of the first type, in no wake."""
        if isinstance(self.wake, PythonWake):
            with ONE_AT_A_TIME:
                return self.wake.free_power(self.turbine, self.working_wind, None)
        return float(self._free_kw_by_direction.sum())

    def free_kw_at(self, layout: Layout) -> float:
        """Return the mean power of a layout's turbines, were they in no wakes."""
        if layout.types.any():
            return float(self.free_kw_each(layout).mean())
        if isinstance(self.wake, PythonWake) and self.wake.varies_by_place and len(layout):
            with ONE_AT_A_TIME:
                return self.wake.free_power(self.turbine, self.working_wind, layout.xy)
        return self.free_kw

    def free_kw_each(self, layout: Layout) -> Floats:
        """Return that power for each turbine."""
        if not layout.types.any():
            return np.full(len(layout), self.free_kw_at(layout))
        wind = self.working_wind
        types = zip(self.catalogue.types, self.catalogue.speed_ups, strict=True)
        power_kw = [turbine.power_at(speed_up * wind.speeds_ms) for turbine, speed_up in types]
        by_type = (wind.probability * power_kw).sum(axis=(1, 2))
        return by_type[layout.types]

    def speed_ups(self, xy: Floats, direction_deg: float) -> Floats:
        """Return numbers that are in proportion to the free speed at some places, in one wind."""
        return np.ones(len(xy))

    def power(self, layouts: Sequence[Layout], workers: int = 1) -> list[Power]:
        """Return each layout's exact power, with directions in the wind rose's order."""
        if not isinstance(self.wake, FormulaWake):
            return [_totals(self._python_table(layout)[: len(layout)]) for layout in layouts]
        if self.pairwise:
            positions = [layout.xy for layout in layouts]
            found = evaluate_pairwise(self.flow, positions, self.neighbours.xy, workers)
        else:
            found = self._propagated(layouts, workers)
        return [Power(turbines, directions[self.direction_order]) for turbines, directions in found]

    def _propagated(self, layouts: Sequence[Layout], workers: int) -> list[Power]:
        """Threads share out the layouts, or a lone one's directions."""

        def whole(layout: Layout, threads: int = 1) -> Power:
            farm = self.neighbours.followed_by(layout)
            return _totals(self._propagated_table(farm, len(self.neighbours), threads))

        if len(layouts) == 1 and len(layouts[0]) * len(self.direction_order) > WORTH_THREADS:
            return [whole(layouts[0], workers)]
        return thread_map(whole, layouts, workers)

    def _propagated_table(self, farm: Layout, wanted: int, threads: int) -> Floats:
        """Return the power [turbine, direction] of a farm's turbines from `wanted` on."""
        speed_ups = self.catalogue.speed_ups[farm.types]
        local = self._local_winds(farm.xy)
        return propagated_power(
            self.propagation, farm.xy, farm.types, speed_ups, wanted, threads, local
        )

    def _local_winds(self, xy: Floats) -> LocalWinds | None:
        """Return the wind at each place, or None if it is the same at all."""
        return None

    def _python_table(self, layout: Layout) -> Floats:
        """Return the power [turbine, direction] of a layout and then of the fixed turbines."""
        farm = layout.followed_by(self.neighbours)
        if not len(farm):
            return np.zeros((0, len(self.direction_order)))
        with ONE_AT_A_TIME:
            return self._solved_in_python(farm)

    def _solved_in_python(self, farm: Layout) -> Floats:
        assert isinstance(self.wake, PythonWake)
        if len(self.catalogue) == 1:
            return self.wake.power(self.turbine, self.working_wind, farm.xy)
        return solved_power(self.wake, self.catalogue, farm, self.working_wind)

    def neighbours_power_kw(self, layout: Layout) -> float:
        """Return the mean power of all the fixed turbines, beside a layout that may be empty."""
        neighbours = self.neighbours
        if not len(neighbours):
            return 0.0
        if not isinstance(self.wake, FormulaWake):
            return float(self._python_table(layout)[len(layout) :].sum())
        if self.pairwise:
            (power,) = evaluate_pairwise(self.flow, [neighbours.xy], layout.xy, 1)
            return float(power.by_turbine.sum())
        table = self._propagated_table(neighbours.followed_by(layout), 0, 1)
        return float(table[: len(neighbours)].sum())

    @cached_property
    def undisturbed_neighbours_kw(self) -> float:
        """That power before any of ours is built."""
        return self.neighbours_power_kw(NO_TURBINES)

    @cached_property
    def alone(self) -> "FarmModel":
        """The model without the fixed turbines."""
        return self.like(self.catalogue.only_own(), self.wind, NO_TURBINES)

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
        diameters_m = plain([one.diameter_m for one in self.catalogue.types])
        scale = diameters_m[0] / diameters_m[self.neighbours.types]
        return Surrogate(
            shape, self.winds, table, NO_TERMS, scale if (scale != 1).any() else SAME_SIZE
        )
