"""The farm model for a wind map, in which each turbine has sectors of its own."""

from functools import cached_property

import numpy as np

from windopt.engine.flow.local_power import STEPS, MapTables
from windopt.engine.flow.power import power_table
from windopt.engine.flow.propagate import Propagation
from windopt.engine.flow.wind_field import (
    FREQUENCY,
    REFERENCE_MS,
    SCALE,
    SHAPE,
    SPEED_UP,
    LocalWinds,
    WindField,
    free_power_at,
    local_winds,
    winds_at,
)
from windopt.engine.runtime.jit import Floats, plain
from windopt.engine.runtime.simd import padded
from windopt.engine.search.farm import Surrogate
from windopt.model.flow.farm_model import FarmModel
from windopt.model.flow.sectors import extents
from windopt.model.flow.surrogate import fit_surrogate
from windopt.model.turbines.catalogue import Catalogue
from windopt.model.turbines.layout import Layout
from windopt.model.wakes.base import Wake
from windopt.model.wakes.downwind import waked_speeds
from windopt.model.wind.map_tables import sector_means
from windopt.model.wind.rose import WindRose
from windopt.model.wind.unbinned import exceedance
from windopt.model.wind.wind_map import WindMap

TABLE_BIN_MS = 0.5  # the surrogate's bins, which are about as wide as those at a usual speed-up


class MapSectors:
    """A map at the hub as one table, [y, x, quantity, sector]. Its models all share this."""

    def __init__(self, wind_map: WindMap) -> None:
        self.map = wind_map
        self.start_deg, self.width_deg = extents(wind_map.directions_deg)

    @cached_property
    def nodes(self) -> Floats:
        """Gaps take the wind of the nearest node, for fixed turbines and layouts off the site."""
        wind = self.map
        nodes = np.empty((len(wind.y_m), len(wind.x_m), SPEED_UP + 1, len(self.width_deg)))
        by_row = zip(nodes, wind.frequency, wind.weibull_a, wind.weibull_k, strict=True)
        for row, share, a, k in by_row:
            row[:, FREQUENCY] = share / self.width_deg
            row[:, SCALE] = a
            row[:, SHAPE] = k
            row[:, SPEED_UP] = sector_means(a, k) / wind.fastest_ms
        gaps = np.isnan(wind.frequency[..., 0])
        if gaps.any():
            from scipy.ndimage import distance_transform_edt  # slow to import, and seldom needed

            rows, columns = distance_transform_edt(
                gaps, return_distances=False, return_indices=True
            )
            nodes[gaps] = nodes[rows[gaps], columns[gaps]]
        return nodes

    def field(self, directions_deg: Floats) -> WindField:
        """Return the map for directions that share each sector evenly among them."""
        centres = self.map.directions_deg
        half = self.width_deg / 2
        off_deg = np.abs((directions_deg[:, None] - self.start_deg - half + 180) % 360 - 180)
        before = after = own = (off_deg / half).argmin(axis=1)
        share = np.zeros(len(own))
        width_deg = self.width_deg[own] / np.bincount(own)[own]
        if self.map.interpolate:
            order = np.argsort(centres)
            place = np.searchsorted(centres[order], directions_deg % 360, "right")
            before, after = order[place - 1], order[place % len(order)]
            gap_deg = 360 - (centres[before] - centres[after]) % 360
            share = (directions_deg - centres[before]) % 360 / gap_deg
        xs, ys = plain(self.map.x_m), plain(self.map.y_m)
        return WindField(
            xs, ys, self.nodes, before.astype(np.uint32), after.astype(np.uint32), share, width_deg
        )


class MapModel(FarmModel):
    """`wind` is the site's mean. It gives the directions, and the wake that a search steers by."""

    def __init__(
        self,
        catalogue: Catalogue,
        wind: WindRose,
        wake: Wake,
        neighbours: Layout,
        sectors: MapSectors,
    ) -> None:
        super().__init__(catalogue, wind, wake, neighbours)
        self.sectors = sectors
        self.pairwise = False

    def like(self, catalogue: Catalogue, wind: WindRose, neighbours: Layout) -> "MapModel":
        """Return this model for other directions or other fixed turbines."""
        return MapModel(catalogue, wind, self.wake, neighbours, self.sectors)

    @cached_property
    def field(self) -> WindField:
        """The map, for the directions in the order of `winds`."""
        field = self.sectors.field(self.wind.directions_deg)

        def arranged(values: np.ndarray) -> np.ndarray:
            return self._arranged(values[:, None]).ravel().astype(values.dtype)

        return field._replace(
            before=arranged(field.before),
            after=arranged(field.after),
            share=arranged(field.share),
            width_deg=arranged(field.width_deg),
        )

    @cached_property
    def propagation(self) -> Propagation:
        """The exact model, at the reference speeds."""
        speeds_ms = padded(np.tile(REFERENCE_MS, (len(self.winds.east), 1)))
        return super().propagation._replace(
            speeds_ms=speeds_ms,
            turbulence=np.full_like(speeds_ms, self.wind.turbulence_intensity or 1.0),
            speeds=len(REFERENCE_MS),
        )

    def _local_winds(self, xy: Floats) -> LocalWinds:
        return local_winds(self.field, xy)

    def _solved_in_python(self, farm: Layout) -> Floats:
        directions_deg = self.wind.directions_deg
        local = self._local_winds(farm.xy)
        wind = local.at[:, :, self.direction_order]
        reference_ms = REFERENCE_MS[: local.speeds.max()]
        free_ms = np.tile(reference_ms, (len(directions_deg), 1))
        edges_ms = np.append(0, reference_ms) + 0.5
        speeds_ms = waked_speeds(
            self.wake, self.catalogue, farm, directions_deg, free_ms, speed_ups=wind[:, SPEED_UP]
        )
        table = np.empty((len(wind), len(directions_deg)))
        for i, (share, a, k, speed_up) in enumerate(wind):
            probability = -share[:, None] * np.diff(exceedance(edges_ms, a / speed_up, k))
            power_kw = self.catalogue.types[farm.types[i]].power_at(speeds_ms[i])
            table[i] = (probability * power_kw).sum(axis=1)
        return table

    @cached_property
    def free_kw(self) -> float:
        """The mean power of a turbine of the first type in no wake, as a mean over the site."""
        return float((self.wind.probability * self.turbine.power_at(self.wind.speeds_ms)).sum())

    def free_kw_each(self, layout: Layout) -> Floats:
        """Return the mean power of each of a layout's turbines, were it in no wake."""
        local = self._local_winds(layout.xy)
        # A higher hub meets faster wind in the same bins of the reference speed.
        local.at[:, [SCALE, SPEED_UP]] *= self.catalogue.speed_ups[layout.types, None, None]
        free_kw = np.empty(len(layout))
        for k in np.unique(layout.types):
            is_of_type = layout.types == k
            free_kw[is_of_type] = free_power_at(self.catalogue.types[k].curves, local)[is_of_type]
        return free_kw

    def free_kw_at(self, layout: Layout) -> float:
        """Return the mean power of a layout's turbines, were they in no wakes."""
        return float(self.free_kw_each(layout).mean()) if len(layout) else self.free_kw

    def speed_ups(self, xy: Floats, direction_deg: float) -> Floats:
        """Return the free speed at some places in one wind, as a share of the map's fastest."""
        return winds_at(self.sectors.field(plain([direction_deg])), xy)[:, SPEED_UP, 0]

    @cached_property
    def surrogate(self) -> Surrogate:
        """The pairwise model that searches steer by, with tables over the Weibull A and k."""
        mean = super().surrogate
        nodes = self.field.nodes
        scales_ms = _steps(nodes[:, :, SCALE])
        shapes = _steps(nodes[:, :, SHAPE])
        speeds_ms, usual = self._binned(scales_ms, float(nodes[:, :, SHAPE].mean()))
        power_kw = self.turbine.power_at(speeds_ms)
        free_kw = np.transpose([self._binned(scales_ms, k)[1] @ power_kw for k in shapes])
        kept = self._kept(speeds_ms, usual, mean.shape.linear)
        # A wake's term is multiplied by this power of its source's wind over its target's.
        exponent = 1 if mean.shape.linear else 2
        if self.wake.scales_with_target:
            exponent = 0
        return mean._replace(on_map=MapTables(self.field, plain(free_kw), kept, exponent))

    def _binned(self, scales_ms: Floats, shape: float) -> tuple[Floats, Floats]:
        """Return the speeds of the surrogate's bins, and their probability at each scale."""
        top_ms = min(self.turbine.speeds_ms[-1], REFERENCE_MS[-1])
        edges_ms = np.arange(0, top_ms + TABLE_BIN_MS, TABLE_BIN_MS)
        faster = exceedance(edges_ms, scales_ms, np.full(len(scales_ms), shape))
        return edges_ms[1:] - TABLE_BIN_MS / 2, -np.diff(faster)

    def _kept(self, speeds_ms: Floats, probability: Floats, linear: bool) -> Floats:
        """Return the share of its free power that a turbine keeps, [scale, √sum]."""
        _, depths = fit_surrogate(self.turbine, self.working_wind, self.wake)
        depth = np.interp(speeds_ms, self.working_wind.speeds_ms[0], depths[0])
        climate = self.climate._replace(
            speeds_ms=np.tile(speeds_ms, (len(probability), 1)),
            probability=plain(probability),
            depth=np.tile(depth, (len(probability), 1)),
        )
        table = power_table(self.turbine.curves, climate, linear)
        return table / table[:, :1].clip(1e-300)


def _steps(values: Floats) -> Floats:
    """Return a table's steps from about 0 to beyond all the values, as kernels check no bounds."""
    return np.arange(values.max() * STEPS + 2).clip(0.5) / STEPS
